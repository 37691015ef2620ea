import { type Command, InvalidArgumentError } from 'commander';
import type { EraseOptions } from '../../data-protection/erasure/erase-patient';

function patientId(given: string): string {
  // Something as short as a hub code stands in every message.
  if (given.trim().length < 3) throw new InvalidArgumentError('Write the whole P_ID, with its hub code.');
  return given.trim();
}

export function addErase(program: Command): void {
  program
    .command('erase')
    .description("remove all that Postgres holds about one patient, the hub's or a partner's, for good")
    .argument('<P_ID>', 'the id by which the hub knows the patient', patientId)
    .option('--dry-run', 'show what would be erased, and change nothing')
    .option('--force', 'abandon open requests, reservations and unfinished messages, without telling anybody')
    .action(async (patient: string, options: EraseOptions) => {
      const { runErase } = await import('../protection/run-erase.js');
      await runErase(patient, options);
    });
}
