import { type Elements, isElements, type RecordKind, textAt } from '../record';

/** What one of the hub's messages says about one of its donors or cord units, under the names of DONOR_CB. */
export interface DonorChange {
  /** The patient whom RS or OP in D_STATUS is relative to. */
  patient?: string;
  fields: Readonly<Record<string, string | undefined>>;
}

function put(parent: Elements, [name = '', ...rest]: string[], value?: string | Elements): void {
  let next = value;
  if (rest.length > 0) {
    const child = parent[name];
    if (value === undefined && !isElements(child)) return;
    next = isElements(child) ? child : {};
    put(next, rest, value);
    if (Object.keys(next).length === 0) next = undefined;
  }
  if (next === undefined) delete parent[name];
  else parent[name] = next;
}

/** A copy of an imported record, on its way to the upload. A path is written like `IDM/CMV`. */
export class Draft {
  readonly elements: Elements;
  /** What validation cannot see, by the path that it is about. A later value for that path settles it. */
  readonly doubts = new Map<string, string>();
  /** For the journal, so without values. */
  readonly notes = new Set<string>();

  constructor(
    readonly kind: RecordKind,
    imported: Elements,
  ) {
    this.elements = JSON.parse(JSON.stringify(imported)) as Elements;
  }

  get(path: string): string | undefined {
    return textAt(this.elements, ...path.split('/'));
  }

  /** No value removes the element, and with it any parent that is left empty. */
  set(path: string, value?: string | Elements): void {
    this.doubts.delete(path);
    put(this.elements, path.split('/'), value);
  }
}
