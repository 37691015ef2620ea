import type { Mistake } from '../config-error';

export interface Place {
  file: string;
  line: number;
}

export type Path = readonly PropertyKey[];

/** A YAML value that remembers where it was written, even after files are merged. Empty text is an empty value. */
export interface Tree {
  place: Place;
  value: string | Tree[] | Map<string, Tree>;
}

export function entriesOf(tree: Tree | undefined): Map<string, Tree> {
  return tree?.value instanceof Map ? tree.value : new Map<string, Tree>();
}

export function itemsOf(tree: Tree | undefined): Tree[] {
  return Array.isArray(tree?.value) ? tree.value : [];
}

export function textOf(tree: Tree | undefined): string | undefined {
  return (typeof tree?.value === 'string' && tree.value.trim()) || undefined;
}

export function child(tree: Tree | undefined, key: PropertyKey): Tree | undefined {
  return typeof key === 'number' ? itemsOf(tree)[key] : entriesOf(tree).get(String(key));
}

/** The value at a path or, if there is none, the last one on the way to it. */
export function closest(tree: Tree, [key, ...rest]: Path): Tree {
  const next = key === undefined ? undefined : child(tree, key);
  return next ? closest(next, rest) : tree;
}

export function mistakeAt({ place }: Pick<Tree, 'place'>, path: Path, cause: string, remedy: string): Mistake {
  return { ...place, key: path.map(String).join('.') || undefined, cause, remedy };
}

/** Plain data, without the keys whose value is empty. */
export function plain({ value }: Tree): unknown {
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return value.map(plain);
  return Object.fromEntries(
    [...value].filter(([, tree]) => tree.value !== '').map(([key, tree]) => [key, plain(tree)]),
  );
}

/** Maps merge, and anything else replaces. An empty value changes nothing, unless it `takesOut` what is there. */
export function merge(under: Tree, over: Tree, takesOut: (path: Path) => boolean = () => false, path: Path = []): Tree {
  if (over.value === '') return takesOut(path) ? over : under;
  if (!(under.value instanceof Map && over.value instanceof Map)) return over;
  const entries = new Map(under.value);
  // In another letter case, a key still means the inherited one.
  const unmatched = [...under.value.keys()].filter((key) => !child(over, key));
  const spelling = new Map(unmatched.map((key) => [key.toLowerCase(), key]));
  for (const [given, tree] of over.value) {
    const key = entries.has(given) ? given : (spelling.get(given.toLowerCase()) ?? given);
    const inherited = entries.get(key);
    entries.set(key, inherited ? merge(inherited, tree, takesOut, [...path, key]) : tree);
  }
  return { place: over.place, value: entries };
}
