import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFml, type Statement, writeFml } from '../../support/fml';
import { SimulatedHub } from '../../support/hub';
import { until } from '../../support/until';

/** The hub, as the folders of one partner see it. */
export class Hub extends SimulatedHub {
  get outbox(): string {
    return join(this.spool, `to_${this.partner}`);
  }

  get inbox(): string {
    return join(this.spool, `from_${this.partner}`);
  }

  /** Leaves a file as if it had been written at that time. The gateway must be down, or it may read the file first. */
  sendAt(time: Date, ...statements: Statement[]): void {
    utimesSync(this.send(...statements), time, time);
  }

  /** What it has received about a patient, oldest first, of one type or of all. */
  about({ P_ID }: { P_ID: string }, type?: string): Statement[] {
    return this.received().filter((one) => one.P_ID === P_ID && (!type || one.type === type));
  }
}

/** The old ECS, which carries what one partner still exchanges by EMDIS. */
export class OldEcs {
  private brought = 0;

  constructor(
    private readonly spool: string,
    private readonly partner: string,
  ) {}

  get outbox(): string {
    return join(this.spool, `from_${this.partner}`);
  }

  /** Delivers the partner's statements as one file. */
  bring(...statements: Statement[]): void {
    const path = join(this.outbox, `${String(++this.brought).padStart(10, '0')}.msg`);
    const addressed = statements.map((fields) => ({ HUB_SND: this.partner, HUB_RCV: 'XA', ...fields }));
    mkdirSync(this.outbox, { recursive: true });
    writeFileSync(`${path}.part`, writeFml(addressed), 'latin1');
    renameSync(`${path}.part`, path);
  }

  /** All that it has been given for the partner, oldest first. */
  received(): Statement[] {
    const folder = join(this.spool, `to_${this.partner}`);
    const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^\d{10}\.msg$/.test(name)) : [];
    return names.sort().flatMap((name) => readFml(readFileSync(join(folder, name), 'latin1')));
  }

  about({ P_ID }: { P_ID: string }): Statement[] {
    return this.received().filter((one) => one.P_ID === P_ID);
  }

  gets(type: string, patient: { P_ID: string }): Promise<Statement> {
    return until(
      () => `${type} at the old ECS, which got:\n${writeFml(this.received())}`,
      () => this.about(patient).find((one) => one.type === type),
    );
  }
}
