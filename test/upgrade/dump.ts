import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { Post } from '../promises/rig/partner';
import type { Rows } from './database';
import type { WmdaState } from './wmda-state';

/** An old gateway's database, with what the world around it knew at that moment. */
export interface Dump {
  rows: Rows;
  wmda: WmdaState;
  /** Each request on Match-Connect as it was posted, by the partner's ION and the REF_CODE. */
  requests: Record<string, Post>;
  /** How many files the hub had had from XB. */
  filesFromXb: number;
  /** What the old gateway's API showed. */
  entries: any[];
  correlations: any[];
}

const pathOf = (name: string) => join(__dirname, 'dumps', name);

export function readDump(form: string): { schema: string; dump: Dump } {
  const dump = JSON.parse(gunzipSync(readFileSync(pathOf(`${form}.json.gz`))).toString());
  return { schema: readFileSync(pathOf('schema.sql'), 'utf8'), dump };
}

export function writeDump(form: string, schema: string, dump: Dump): void {
  writeFileSync(pathOf('schema.sql'), schema);
  writeFileSync(pathOf(`${form}.json.gz`), gzipSync(JSON.stringify(dump, null, 1), { level: 9 }));
}
