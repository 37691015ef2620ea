import type { z } from 'zod';
import { ecsMapping } from '../../src/config/ecs-mapping';
import { hubChoices, localSchema, partnerSchema } from '../../src/config/mapping';
import { profileSchema } from '../../src/config/profile';
import { type Declaration, settingDeclarations } from '../../src/config/settings';
import { declare } from '../../src/config/settings/declarations';
import type { Pairing } from '../../src/translation/fields/pairing';
import type { MessageDefinition, RequestDefinition } from '../../src/translation/flows/definition';
import * as cancellation from '../../src/translation/messages/cancellation';
import * as cordReport from '../../src/translation/messages/cord-report';
import * as idm from '../../src/translation/messages/idm';
import * as rejection from '../../src/translation/messages/rejection';
import * as reminder from '../../src/translation/messages/reminder';
import * as reservation from '../../src/translation/messages/reservation';
import * as sample from '../../src/translation/messages/sample';
import * as typing from '../../src/translation/messages/typing';
import * as workup from '../../src/translation/messages/workup';
import { DONOR_BLOCKS } from '../../src/translation/fields/donor-table';
import { ADDRESS } from '../../src/translation/fields/address-table';
import { PATIENT } from '../../src/translation/fields/patient-table';
import { runbookParts } from './runbook';

const GENERATED = '<!-- Written by `npm run docs` from the declarations in the code. -->';
const code = (names: readonly string[]) => names.map((name) => `\`${name}\``).join(', ');

function table(heads: string[], rows: string[][]): string {
  return [heads, heads.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

function page(title: string, ...parts: string[]): string {
  return `${[`# ${title}`, GENERATED, ...parts].join('\n\n')}\n`;
}

function pairingRows(pairings: readonly Pairing<string>[]): string[][] {
  return pairings.map(({ fields, paths, rule, required }) => [code(fields), code(paths), required ? 'yes' : '', rule]);
}

function section(title: string, rows: string[][]): string {
  return `## ${title}\n\n${table(['EMDIS', 'Match-Connect', 'Required', 'Rule'], rows)}`;
}

function definitionSection(definition: MessageDefinition & Partial<RequestDefinition>): string {
  const ids = definition.kind
    ? ['`REF_CODE`', '`requestId`', 'yes', 'Inbound, generated if it does not fit or is in use']
    : ['`REF_CODE`', '`referenceMessageId`', 'yes', 'By the correlation'];
  const institutions = (definition.institutions ?? []).map(({ field, path }) => [
    code([field]),
    code([path]),
    'yes',
    'An address',
  ]);
  return section(`${definition.emdis} and \`${definition.connect}\``, [
    ids,
    ...institutions,
    ...pairingRows(definition.table),
  ]);
}

function messages(): string {
  const families = [typing, sample, idm, reservation, cordReport, workup, cancellation, rejection, reminder];
  const definitions = families
    .flatMap((family) => Object.values(family))
    .filter((value: any) => value?.emdis && value.table);
  return page(
    'Message reference',
    'Each table serves both directions. Paths are those of profile `v2`, without the wrapper; a profile uses them to ' +
      'name a field. A field that no row takes goes as text. [Routing](routing.md) has the ids, and the ' +
      'messages without fields of their own.',
    ...definitions.map((definition: any) => definitionSection(definition)),
    section('PAT_UPD and the patient block', pairingRows(PATIENT)),
    section('NEW_ADD and an address', pairingRows(ADDRESS)),
    section('DONOR_CB and the adult donor block', pairingRows(DONOR_BLOCKS.adult)),
    section('DONOR_CB and the cord block', pairingRows(DONOR_BLOCKS.cbu)),
  );
}

function declarationRows(declarations: Declaration[]): string[][] {
  return declarations.map(({ variable, required, default: preset, description, secret }) => {
    const shown = typeof preset === 'object' ? JSON.stringify(preset) : String(preset);
    const isEmpty = preset === undefined || ['{}', '[]'].includes(shown);
    return [
      code(secret ? [variable, `${variable}_FILE`] : [variable]),
      required ? 'required' : isEmpty ? '' : code([shown]),
      description,
    ];
  });
}

function keys(shape: Record<string, z.ZodType>, except: object = {}): string {
  const own = Object.entries(shape).filter(([key]) => !(key in except));
  return table(['Key', 'Default', 'Meaning'], declarationRows(own.map(([key, schema]) => declare(key, schema))));
}

function profileKeys(shape: Record<string, z.ZodType>): string {
  return table(
    ['Key', 'Meaning'],
    Object.entries(shape).map(([key, schema]) => [code([key]), declare(key, schema).description]),
  );
}

function settings(): string {
  return page(
    'Settings',
    'Environment variables of `emdis-bridge serve`. An empty one counts as unset. A `_FILE` form names a file that holds the secret.',
    table(['Variable', 'Default', 'Meaning'], declarationRows(settingDeclarations())),
  );
}

function mappings(): string {
  return page(
    'Mapping files',
    '`BRIDGE_MAPPINGS_DIR` holds `local.yaml`, one file for each partner in `partners/`, and optionally `profiles/`. ' +
      'They hold only data, and are read at the start. A mistake stops the start with file, line, key and remedy. ' +
      '[`mappings/`](../../mappings) is a commented example.',
    `## local.yaml\n\n${keys(localSchema.shape, hubChoices.shape)}`,
    `## A partner's file\n\n${keys(partnerSchema.shape, { ...hubChoices.shape, ecs: ecsMapping })}`,
    `With \`transport: ecs\`, its \`ecs\` block describes the [mail node](../hub.md#ecs-mail):\n\n${keys(ecsMapping.shape)}`,
    `## In either\n\n\`local.yaml\` sets these for every partner, and a partner's file for that partner.\n\n${keys(hubChoices.shape)}`,
    '## Profiles\n\nA profile holds all that differs between versions of Match-Connect, or is assumed. The gateway writes ' +
      'one profile and reads the spellings of all. Your file lies over the [built-in one](../../mappings/profiles) of its name, so it needs only what differs. ' +
      'A field goes by its path in the [message reference](messages.md); `*.city` is a city anywhere.',
    "```yaml\n# profiles/v2.yaml\nmessages:\n  text: { send: textMessageRequest }\nnames:\n  '*.numberOfTubes': tubes\ncodes:\n  resolution: { M: intermediate }\n```",
    profileKeys(profileSchema.shape),
    `Each entry of \`messages\` takes:\n\n${profileKeys((profileSchema.shape.messages.def.valueType as z.ZodObject).shape)}`,
  );
}

export const PAGES = {
  'messages.md': messages,
  'settings.md': settings,
  'mappings.md': mappings,
  'runbook.md': () => page('Runbook', ...runbookParts()),
};
