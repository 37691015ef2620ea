import type { Command } from 'commander';

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('check the whole set-up, without changing it or taking or sending a message')
    .option('--json', 'print the result as JSON')
    .action(async ({ json }: { json?: boolean }) => {
      const { examine, show } = await import('../doctor/run-doctor.js');
      const report = await examine();
      console.log(json ? JSON.stringify(report, undefined, 2) : show(report));
      if (!report.ok) process.exitCode = 1;
    });
}
