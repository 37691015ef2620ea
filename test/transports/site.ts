import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Database } from '../../src/database/database';
import { appendEntries } from '../../src/journal/journal';
import type { InnerPoint } from '../faults/kill-points';
import { onCleanUp, tempFolder } from '../support/cleanup';
import { startGateway, type TestGateway } from '../support/gateway';
import { until } from '../support/until';
import { startWmda, type Wmda } from '../support/wmda';
import type { Driver, Handed, HubEnd } from './driver';

export const FIRST = { XB: 41, XC: 1 };
type Code = keyof typeof FIRST;

/** The real gateway, with partners XB and XC on one transport. */
export class Site {
  private constructor(
    readonly gateway: TestGateway,
    readonly wmda: Wmda,
    readonly ends: Record<Code, HubEnd>,
    private readonly database: Database,
  ) {}

  static async open(driver: Driver): Promise<Site> {
    const [wmda, home] = [await startWmda(), tempFolder()];
    const ends = { XB: await driver.open('XB', FIRST.XB, home), XC: await driver.open('XC', FIRST.XC, home) };
    const gateway = await startGateway({
      wmda,
      mappings: {
        'partners/XB.yaml': ends.XB.mapping,
        'partners/XC.yaml': `hubCode: XC\nion: 9993\n${ends.XC.mapping}`,
      },
      env: {
        ...ends.XC.env,
        ...ends.XB.env,
        BRIDGE_RETRY_MAX_MS: '200',
        NODE_OPTIONS: `--import=${pathToFileURL(join(__dirname, '../faults/kill-switch.mjs')).href}`,
        KILL_SWITCH: join(home, 'point.json'),
      },
    });
    const database = new Database(gateway.env.DATABASE_URL!);
    onCleanUp(() => database.close());
    return new Site(gateway, wmda, ends, database);
  }

  /** Puts texts, as Latin-1, where the translation leaves messages for the hub. */
  async queue(texts: readonly string[], partner: Code = 'XB'): Promise<void> {
    const entry = { queue: 'hub', direction: 'inbound', type: 'TXT_MSG', partner, context: {} } as const;
    const entries = texts.map((text) => ({ ...entry, content: Buffer.from(text, 'latin1') }));
    await appendEntries(this.database, entries);
  }

  async collect(partner: Code = 'XB'): Promise<Handed[]> {
    return [...(await this.ends[partner].collect(this.gateway))];
  }

  async texts(partner: Code = 'XB'): Promise<string[]> {
    return (await this.collect(partner)).map(({ bytes }) => bytes.toString('latin1'));
  }

  async pending(partner: Code = 'XB'): Promise<number> {
    const pending = "SELECT id FROM journal WHERE queue = 'hub' AND state = 'pending' AND partner = $1";
    return (await this.database.query(pending, [partner])).length;
  }

  /** Plays the hub until nothing is left for it, and gives all its texts. */
  async drain(partner: Code = 'XB'): Promise<string[]> {
    await until(
      `the delivery for ${partner}`,
      async () => (await this.collect(partner)) && !(await this.pending(partner)),
    );
    return this.texts(partner);
  }

  async troubles(): Promise<string[]> {
    const { body } = await this.gateway.api.get('/health/status');
    return body.troubles.map(({ subject, code }: any) => `${subject} ${code}`);
  }

  arm(point: InnerPoint): void {
    const path = this.gateway.env.KILL_SWITCH!;
    writeFileSync(`${path}.part`, JSON.stringify(point));
    renameSync(`${path}.part`, path);
  }
}
