import type { z } from 'zod';
import type { Mistake } from '../config-error';
import { descriptionAt } from './conform';
import { child, closest, mistakeAt, plain, type Tree } from './tree';

const KEYS = 'Write `key: value` lines here, with a space after each colon.';
const SHAPES: Record<string, string> = {
  string: 'Write a single value, in quotes if it holds a colon or starts with a bracket.',
  array: 'Write a list, such as [one, two].',
  object: KEYS,
  record: KEYS,
};

function quoted({ value }: Tree): string {
  if (typeof value !== 'string') return Array.isArray(value) ? 'A list' : 'A block of keys';
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);
}

function mistakeOf(issue: z.core.$ZodIssue, root: Tree, schema: z.ZodType): Mistake {
  const { path } = issue;
  const found = path.reduce<Tree | undefined>(child, root);
  if (found && found.value !== '') {
    const shape = issue.code === 'invalid_type' ? SHAPES[issue.expected] : undefined;
    return mistakeAt(found, path, `${quoted(found)} does not fit here.`, shape ?? issue.message);
  }
  const remedy = issue.code === 'custom' ? issue.message : `Set it. ${descriptionAt(schema, path) ?? ''}`.trim();
  return mistakeAt(closest(root, path), path, found ? 'It has no value.' : 'It is missing.', remedy);
}

/** Gives nothing if the tree does not fit the schema, and reports each misfit at the line that set it. */
export function validate<Schema extends z.ZodType>(
  tree: Tree,
  schema: Schema,
  mistakes: Mistake[],
): z.output<Schema> | undefined {
  const result = schema.safeParse(plain(tree));
  for (const issue of result.error?.issues ?? []) mistakes.push(mistakeOf(issue, tree, schema));
  return result.data;
}
