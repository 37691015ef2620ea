import type { Mistake } from './config-error';
import { suggest } from './nearest';
import { child, closest, entriesOf, mistakeAt, textOf, type Tree } from './yaml/tree';

/** A table is read in both directions, so a value must lead back to one code. `files` go from base to last override. */
export function checkOneToOne(profile: Tree, files: readonly string[], mistakes: Mistake[]): void {
  const layer = ([, tree]: [string, Tree]): number => files.indexOf(tree.place.file);
  for (const [name, table] of entriesOf(child(profile, 'codes'))) {
    const codeOf = new Map<string | undefined, string>();
    for (const [code, tree] of [...entriesOf(table)].sort((one, other) => layer(one) - layer(other))) {
      const value = textOf(tree);
      const first = value && codeOf.get(value);
      if (!first) codeOf.set(value, code);
      else {
        const cause = `${first} maps to ${value} too, so that value could not be read back.`;
        const remedy = `Give each code its own value, or take ${first} out with an empty one.`;
        mistakes.push(mistakeAt(tree, ['codes', name, code], cause, remedy));
      }
    }
  }
}

/** The translation looks up the tables of the built-in profiles, and no others. */
export function checkTableNames(profile: Tree, builtIn: readonly string[], mistakes: Mistake[]): void {
  for (const [name, table] of entriesOf(child(profile, 'codes'))) {
    if (builtIn.includes(name)) continue;
    mistakes.push(mistakeAt(table, ['codes', name], 'There is no such code table.', suggest(name, builtIn)));
  }
}

export function checkTablesPresent(profile: Tree, needed: readonly string[], mistakes: Mistake[]): void {
  const codes = child(profile, 'codes');
  const missing = needed.filter((name) => !child(codes, name)?.value);
  if (!codes?.value || missing.length === 0) return;
  const remedy = 'Add them, or start from a built-in profile with `extends`.';
  mistakes.push(
    mistakeAt(closest(profile, ['codes']), ['codes'], `Tables are missing: ${missing.join(', ')}.`, remedy),
  );
}
