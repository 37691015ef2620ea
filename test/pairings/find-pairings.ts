import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { transformSync } from '@swc/core';
import type { Pairing } from './source';

export type Names = Record<'fields' | 'paths', readonly string[]>;

/** Pairings that stand together in the source. */
export interface Found {
  where: string;
  pairings: Names[];
  /** Set if they are a message's own table. */
  message?: { emdis: string; connect: string };
}

/** Runs a copy of the file that exports all its constants, since a table may be private. */
function constantsOf(file: string, text: string): Record<string, unknown> {
  const names = [...text.matchAll(/^(?:export )?const (\w+)/gm)].map(([, name]) => name);
  const { code } = transformSync(`${text}\nexport const allConstants = { ${names.join(', ')} };`, {
    jsc: { target: 'es2022', parser: { syntax: 'typescript' } },
    module: { type: 'commonjs' },
  });
  const load = (name: string) => jest.requireActual(name.startsWith('.') ? resolve(dirname(file), name) : name);
  const exported: any = {};
  new Function('require', 'exports', code)(load, exported);
  return exported.allConstants;
}

const isPairing = (value: any): value is Pairing => Array.isArray(value?.fields) && Array.isArray(value.paths);

function tablesIn(value: any, where: string, seen = new Set<unknown>()): Found[] {
  if (typeof value !== 'object' || value === null || seen.has(value)) return [];
  seen.add(value);
  if (isPairing(value)) return [{ where, pairings: [value] }];
  if (Array.isArray(value) && value.length > 0 && value.every(isPairing)) return [{ where, pairings: value }];
  if (value.emdis && Array.isArray(value.table)) return [{ where, pairings: value.table, message: value }];
  const children = value instanceof Map ? [...value] : Object.entries(value);
  return children.flatMap(([key, child]) => tablesIn(child, `${where}.${String(key)}`, seen));
}

const PAIR_CALL = /\bpair(?:<.*?>)?\(\s*'(\w+)',\s*'([\w.]+)'/g;
const HAND_MADE = /\bfields: \['(\w+)'[^\]]*\],\s*paths: \['([\w.]+)'/g;

/** The text also shows a pairing that is made only when a function runs. */
function writtenOut(text: string, where: string): Found[] {
  return [...text.matchAll(PAIR_CALL), ...text.matchAll(HAND_MADE)].map(([, field, path]) => ({
    where,
    pairings: [{ fields: [field!], paths: [path!] }],
  }));
}

/** Every pairing below the folder, whether or not a test has imported it. */
export function findPairings(folder: string): Found[] {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  return files.flatMap((name) => {
    const file = join(folder, name);
    const text = readFileSync(file, 'utf8');
    const constants = Object.entries(constantsOf(file, text));
    return [...constants.flatMap(([key, value]) => tablesIn(value, `${name}, ${key}`)), ...writtenOut(text, name)];
  });
}
