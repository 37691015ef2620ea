import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { built } from './built.mjs';
import { Gateway } from './gateway.mjs';
import { cpuMs, now, until } from './measure.mjs';
import { hubDirectory, hubRequest, hubSearch, IONS, partnerRequest, PATIENTS } from './messages.mjs';
import { query } from './postgres.mjs';

const SEND = 'extendedTypingRequestRequest';
const FILE_SIZE = 100;

const fileName = (number) => `${String(number).padStart(10, '0')}.msg`;

function expectAll(what, found, numbers) {
  const unique = new Set(found);
  if (found.length === numbers.length && numbers.every((number) => unique.has(number))) return;
  throw new Error(`${what} has ${found.length} entries, not each of the ${numbers.length} once.`);
}

/** A gateway with a database, a spool and a sandbox of its own. This process plays the hub and runs the sandbox. */
export class Site {
  #requests = 0;
  #dropped = 0;
  #collected = 0;
  /** When the sandbox accepted each of the hub's requests. */
  #arrivals = [];

  static async open(postgres, folder, name, nodeOptions) {
    const registries = [{ ion: IONS.local }, { ion: IONS.partner, donors: 10_000, cords: 2000 }];
    const url = await postgres.createDatabase(name);
    const sandbox = await built('sandbox').startSandbox({ registries, keepBodies: false });
    const gateway = new Gateway(join(folder, name), { ...sandbox.env(IONS.local), DATABASE_URL: url }, nodeOptions);
    return new Site(postgres, url, sandbox, gateway);
  }

  constructor(postgres, url, sandbox, gateway) {
    Object.assign(this, { postgres, url, sandbox, gateway });
    sandbox.hooks.after = ({ path, body }, { status }) => {
      if (path !== SEND || status >= 300) return;
      this.#arrivals.push({ number: Number(/"XA-(\d+)"/.exec(body.toString('latin1'))[1]), at: now() });
    };
  }

  async registerPatients() {
    this.drop(hubDirectory());
    await until('the patients', () => this.sandbox.patients.length === PATIENTS);
    await this.#settled();
  }

  /** From the first file's drop until the sandbox has the last request. */
  async outbound(count) {
    const numbers = this.#next(count);
    const files = Array.from({ length: count / FILE_SIZE }, (_, at) =>
      numbers.slice(at * FILE_SIZE, (at + 1) * FILE_SIZE).map(hubRequest),
    );
    const result = await this.#timed(count, async () => {
      for (const file of files) this.drop(file.join(''));
      await until('the requests at the sandbox', () => this.#arrivals.length >= count);
    });
    this.#takeArrivals(numbers);
    return result;
  }

  /** Drops what `make` gives for each of so many requests, in files of that size. Gives the CPU time that it all took. */
  async pile(count, make, fileSize = count) {
    const numbers = this.#next(count);
    const { gateway, postgres } = await this.#timed(1, async () => {
      for (let at = 0; at < count; at += fileSize)
        this.drop(
          numbers
            .slice(at, at + fileSize)
            .map(make)
            .join(''),
        );
      await until('the requests at the sandbox', () => this.#arrivals.length >= count);
    });
    this.#takeArrivals(numbers);
    return gateway + postgres;
  }

  /** From a full queue at the sandbox until the spool has the last request. */
  async inbound(count) {
    const numbers = this.#next(count);
    const folder = join(this.gateway.spool, 'from_XB');
    for (const number of numbers) this.sandbox.send(IONS.partner, SEND, partnerRequest(number));
    const last = join(folder, fileName((this.#collected += count)));
    const result = await this.#timed(count, () => until('the requests in the spool', () => existsSync(last)));
    const paths = readdirSync(folder).map((name) => join(folder, name));
    const text = paths.map((path) => readFileSync(path, 'latin1')).join('');
    const found = [...text.matchAll(/TYP_REQ:[^;]*?REF_CODE = "XB-(\d+)"/g)].map(([, number]) => Number(number));
    expectAll('The spool', found, numbers);
    for (const path of paths) rmSync(path);
    return result;
  }

  /** From the drop of a new patient's PAT_UPD and PAT_STAT until the hub has read the MATCH_SUM. */
  async list(donors, cords) {
    const path = (number) => join(this.gateway.spool, 'from_XB', fileName(number));
    const texts = [];
    const collect = () => {
      while (existsSync(path(this.#collected + 1))) texts.push(readFileSync(path(++this.#collected), 'latin1'));
      return texts.at(-1)?.includes('MATCH_SUM:');
    };
    const result = await this.#timed(donors + cords, async () => {
      this.drop(hubSearch(this.#next(1)[0], donors, cords));
      await until('the match list in the spool', collect);
    });
    const found = [...texts.join('').matchAll(/DONOR_CB:[^;]*?\b(?:D_GRID|CB_ID) = "(\w+)"/g)].map(([, id]) => id);
    const { pool } = this.sandbox;
    const rows = [...pool.donors().slice(0, donors), ...pool.cords().slice(0, cords)];
    expectAll(
      'The match list',
      found,
      rows.map(({ grid, cordId }) => grid ?? cordId),
    );
    texts.forEach((_text, back) => rmSync(path(this.#collected - back)));
    return result;
  }

  /** Drops files of one request on a fixed beat. Each delay counts from when its file was due. */
  async delays(count, perSecond) {
    const numbers = this.#next(count);
    const start = now();
    const due = (number) => start + ((number - numbers[0]) * 1000) / perSecond;
    for (const number of numbers) {
      await sleep(Math.max(due(number) - now(), 0));
      this.drop(hubRequest(number));
    }
    await until('the requests at the sandbox', () => this.#arrivals.length >= count);
    await this.#settled();
    return this.#takeArrivals(numbers).map(({ number, at }) => at - due(number));
  }

  async close() {
    await this.gateway.stop();
    await this.sandbox.close();
  }

  /** CPU time counts until the journal is at rest, so it includes the acknowledgements that follow. */
  async #timed(count, work) {
    const cpu = () => [cpuMs(this.gateway.pid), this.postgres.cpuMs(), cpuMs(process.pid)];
    const [before, start] = [cpu(), now()];
    await work();
    const rate = (count * 1000) / (now() - start);
    await this.#settled();
    const [gateway, postgres, sandbox] = cpu().map((after, at) => (after - before[at]) / count);
    return { rate, gateway, postgres, sandbox };
  }

  async #settled() {
    const exists = async (state) => (await query(this.url, `SELECT FROM journal WHERE ${state} LIMIT 1`)).length > 0;
    await until('the journal to come to rest', async () => !(await exists("state = 'pending'")), 250);
    if (await exists("state NOT IN ('pending', 'done')"))
      throw new Error('An entry was refused, held or left waiting.');
  }

  #takeArrivals(numbers) {
    const arrivals = this.#arrivals.splice(0);
    const found = arrivals.map(({ number }) => number);
    expectAll('The sandbox', found, numbers);
    return arrivals;
  }

  #next(count) {
    return Array.from({ length: count }, () => ++this.#requests);
  }

  drop(text) {
    const folder = join(this.gateway.spool, 'to_XB');
    const path = join(folder, fileName(++this.#dropped));
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${path}.part`, text, 'latin1');
    renameSync(`${path}.part`, path);
  }
}
