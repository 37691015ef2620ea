import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFml, type Statement, writeFml } from './fml';
import { until } from './until';

/** A registry's EMDIS hub, as the spool folders of one partner see it. */
export class SimulatedHub {
  /** Every file that it has collected, in order. */
  readonly files: { name: string; statements: Statement[] }[] = [];
  private readonly claimed = new Set<Statement>();
  private dropped = 0;

  constructor(
    readonly spool: string,
    readonly hubCode = 'XA',
    readonly partner = 'XB',
  ) {}

  /** Addresses the statements to the partner and drops them as one file. */
  send(...statements: Statement[]): string {
    const addressed = statements.map((fields) => ({ HUB_SND: this.hubCode, HUB_RCV: this.partner, ...fields }));
    return this.drop(writeFml(addressed));
  }

  /** Drops a file as it is, text in ISO-8859-1, and returns its path. */
  drop(content: string | Buffer): string {
    const folder = join(this.spool, `to_${this.partner}`);
    const path = join(folder, `${String(++this.dropped).padStart(10, '0')}.msg`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${path}.part`, content, 'latin1');
    renameSync(`${path}.part`, path);
    return path;
  }

  /** Reads and removes the files that have come, and returns every statement so far. */
  received(): Statement[] {
    const folder = join(this.spool, `from_${this.partner}`);
    const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^\d{10}\.msg$/.test(name)) : [];
    for (const name of names.sort()) {
      this.files.push({ name, statements: readFml(readFileSync(join(folder, name), 'latin1')) });
      rmSync(join(folder, name));
    }
    return this.files.flatMap(({ statements }) => statements);
  }

  types(): string[] {
    return this.received().map(({ type }) => type);
  }

  /** Waits for a statement of that type with those values, which no earlier call has returned. */
  async next(type: string, values: Record<string, string> = {}): Promise<Statement> {
    const wanted = Object.entries({ type, ...values });
    const fits = (statement: Statement) => wanted.every(([name, value]) => statement[name] === value);
    const found = await until(
      () => `${type} ${JSON.stringify(values)} at hub ${this.hubCode}, which got:\n${writeFml(this.received())}`,
      () => this.received().find((statement) => !this.claimed.has(statement) && fits(statement)),
    );
    this.claimed.add(found);
    return found;
  }
}
