import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { tempFolder } from '../support/cleanup';
import { type Statement, writeFml } from '../support/fml';

/** A file as ECS keeps what hub XA sent. */
export function sent(statements: Statement[], date?: string, to = 'XB'): string {
  const header = ['Subject: EMDIS:XA:1', 'To: ecs@xb.example', ...(date ? [`Date: ${date}`] : [])];
  return `${header.join('\n')}\n\n${writeFml(statements.map((one) => ({ HUB_SND: 'XA', HUB_RCV: to, ...one })))}`;
}

export function received(statements: Statement[]): string {
  return writeFml(statements.map((one) => ({ HUB_SND: 'XB', HUB_RCV: 'XA', ...one })));
}

/** By path. Text is written in ISO-8859-1, and a pair also gives the mtime. */
export type Files = Record<string, string | Buffer | [content: string, modified: string]>;

export function writeFiles(files: Files, folder = tempFolder()): string {
  for (const [name, given] of Object.entries(files)) {
    const [path, [content, modified]] = [join(folder, name), Array.isArray(given) ? given : [given]];
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, 'latin1');
    if (modified) utimesSync(path, new Date(modified), new Date(modified));
  }
  return folder;
}

export const MAPPINGS: Files = {
  'local.yaml': 'hubCode: XA\nion: 9991\n',
  'partners/XB.yaml': 'hubCode: XB\nion: 9992\nkeepOnEmdis: [sample]\n',
  'partners/XC.yaml': 'hubCode: XC\nion: 9993\n',
};

/** A patient of XB's and a donor of the hub's. */
export const THEIRS = { P_ID: 'XBP77', D_ID: 'XA0201', D_GRID: '9991000000000020121' };
