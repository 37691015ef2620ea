export type RecordKind = 'donor' | 'cord';

/** An element's text, `''` if it is empty, or its children. Only an element that is repeated is a list. */
export type Element = string | Elements | (string | Elements)[];

/**
 * Children by name, in the order of the file and without namespace prefixes. An attribute is named `@name`, and the
 * text of an element that has attributes or children too is `#text`. Schemas 2.1 to 2.3 have neither in a record.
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

/** One DONOR or CBU, whole. */
export interface InventoryRecord {
  kind: RecordKind;
  /** Such as `2.3`. Absent if the file does not say. */
  schemaVersion?: string;
  header: InventoryHeader;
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
