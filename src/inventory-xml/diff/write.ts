import {
  type Element,
  type Elements,
  isChildName,
  type OtherFields,
  RECORD_ELEMENTS,
  type RecordKind,
} from '../record';

/** What the records of one file have in common. */
export interface Heading {
  kind: RecordKind;
  pool: string;
  organisation: string;
  /** Empty if the export names none, as schema 2.0 does not. */
  version: string;
  otherFields?: OtherFields;
}

export type HeaderForm = 'attributes' | 'elements';

const CONTENT_TYPES = { donor: 'D', cord: 'C' } as const satisfies Record<RecordKind, string>;

/** The line of a file that has its first record. Each record takes one line. */
export const FIRST_RECORD_LINE = 4;

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escaped(text: string): string {
  return text.replace(/[&<>"\t\r\n]/g, (mark) => ESCAPES[mark] ?? `&#${mark.charCodeAt(0)};`);
}

function startTag(name: string, element: Elements): string {
  const attributes = Object.entries(element).filter(([key]) => key.startsWith('@'));
  return `<${name}${attributes.map(([key, value]) => ` ${key.slice(1)}="${escaped(value as string)}"`).join('')}`;
}

function contentXml(element: Elements): string {
  const names = Object.keys(element).filter(isChildName);
  const left = new Map(names.map((name) => [name, [element[name] ?? ''].flat().reverse()]));
  const order =
    (element['#order'] as string[] | undefined) ?? names.flatMap((name) => left.get(name)?.map(() => name) ?? []);
  const children = order.map((name) => elementXml(name, left.get(name)?.pop()));
  return escaped((element['#text'] as string | undefined) ?? '') + children.join('');
}

function elementXml(name: string, element: Exclude<Element, unknown[]> | undefined): string {
  if (element === undefined) return '';
  const parts = typeof element === 'string' ? { '#text': element } : element;
  const content = contentXml(parts);
  return `${startTag(name, parts)}${content ? `>${content}</${name}>` : '/>'}`;
}

export function recordXml(kind: RecordKind, elements: Elements): string {
  return elementXml(RECORD_ELEMENTS[kind], elements);
}

function opening(
  name: keyof OtherFields,
  fields: Record<string, string>,
  { otherFields }: Heading,
  form: HeaderForm,
): string {
  const given = Object.entries(fields).filter(([, value]) => value);
  const own = Object.fromEntries(given.map(([key, value]) => [form === 'elements' ? key : `@${key}`, value]));
  const all = { ...own, ...otherFields?.[name] };
  return `${startTag(name, all)}>${contentXml(all)}`;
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
    opening('INVENTORIES', { CREATION_TIME: time }, heading, form),
    opening('INVENTORY', inventory, heading, form),
    ...records,
    '</INVENTORY>',
    '</INVENTORIES>\n',
  ].join('\n');
}

export function fileNameOf({ pool, kind }: Heading): string {
  return `ION-${pool}-${CONTENT_TYPES[kind]}.gpg`;
}
