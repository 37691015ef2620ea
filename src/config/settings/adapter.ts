import { accessSync, constants, statSync } from 'node:fs';
import type { z } from 'zod';
import { HOUR_MS } from '../../common/durations';
import { ConfigError } from '../config-error';
import type { Mappings } from '../mapping';
import { between, text } from '../scalars';

export const adapterSettings = {
  BRIDGE_ADAPTER_COMMAND: text
    .optional()
    .describe(
      'The path of the [program](../hub.md#a-command) that hands messages to the hub, for `transport: adapter`.',
    ),
  BRIDGE_ADAPTER_TIMEOUT_MS: between(1, HOUR_MS)
    .default(60_000)
    .describe('How long that program may take for one message before it is killed and tried again.'),
};

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Only a gateway that serves needs the program, so other commands can share its settings on another machine. */
export function requireAdapter(
  settings: z.output<z.ZodObject<typeof adapterSettings>>,
  { partners }: Pick<Mappings, 'partners'>,
): void {
  const { BRIDGE_ADAPTER_COMMAND: program } = settings;
  const users = partners.filter(({ transport }) => transport === 'adapter').map(({ hubCode }) => hubCode);
  if (program ? isProgram(program) : users.length === 0) return;
  const cause = program
    ? 'It names no file that this user can run.'
    : `It is not set, though ${users.join(', ')} has \`transport: adapter\`.`;
  const remedy = 'Write the path of one executable file, without arguments. No shell is used and PATH is not searched.';
  throw new ConfigError([{ key: 'BRIDGE_ADAPTER_COMMAND', cause, remedy }]);
}
