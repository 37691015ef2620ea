import type { Command } from 'commander';
import type { Json } from '../../common/json';
import { findMappings } from '../rehearse/find-mappings';

interface Options {
  mappings?: string;
  type?: string;
  partner?: string;
  json?: boolean;
}

export function addTranslate(program: Command): void {
  program
    .command('translate')
    .description('show what FML or JSON becomes, with no database or network')
    .argument('<file...>', 'FML from the hub or JSON from Match-Connect; several run as one conversation, in order')
    .option('--mappings <dir>', 'the mapping folder (default: BRIDGE_MAPPINGS_DIR, ./mappings or the example)')
    .option('--type <type>', 'the type of JSON whose metaInformation names none that is known, such as sampleRequest')
    .option('--partner <hub code>', 'read FML as if found in the folder to_XX of this partner')
    .option('--json', 'print JSON, for scripts')
    .action(translate);
}

async function translate(files: string[], options: Options, command: Command): Promise<void> {
  const { loadMappings } = await import('../../config/load-mappings.js');
  const { CONNECT_TYPES } = await import('../../config/profile.js');
  const { stringifyJson } = await import('../../match-connect/json.js');
  const { converse } = await import('../rehearse/conversation.js');
  const { readInput } = await import('../rehearse/input.js');
  const { showReports } = await import('../rehearse/show.js');
  const { typeNamed } = await import('../rehearse/type-names.js');

  const mappings = loadMappings(findMappings(options.mappings));
  const type = typeNamed(options.type, mappings.profiles);
  if (options.type && !type) command.error(`error: --type takes one of ${CONNECT_TYPES.join(', ')}.`);
  const partner = options.partner?.toUpperCase();
  const partners = mappings.partners.map(({ hubCode }) => hubCode);
  if (partner && !partners.includes(partner)) command.error(`error: --partner takes one of ${partners.join(', ')}.`);

  const inputs = files.map((file) => readInput(file, { type, partner }));
  const messages = converse(inputs, mappings, new Date());
  const ok = messages.every(({ state }) => state === 'done');
  console.log(options.json ? stringifyJson({ ok, messages } as unknown as Json, 2) : showReports(messages));
  if (!ok) process.exitCode = 1;
}
