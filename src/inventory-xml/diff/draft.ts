import { type CmvSpelling, type Elements, isChildName, isElements, type RecordKind, textAt } from '../record';
import { type Group, isGroup } from './elements';
import type { ValueType } from './values';

/** What one of the hub's messages says about one of its donors or cord units, under the names of DONOR_CB. */
export interface DonorChange {
  /** The patient whom RS or OP in D_STATUS is relative to. */
  patient?: string;
  fields: Readonly<Record<string, string | undefined>>;
}

/** The element with a new child, which goes behind the last of those that the schema has before it. */
function withChild(parent: Elements, name: string, group: Group | undefined): Elements {
  const known = [...(group?.keys() ?? [])];
  const earlier = known.slice(0, known.indexOf(name));
  const placed = (names: string[]): string[] =>
    names.toSpliced(names.findLastIndex((one) => earlier.includes(one)) + 1, 0, name);
  const order = parent['#order'] as string[] | undefined;
  const children = placed(Object.keys(parent)).map((key) => [key, parent[key] ?? ''] as const);
  return { ...Object.fromEntries(children), ...(order && { '#order': placed(order) }) };
}

/** The element with another text. It keeps its attributes, but for one that says it has no value. */
function withText(element: Elements | string, text: string): Elements | string {
  const kept = Object.entries(isElements(element) ? element : {}).filter(([key]) => !/^(#text|@(\w+:)?nil)$/.test(key));
  return kept.length > 0 ? { ...Object.fromEntries(kept), '#text': text } : text;
}

/** A copy of the element with the text at that path, or without the element there. */
function changed(parent: Elements, [name = '', ...rest]: string[], text: string | undefined, group?: Group): Elements {
  const [child = '', type] = [parent[name] as Elements | string | undefined, group?.get(name)];
  const next =
    rest.length > 0
      ? changed(isElements(child) ? child : {}, rest, text, isGroup(type) ? type : undefined)
      : text === undefined
        ? text
        : withText(child, text);
  const copy = name in parent ? { ...parent } : withChild(parent, name, group);
  if (next === undefined) delete copy[name];
  else copy[name] = next;
  for (const key in copy) if (/^@(\w+:)?nil$/.test(key)) delete copy[key];
  return copy;
}

/** An imported record on its way to the upload. A path is written like `IDM/CMV`. */
export class Draft {
  /** What validation cannot see, by the path that it is about. A later value for that path settles it. */
  readonly doubts = new Map<string, string>();
  /** Why a path keeps its older value, though the rest of the record can go. A later value settles that too. */
  readonly leftOut = new Map<string, string>();
  /** For the journal, so without values. */
  readonly notes = new Set<string>();
  private readonly touched = new Set<string>();
  elements: Elements;

  constructor(
    readonly kind: RecordKind,
    private readonly imported: Elements,
    private readonly group: Group,
    readonly cmv: CmvSpelling,
  ) {
    this.elements = imported;
  }

  /** The paths that have another value than in the import. */
  get written(): string[] {
    return [...this.touched].filter((path) => this.get(path) !== textAt(this.imported, ...path.split('/')));
  }

  get(path: string): string | undefined {
    return textAt(this.elements, ...path.split('/'));
  }

  /** Nothing, for a path that the schema does not have. */
  typeAt(path: string): ValueType | undefined {
    let at: ValueType | Group | undefined = this.group;
    for (const name of path.split('/')) at = isGroup(at) ? at.get(name) : undefined;
    return isGroup(at) ? undefined : at;
  }

  refuses(path: string, text: string): boolean {
    return this.typeAt(path)?.fits(text) === false;
  }

  /** No text removes the element, unless it is empty anyway. */
  set(path: string, text?: string): void {
    this.doubts.delete(path);
    const [names, found] = [path.split('/'), this.along(path)];
    if (found.some(Array.isArray)) return void this.doubts.set(path, 'is repeated, so it cannot be changed');
    const element = found[names.length - 1];
    if (isElements(element) && Object.keys(element).some(isChildName))
      return void this.doubts.set(path, 'has elements in place of a value');
    if ((text || undefined) === this.get(path) && (text === undefined || element !== undefined)) return;
    this.elements = changed(this.elements, names, text, this.group);
    this.touched.add(path);
  }

  private along(path: string): Elements[string][] {
    const found: Elements[string][] = [];
    let at: Elements[string] | undefined = this.elements;
    for (const name of path.split('/')) {
      at = isElements(at) ? at[name] : undefined;
      if (at !== undefined) found.push(at);
    }
    return found;
  }
}
