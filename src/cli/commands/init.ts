import type { Command } from 'commander';
import type { InitOptions } from '../init/answers';
import { parsePort } from './sandbox';

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a new set-up: settings, mappings, secrets, folders and a systemd unit')
    .argument('<dir>', 'the folder for it; nothing there is overwritten')
    .option('--hub-code <code>', "your registry's EMDIS hub code, such as XA")
    .option('--ion <ion>', "your registry's four-digit ION")
    .option('--partner <code:ion...>', 'the partners, such as XB:9992')
    .option('--sandbox', 'point the set-up at the sandbox, to rehearse')
    .option('--sandbox-port <port>', "the sandbox's port (default: 3100)", parsePort)
    .option('--port <port>', "the gateway's port", parsePort, 3000)
    .option('--spool-dir <dir>', "the folder that holds the hub's to_XX and from_XX (default: DIR/spool)")
    .action(async (dir: string, options: InitOptions, command: Command) => {
      const { runInit } = await import('../init/run-init.js');
      await runInit(dir, options, (cause) => command.error(`error: ${cause}`));
    });
}
