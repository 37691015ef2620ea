import type { Command } from 'commander';
import type { AttachOptions, Target } from './messages-client';

function aboutRequest(messages: Command, name: string): Command {
  return messages
    .command(name)
    .argument('<REF_CODE>', 'the request')
    .option('--url <url>', 'the running gateway (default: from HOST and PORT)')
    .option('--partner <hub code>', 'the partner, if several requests have this REF_CODE')
    .option('--id <id>', 'the correlation, if several requests have this REF_CODE');
}

export function addMessages(program: Command): void {
  const messages = program
    .command('messages')
    .description("act through a running gateway's API, with BRIDGE_API_TOKEN");
  aboutRequest(messages, 'attach')
    .description('send 1 to 10 PDFs about a request')
    .argument('<FILE...>', 'PDFs of up to 10 MB each')
    .option('--description <code>', "WMDA's attachmentDescription, such as idmResults")
    .option('--confirmed', 'with a cord report: the unit is reserved for the patient')
    .action(async (refCode: string, paths: string[], options: AttachOptions) => {
      const { attach } = await import('./messages-client.js');
      console.log(await attach(refCode, paths, options));
    });
  aboutRequest(messages, 'close')
    .description('close a cord report request that was answered outside Match-Connect')
    .action(async (refCode: string, options: Target) => {
      const { close } = await import('./messages-client.js');
      console.log(await close(refCode, options));
    });
}
