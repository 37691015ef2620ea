import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseAllDocuments } from 'yaml';
import { cleanUp, tempFolder } from '../support/cleanup';
import { ROOT } from '../support/program';
import { findHelm } from './find-helm';

export const EXAMPLE = ['-f', 'helm/ci/example-values.yaml'];

let program: string;
beforeAll(async () => void (program = await findHelm()), 300_000);
afterEach(cleanUp);

/** Throws what Helm printed if it fails. It is given no cluster. */
export function helm(...words: string[]): string {
  const env = { PATH: process.env.PATH, HOME: tempFolder() };
  const { status, stdout, stderr } = spawnSync(program, words, { cwd: ROOT, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(stdout + stderr);
  return stdout;
}

/** The flags that lay these values over the earlier ones. */
export function values(changes: object): string[] {
  const file = join(tempFolder(), 'values.json');
  writeFileSync(file, JSON.stringify(changes));
  return ['-f', file];
}

export class Release {
  readonly manifests: any[];

  constructor(...flags: string[]) {
    this.manifests = parseAllDocuments(helm('template', 'xa', 'helm', ...flags)).flatMap((document) => {
      if (document.errors.length > 0) throw document.errors[0];
      return document.toJS() ?? [];
    });
  }

  get kinds(): string[] {
    return this.manifests.map(({ kind }) => kind).sort();
  }

  get template(): any {
    return this.find('Deployment').spec.template;
  }

  get container(): any {
    return this.template.spec.containers[0];
  }

  find(kind: string, name?: string): any {
    return this.manifests.find((each) => each.kind === kind && (!name || each.metadata.name === name));
  }
}
