import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Api } from '../../support/api';
import { tempFolder } from '../../support/cleanup';
import { prepareGateway } from '../../support/gateway';
import { type Env, type Program, startCli } from '../../support/program';
import { until } from '../../support/until';
import { startWmda, type Wmda } from '../../support/wmda';
import { Hub, OldEcs } from './folders';
import { IONS, PARTNERS, type PartnerCode } from './ids';
import { Operator } from './operator';
import { Partner } from './partner';

export interface SiteOptions {
  /** The lines of `local.yaml` beyond hub code, ION and legal terms. */
  local?: string;
  keepOnEmdis?: Partial<Record<PartnerCode, string[]>>;
  /** How many donors of XB a central search finds. */
  listedDonors?: number;
  env?: Env;
  /** Runs a command of another build than this checkout's. */
  launch?: (words: string[], env: Env) => Program;
}

type Each<T> = Record<PartnerCode, T>;

const each = <T>(make: (code: PartnerCode) => T) =>
  Object.fromEntries(PARTNERS.map((code) => [code, make(code)])) as Each<T>;

/** Registry XA's gateway as a real process, with all that surrounds it. A test sees it only from outside. */
export class Site {
  readonly hub: Each<Hub>;
  readonly ecs: Each<OldEcs>;
  readonly partner: Each<Partner>;
  readonly operator: Operator;
  private serving?: Program;

  constructor(
    readonly wmda: Wmda,
    readonly api: Api,
    readonly env: Env,
    private readonly launch: NonNullable<SiteOptions['launch']>,
  ) {
    this.hub = each((code) => new Hub(env.BRIDGE_SPOOL_DIR!, 'XA', code));
    this.ecs = each((code) => new OldEcs(env.BRIDGE_LEGACY_SPOOL_DIR!, code));
    this.partner = each((code) => new Partner(wmda, IONS[code]));
    this.operator = new Operator(api, (words) => launch(words, env));
  }

  async start(changes: Env = {}): Promise<this> {
    this.serving = this.launch(['serve'], Object.assign(this.env, changes));
    await this.serving.printed(/"gateway started"/);
    return this;
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    await this.serving?.stop(signal);
  }

  /** Waits until the gateway has taken all that lies in the folders and at WMDA. */
  async takenIn(): Promise<void> {
    const folders = PARTNERS.flatMap((code) => [this.hub[code].outbox, this.ecs[code].outbox]);
    const hasFile = (folder: string) => existsSync(folder) && readdirSync(folder).some((name) => name.endsWith('.msg'));
    await until('the intake', () => !folders.some(hasFile) && this.wmda.unread(IONS.XA) === 0);
  }

  /** Waits until all has been taken in and worked off, so that what has not been sent by then never will be. */
  async quiet(): Promise<void> {
    await this.takenIn();
    await this.api.settled();
  }

  /** Has WMDA answer with that status in place of doing the call, until `mend`. */
  refuse(path: string, status: number, fits: (body: string) => boolean = () => true): void {
    const reply = { status, headers: { 'content-type': 'application/json' }, body: '{"title":"Not accepted"}' };
    this.wmda.hooks.before = (call) => (call.path === path && fits(call.body.toString()) ? reply : undefined);
  }

  mend(): void {
    this.wmda.hooks.before = undefined;
    this.wmda.faults.clear();
  }

  /** One of the hub's patients, as the Patient API has it. */
  patientAtWmda(P_ID: string): any {
    return this.wmda.patients.find(({ patientId }) => patientId === `${IONS.XA}${P_ID.slice(2)}`);
  }
}

export async function prepareSite(options: SiteOptions = {}): Promise<Site> {
  const { local = 'donorIdFromGrid: strip-zeros', keepOnEmdis = {}, listedDonors = 0, launch = startCli } = options;
  const partners = PARTNERS.map((code) => ({ ion: IONS[code], donors: code === 'XB' ? listedDonors : 0 }));
  const wmda = await startWmda({ registries: [{ ion: IONS.XA }, ...partners] });
  const { api, env } = await prepareGateway({
    wmda,
    env: { BRIDGE_LEGACY_SPOOL_DIR: tempFolder(), BRIDGE_WAIT_MS: '1000', BRIDGE_RETRY_MAX_MS: '200', ...options.env },
  });
  const map = (name: string, ...lines: string[]) =>
    writeFileSync(join(env.BRIDGE_MAPPINGS_DIR!, name), lines.join('\n'));
  map('local.yaml', 'hubCode: XA', `ion: ${IONS.XA}`, 'legalTerms: true', local);
  for (const code of PARTNERS) {
    const kept = `keepOnEmdis: [${keepOnEmdis[code] ?? ''}]`;
    map(`partners/${code}.yaml`, `hubCode: "${code}"`, `ion: ${IONS[code]}`, kept);
  }
  return new Site(wmda, api, env, launch);
}

export async function startSite(options: SiteOptions = {}): Promise<Site> {
  return (await prepareSite(options)).start();
}
