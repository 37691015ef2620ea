import type { Command } from 'commander';
import type { RekeyOptions } from '../protection/run-rekey';

export function addRekey(program: Command): void {
  program
    .command('rekey')
    .description('encrypt all that Postgres holds under BRIDGE_ENCRYPTION_KEY; the gateway may keep running')
    .option('--plain', 'decrypt everything instead, with the keys in BRIDGE_ENCRYPTION_OLD_KEYS')
    .option('--check', 'change nothing: decrypt every value, and count the rows that are left to rewrite')
    .action(async (options: RekeyOptions) => {
      const { runRekey } = await import('../protection/run-rekey.js');
      await runRekey(options);
    });
}
