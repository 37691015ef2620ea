import type { Command } from 'commander';
import { stopRequested } from '../stop-signal';

export function addDemo(program: Command): void {
  program
    .command('demo')
    .description('run the gateway against the sandbox with the example mappings, and play one request through')
    .action(async () => {
      const stopped = stopRequested();
      const { runDemo } = await import('../demo/run.js');
      await runDemo(stopped);
    });
}
