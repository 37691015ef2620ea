import type { Values } from './row';

/** `{ 'a.b': 1 }` gives `{ a: { b: 1 } }`. */
export function nest(values: Values, separator = '.'): any {
  const tree: any = {};
  for (const [path, value] of Object.entries(values)) {
    const names = path.split(separator);
    const last = names.pop()!;
    names.reduce((parent, name) => (parent[name] ??= {}), tree)[last] = value;
  }
  return tree;
}

/** The reverse of `nest`. An empty element says nothing, and is left out. */
export function flatten(tree: object, separator = '.', above = ''): Values {
  const values: Values = {};
  for (const [name, value] of Object.entries(tree)) {
    const isBlock = typeof value === 'object' && !Array.isArray(value);
    if (isBlock) Object.assign(values, flatten(value, separator, above + name + separator));
    else if (value !== '') values[above + name] = value;
  }
  return values;
}
