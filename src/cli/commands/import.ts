import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import type { ImportOptions } from '../import/run-import';
import { stopRequested } from '../stop-signal';

export function addImport(program: Command): void {
  program
    .command('import')
    .description('learn patients, addresses, donors and open requests from an ECS archive, FML or inventory XML')
    .argument('<paths...>', 'files, plain or as zip or gzip, and folders of them')
    .option('--dry-run', "change nothing, and report how much of the hub's traffic would pass translation")
    .option('--json', 'print the summary as JSON')
    .action(async (paths: string[], options: ImportOptions) => {
      const stopped = stopRequested();
      // V8 would let the heap grow to four times what is in use. A tighter bound than this costs a tenth of the speed.
      setFlagsFromString('--heap-growing-percent=200');
      const { runImport } = await import('../import/run-import.js');
      await runImport(paths, options, stopped);
    });
}
