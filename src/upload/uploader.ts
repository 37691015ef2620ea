import type { Logger } from 'pino';
import { Injectable } from '@nestjs/common';
import * as queue from './queries';
import { Failure, summarise } from '../common/failure';
import { encryptTo } from '../common/openpgp';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { uploadIsOn } from '../config/settings/upload';
import type { Lead } from '../database/database';
import { isStoreOutage } from '../database/errors';
import type { Built } from '../inventory-xml/diff/build';
import { diffXml, fileNameOf } from '../inventory-xml/diff/write';
import { reportDamagedRows } from '../journal/damaged-rows';
import { logEntry } from '../journal/log-entry';
import { InjectLog, InjectMappings, InjectSettings } from '../runtime/inject';
import { RetryTimer } from '../runtime/retry-timer';
import { Worker, WorkerHost } from '../runtime/worker';
import { WmdaFault } from '../wmda/client/fault';
import { casesOf } from './cases';
import { markUploadEnd, msSinceUpload } from './clock';
import { type Case, held } from './judge';
import { uploadMaterials } from './materials';
import { type Target, targetOf } from './targets';

const CHUNK = 500;
const TROUBLE = 'upload target';
/** How often a file or an import is looked for, and how long a first change waits for those that come with it. */
const BEAT_MS = 2000;

/** Checks each donor change at once, so that a hold shows early, and again when WMDA's limits allow its file. */
@Injectable()
export class Uploader extends Worker {
  private target?: Target;
  private nextBeat = 0;
  private readonly timer: RetryTimer;

  constructor(
    host: WorkerHost,
    @InjectSettings() private readonly settings: Settings,
    @InjectMappings() private readonly mappings: Mappings,
    @InjectLog() private readonly log: Logger,
  ) {
    super(host, 'upload');
    this.timer = new RetryTimer(settings);
  }

  override onApplicationBootstrap(): void {
    if (!uploadIsOn(this.settings)) return;
    this.target = targetOf(this.settings, this.mappings);
    super.onApplicationBootstrap();
  }

  protected override async stop(): Promise<void> {
    await super.stop();
    await this.target?.close();
  }

  protected async step(lead: Lead): Promise<boolean> {
    const { settings, mappings } = this;
    const beatMs = Math.min(BEAT_MS, settings.BRIDGE_UPLOAD_INTERVAL_MS);
    const isBeat = performance.now() >= this.nextBeat;
    if (isBeat) await queue.wakeImported(lead, mappings.local.hubCode);
    const donors = await queue.donorsToCheck(lead, CHUNK);
    if (donors.length > 0) await this.store(lead, await casesOf(lead, this.settings, this.mappings, donors));
    if (!isBeat) return donors.length > 0;
    if (this.timer.isDue && (await msSinceUpload(lead)) > settings.BRIDGE_UPLOAD_INTERVAL_MS) {
      await this.sendNext(lead, this.target as Target, beatMs).catch((error: unknown) => this.failed(error));
    }
    this.nextBeat = performance.now() + beatMs;
    return donors.length > 0;
  }

  private async sendNext(lead: Lead, target: Target, ageMs: number): Promise<void> {
    const files = await queue.awaitedFiles(lead, ageMs);
    for (const file of files) {
      if (await target.isOccupied(file.split(' ')[0] ?? '')) continue;
      const cases = await this.gather(lead, file);
      return cases.length > 0 && !this.stopping ? this.send(lead, target, cases) : undefined;
    }
    if (files.length > 0)
      throw new Failure('UPLOAD_NOT_COLLECTED', 'Changes wait for a file to leave BRIDGE_UPLOAD_DIR.');
    this.troubles.end(TROUBLE);
  }

