import { setFlagsFromString } from 'node:v8';
import type { Command } from 'commander';
import { stopRequested } from '../stop-signal';

export function addImport(program: Command): void {
  program
    .command('import')
    .description("teach the directory the registry's donors and cord units from WMDA inventory XML")
    .argument('<paths...>', 'files, plain or as zip or gzip, and folders of them')
    .option('--json', 'print the summary as JSON')
    .action(async (paths: string[], { json = false }: { json?: boolean }) => {
      const stopped = stopRequested();
      // V8 would let the heap grow to four times what is in use. A tighter bound than this costs a tenth of the speed.
      setFlagsFromString('--heap-growing-percent=200');
      const { runImport } = await import('../import/run-import.js');
      await runImport(paths, json, stopped);
    });
}
