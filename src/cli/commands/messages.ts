import { type Command, InvalidArgumentError } from 'commander';
import type { Options } from '../messages/run';
import type { AttachOptions, Target } from './messages-client';

const run = (): Promise<typeof import('../messages/run.js')> => import('../messages/run.js');

function entryId(text: string): string {
  if (!/^[1-9]\d{0,17}$/.test(text)) throw new InvalidArgumentError('Give an ID from `messages list`.');
  return text;
}

function command(messages: Command, name: string, description: string, json = true): Command {
  const added = messages.command(name).description(description);
  added.option('--url <url>', 'the running gateway (default: from HOST and PORT)');
  return json ? added.option('--json', "print the API's reply") : added;
}

function aboutRequest(added: Command): Command {
  return added
    .argument('<REF_CODE>', 'the request')
    .option('--partner <hub code>', 'the partner, if several requests have this REF_CODE')
    .option('--id <id>', 'the correlation, if several requests have this REF_CODE');
}

function withFilters(added: Command): Command {
  return added
    .option('--ref-code <REF_CODE>', "the hub's name of a request")
    .option('--reference-message-id <id>', "Match-Connect's id of a message")
    .option('--patient <P_ID>', 'a patient')
    .option('--donor <id>', "a D_ID, a GRID or a cord unit's id")
    .option('--partner <hub code>', 'a partner')
    .option('--in-doubt', 'only what WMDA may have had twice')
    .option('--from <day or time>', 'such as 2027-01-31 (UTC) or 2027-01-31T08:00:00Z')
    .option('--to <day or time>', 'the last day, or the time before which to stop')
    .option('--limit <count>', 'the size of a page (default: 100)')
    .option('--before <id>', 'go on below this id');
}

function addViews(messages: Command): void {
  withFilters(command(messages, 'list', 'search the journal, newest first'))
    .option('--state <state>', 'pending, waiting, done, refused, held or discarded')
    .option('--queue <queue>', 'translate, hub, wmda or upload')
    .option('--direction <direction>', 'outbound or inbound')
    .option('--type <type>', 'such as TYP_REQ or typingRequest')
    .option('--code <code>', 'such as DONOR_UNKNOWN')
    .action(async (options: Options) => (await run()).list(options));
  withFilters(command(messages, 'requests', 'search the correlations, newest first'))
    .option('--state <state>', 'open, answered, rejected, cancelled or denied')
    .option('--kind <kind>', 'typing, sample, idm, reservation, cordReport, workup or generic')
    .option('--requester <side>', 'hub or partner')
    .action(async (options: Options) => (await run()).requests(options));
  command(messages, 'show', 'print an entry with its content, and what to do about it')
    .argument('<ID>', 'the entry', entryId)
    .action(async (id: string, options: Options) => (await run()).show(id, options));
  aboutRequest(command(messages, 'conversation', 'print a request and all its messages')).action(
    async (refCode: string, options: Options) => (await run()).conversation(refCode, options),
  );
}

function addMending(messages: Command): void {
  command(messages, 'retry', 'try an entry again, or all that are held with a code')
    .argument('[ID]', 'the entry', entryId)
    .option('--code <code>', 'instead of ID: all that are held with this code')
    .option('--partner <hub code>', "with --code: only this partner's")
    .action(async (id: string | undefined, options: Options, self: Command) => {
      if (!id === !options.code || (id && options.partner)) self.error('error: give either ID or --code');
      await (id ? (await run()).retry(id, options) : (await run()).retryHeld(options));
    });
  command(messages, 'discard', 'give an entry up, and tell its sender')
    .argument('<ID>', 'the entry', entryId)
    .requiredOption('--reason <text>', 'why; it stays with the entry and is not sent')
    .action(async (id: string, options: Options) => (await run()).discard(id, options));
  command(messages, 'clear-doubt', 'note that an entry in doubt has been checked with the partner')
    .argument('<ID>', 'the entry', entryId)
    .action(async (id: string, options: Options) => (await run()).clearDoubt(id, options));
  command(messages, 'link-donor', 'tell the directory which GRID a D_ID has')
    .argument('<D_ID>', "the hub's id of the donor")
    .argument('<GRID>', "the GRID or, with --cord, the unit's id in Match-Connect")
    .option('--cord', 'it is a cord unit')
    .option('--owner <hub code>', "the donor's registry, if the ids do not tell")
    .option('--replace', 'replace a link that contradicts this one')
    .action(async (id: string, grid: string, options: Options) => (await run()).linkDonor(id, grid, options));
  aboutRequest(command(messages, 'link-request', "give a request of the hub's the id that the partner knows it by"))
    .argument('<referenceMessageId>', "Match-Connect's id")
    .option('--replace', 'replace an id that is not in doubt')
    .action(async (refCode: string, id: string, options: Options) => (await run()).linkRequest(refCode, id, options));
  command(messages, 'start-searches', 'start a central search for each active patient who lacks one').action(
    async (options: Options) => (await run()).startSearches(options),
  );
  command(messages, 'send', "send FML in the hub's name, such as a completed result")
    .argument('<FILE>', 'the statements, with HUB_SND and HUB_RCV')
    .action(async (path: string, options: Options) => (await run()).send(path, options));
}

export function addMessages(program: Command): void {
  const messages = program
    .command('messages')
    .description("find and mend messages through a running gateway's API, with BRIDGE_API_TOKEN");
  addViews(messages);
  addMending(messages);
  aboutRequest(command(messages, 'attach', 'send 1 to 10 PDFs about a request', false))
    .argument('[FILE...]', 'PDFs of up to 10 MB each')
    .option('--document <attachment>', 'a PDF that the hub mailed, by its id')
    .option('--description <code>', "WMDA's attachmentDescription, such as idmResults")
    .option('--confirmed', 'with a cord report: the unit is reserved for the patient')
    .action(async (refCode: string, paths: string[], options: AttachOptions, self: Command) => {
      if (paths.length === 0 && !options.document) self.error('error: give a FILE or --document');
      const { attach } = await import('./messages-client.js');
      console.log(await attach(refCode, paths, options));
    });
  aboutRequest(
    command(
      messages,
      'close',
      'close a cord report request that was answered by other means, or a request on EMDIS',
      false,
    ),
  ).action(async (refCode: string, options: Target) => {
    const { close } = await import('./messages-client.js');
    console.log(await close(refCode, options));
  });
}