  /** The records of one file. A donor who no longer belongs there gets a new verdict. */
  private async gather(lead: Lead, file: string): Promise<Case[]> {
    const donors = await queue.donorsAwaiting(lead, file, this.settings.BRIDGE_UPLOAD_MAX_RECORDS);
    const gathered: Case[] = [];
    for (let at = 0; at < donors.length && !this.stopping; at += CHUNK) {
      const others: Case[] = [];
      for (const one of await casesOf(lead, this.settings, this.mappings, donors.slice(at, at + CHUNK))) {
        (one.record && one.verdict.waitKey === file ? gathered : others).push(one);
      }
      await this.store(lead, others);
    }
    // Two cord units can have been imported with one GRID. The second waits for the next file.
    const grids = new Set<string>();
    return gathered.filter(({ record }) => !record?.grid || (!grids.has(record.grid) && grids.add(record.grid)));
  }

  private async send(lead: Lead, target: Target, cases: Case[]): Promise<void> {
    const { settings, mappings, troubles, log } = this;
    const { heading } = cases[0]?.record as Built;
    const [name, records] = [fileNameOf(heading), cases.map(({ record }) => (record as Built).xml)];
    const xml = Buffer.from(diffXml(heading, records, new Date(), mappings.profile.uploadHeader));
    const bytes = await encryptTo((await uploadMaterials(settings)).key, xml, name.replace(/gpg$/, 'xml'));
    const ids = cases.flatMap(({ entries }) => entries.map(({ id }) => id));
    const mayGo = await lead.transaction(async (sql) => {
      if ((await queue.lockUnfinished(sql, ids)).size < ids.length) return false;
      // If this replica dies now, the next one must count from the last moment at which the file can arrive.
      await Promise.all([queue.countUploadAttempt(sql, ids), markUploadEnd(sql, target.longestMs)]);
      return true;
    });
    if (!mayGo) return;
    try {
      await target.put(name, bytes);
    } catch (error) {
      const handling = error instanceof WmdaFault ? error.handling : 'retry';
      await markUploadEnd(lead, handling === 'retry' ? -settings.BRIDGE_UPLOAD_INTERVAL_MS : 0);
      if (handling !== 'rejected') throw error;
      const { code, cause } = summarise(error);
      const refused = cases.map((one) => held(one, code, `${cause} It refused the file ${name}: ask WMDA why.`));
      return this.store(lead, refused);
    }
    await markUploadEnd(lead, 0);
    const done = cases.map((one): Case => ({ ...one, verdict: { state: 'done', account: one.verdict.account } }));
    await this.store(lead, done);
    log.info({ file: name, records: records.length }, 'DIFF file sent');
    this.timer.succeeded();
    troubles.end(TROUBLE);
  }

  private failed(error: unknown): void {
    const { settings, troubles } = this;
    const failure = summarise(error);
    if (isStoreOutage(failure.code)) throw error;
    troubles.begin(TROUBLE, failure);
    if (failure.code === 'UPLOAD_NOT_COLLECTED') return;
    if (error instanceof WmdaFault) this.timer.failed(error);
    else this.timer.pause(settings.BRIDGE_RETRY_MAX_MS);
  }

  private async store(lead: Lead, cases: readonly Case[]): Promise<void> {
    const judged = cases.flatMap(({ entries, verdict }) => entries.map((entry) => ({ entry, verdict })));
    if (judged.length === 0) return;
    const owner = this.mappings.local.hubCode;
    await reportDamagedRows(
      lead,
      cases.flatMap(({ donor: { id, damaged } }) => (damaged ? { kind: 'donor' as const, owner, id } : [])),
    );
    const verdicts = judged.map(({ entry, verdict }) => ({ id: entry.id, ...verdict }));
    await lead.transaction((sql) => queue.recordChangeVerdicts(sql, verdicts));
    for (const { entry, verdict } of judged) {
      const { state, code, cause } = verdict;
      if (state === entry.state && code === entry.code) continue;
      logEntry(this.log, { ...entry, state, code, cause }, state === 'done' && !code ? 'delivered' : state);
    }
  }
}
