export type RecordKind = 'donor' | 'cord';

/** An element's text, `''` if it is empty, or its children. Only an element that is repeated is a list. */
export type Element = string | Elements | (string | Elements)[];

/**
 * Children by name, in the order of the file and without their namespace prefixes. An attribute is named `@name`, and the
 * text of an element that has attributes or children too is `#text`. Where a repeated child has others in between,
 * `#order` lists the names as they stood.
 */
export interface Elements {
  [name: string]: Element;
}

/** The fields of INVENTORY and of the INVENTORIES around it, as written, whether as attributes or as elements. */
export interface InventoryHeader {
  CREATION_TIME?: string;
  LISTING_ORGANIZATION?: string;
  POOL?: string;
  CONTENT_TYPE?: string;
  UPDATE_MODE?: string;
  SNAPSHOT_TIME?: string;
  SCHEMA_VERSION?: string;
  [name: string]: string | undefined;
}

export const HEADER_FIELDS =
  'CREATION_TIME LISTING_ORGANIZATION POOL CONTENT_TYPE UPDATE_MODE SNAPSHOT_TIME SCHEMA_VERSION'.split(' ');

/** The header's other attributes and elements as they were written, by the element that has them. */
export type OtherFields = Partial<Record<'INVENTORIES' | 'INVENTORY', Elements>>;

/** One DONOR or CBU, whole. */
export interface InventoryRecord {
  kind: RecordKind;
  /** Such as `2.3`. Absent if the file does not say. */
  schemaVersion?: string;
  header: InventoryHeader;
  otherFields?: OtherFields;
  elements: Elements;
}

export const RECORD_ELEMENTS = { donor: 'DONOR', cord: 'CBU' } as const satisfies Record<RecordKind, string>;

export function isElements(element: Element | undefined): element is Elements {
  return typeof element === 'object' && !Array.isArray(element);
}

/** The text at a path such as `'HLA', 'A', 'DNA', 'FIELD1'`. Nothing if it is absent, empty or not one text. */
export function textAt(elements: Elements, ...path: string[]): string | undefined {
  let at: Element | undefined = elements;
  for (const name of path) at = isElements(at) ? at[name] : undefined;
  const text = isElements(at) ? at['#text'] : at;
  return typeof text === 'string' && text !== '' ? text : undefined;
}

/** Whether a key of `Elements` names a child element. */
export const isChildName = (name: string): boolean => !/^[@#]/.test(name);

/** Since 2019 most exports call the CMV antibody ANTI_CMV, and some of those still say that they are of schema 2.1. */
export type CmvSpelling = 'CMV' | 'ANTI_CMV';

/** The spelling that a record shows, if it shows one. */
export function cmvSpellingIn({ IDM, MAT }: Elements): CmvSpelling | undefined {
  for (const markers of [IDM, isElements(MAT) ? MAT.IDM : undefined]) {
    if (!isElements(markers)) continue;
    if ('ANTI_CMV' in markers || 'ANTI_CMV_DATE' in markers || 'CMV_NAT_DATE' in markers) return 'ANTI_CMV';
    if ('CMV' in markers || 'CMV_DATE' in markers) return 'CMV';
  }
  return undefined;
}

/** The name under which an export's spelling is remembered, for those of its records that show none. */
export function spellingMarker({ kind, header, schemaVersion = '' }: InventoryRecord): string {
  return `cmv spelling ${kind} ${header.POOL ?? ''} ${schemaVersion}`.replace(/\P{ASCII}|\p{Cc}/gu, '').slice(0, 100);
}
