import type { Command } from 'commander';
import type { AuditOptions } from './audit-client';

export function addAudit(program: Command): void {
  program
    .command('audit')
    .description("print a running gateway's audit trail, newest first, with an operator's BRIDGE_API_TOKEN")
    .option('--url <url>', 'the running gateway (default: from HOST and PORT)')
    .option('--name <name>', "a token's name")
    .option('--role <role>', 'hub, viewer or operator')
    .option('--action <action>', 'an action such as message.show, or a family such as message')
    .option('--message <id>', 'a journal entry')
    .option('--correlation <id>', 'a request')
    .option('--attachment <id>', 'an attachment')
    .option('--patient <id>', "a patient's messages, requests and attachments")
    .option('--from <day or time>', 'such as 2027-01-31 (UTC) or 2027-01-31T08:00:00Z')
    .option('--to <day or time>', 'the last day, or the time before which to stop')
    .option('--limit <count>', 'the size of a page (default: 100)')
    .option('--before <id>', 'go on below this line')
    .option('--all', 'print every page')
    .option('--json', 'print a JSON object on each line')
    .action(async (options: AuditOptions) => {
      const { printAudit } = await import('./audit-client.js');
      await printAudit(options);
    });
}
