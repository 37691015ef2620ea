import { type Element, type Elements, RECORD_ELEMENTS, type RecordKind } from '../record';
import { type Group, isGroup, type Layout } from './elements';

/** What the records of one file have in common. */
export interface Heading {
  kind: RecordKind;
  pool: string;
  organisation: string;
  version: string;
}

export type HeaderForm = 'attributes' | 'elements';

const CONTENT_TYPES = { donor: 'D', cord: 'C' } as const satisfies Record<RecordKind, string>;

/** The line of a file that has its first record. Each record takes one line. */
export const FIRST_RECORD_LINE = 4;

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escaped(text: string): string {
  return text.replace(/[&<>"\r\n]/g, (mark) => ESCAPES[mark] ?? `&#${mark.charCodeAt(0)};`);
}

/** In the schema's order. An unknown element stays behind the one that it followed in the import. */
function inOrder(elements: Elements, group?: Group): string[] {
  const names = [...(group?.keys() ?? [])].filter((name) => name in elements);
  let before: string | undefined;
  for (const name of Object.keys(elements)) {
    if (!group?.has(name)) names.splice(before ? names.indexOf(before) + 1 : 0, 0, name);
    before = name;
  }
  return names;
}

function elementXml(name: string, element: Element, group?: Group): string {
  if (Array.isArray(element)) return element.map((one) => elementXml(name, one, group)).join('');
  if (typeof element === 'string') return element ? `<${name}>${escaped(element)}</${name}>` : `<${name}/>`;
  // The schema's notation for a homozygous locus has an empty FIELD2.
  const children = group?.has('FIELD2') ? { FIELD2: '', ...element } : element;
  const content = inOrder(children, group).map((child) => {
    const type = group?.get(child);
    const value = children[child] ?? '';
    // An empty date, number or code would be invalid, and says no more than an absent one.
    if (type && value === '' && !/^(FIELD\d|KIR_GL|RSV_PAT)$/.test(child)) return '';
    return elementXml(child, value, isGroup(type) ? type : undefined);
  });
  return `<${name}>${content.join('')}</${name}>`;
}

export function recordXml(kind: RecordKind, elements: Elements, layout: Layout): string {
  return elementXml(RECORD_ELEMENTS[kind], elements, layout.elements);
}

function opening(name: string, fields: Record<string, string>, form: HeaderForm): string {
  const pairs = Object.entries(fields);
  if (form === 'elements') return `<${name}>${pairs.map(([key, value]) => elementXml(key, value)).join('')}`;
  return `<${name} ${pairs.map(([key, value]) => `${key}="${escaped(value)}"`).join(' ')}>`;
}

export function diffXml(heading: Heading, records: readonly string[], now: Date, form: HeaderForm): string {
  const time = now.toISOString().replace(/\.\d+/, '');
  const inventory = {
    LISTING_ORGANIZATION: heading.organisation,
    POOL: heading.pool,
    CONTENT_TYPE: CONTENT_TYPES[heading.kind],
    UPDATE_MODE: 'DIFF',
    SNAPSHOT_TIME: time,
    SCHEMA_VERSION: heading.version,
  };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    opening('INVENTORIES', { CREATION_TIME: time }, form),
    opening('INVENTORY', inventory, form),
    ...records,
    '</INVENTORY>',
    '</INVENTORIES>\n',
  ].join('\n');
}

export function fileNameOf({ pool, kind }: Heading): string {
  return `ION-${pool}-${CONTENT_TYPES[kind]}.gpg`;
}
