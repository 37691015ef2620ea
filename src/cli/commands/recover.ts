import type { Command } from 'commander';

export function addRecover(program: Command): void {
  program
    .command('recover')
    .description('let work go on after a restore, or with a spool that is new on purpose; stop the gateway first')
    .action(async () => {
      const { runRecover } = await import('../run-recover.js');
      await runRecover();
    });
}
