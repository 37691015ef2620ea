import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import { summarise } from '../common/failure';

/** Opens the JSON log on stdout, and turns into it what Node would otherwise print with the data that it quotes. */
export function openLog(level: string): Logger {
  const log = pino(
    {
      level,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: summarise, error: summarise },
    },
    // Unbuffered, so that the last lines before a crash are there to read.
    destination({ sync: true }),
  );
  process.removeAllListeners('warning').on('warning', (warning) => log.warn(summarise(warning), 'Node warning'));
  process.on('uncaughtException', (error) => {
    log.fatal(summarise(error), 'gateway crashed');
    process.exit(1);
  });
  return log;
}
