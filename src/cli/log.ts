import { destination, type DestinationStream, type Logger, pino, stdTimeFunctions } from 'pino';
import { summarise } from '../common/failure';

/** Writes a batch's lines at once, before any other work goes on, so that the last ones before a crash are there. */
function inBursts(output: DestinationStream): DestinationStream {
  let lines = '';
  const flush = (): void => {
    if (lines) output.write(lines);
    lines = '';
  };
  process.on('exit', flush);
  return {
    write(line) {
      if (!lines) queueMicrotask(flush);
      lines += line;
    },
  };
}

/** Opens the JSON log on stdout, and turns into it what Node would otherwise print with the data that it quotes. */
export function openLog(level: string): Logger {
  const log = pino(
    {
      level,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: summarise, error: summarise },
    },
    inBursts(destination({ sync: true })),
  );
  process.removeAllListeners('warning').on('warning', (warning) => log.warn(summarise(warning), 'Node warning'));
  process.on('uncaughtException', (error) => {
    log.fatal(summarise(error), 'gateway crashed');
    process.exit(1);
  });
  return log;
}
