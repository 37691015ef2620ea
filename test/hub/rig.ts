import 'reflect-metadata';
import { join } from 'node:path';
import { pino } from 'pino';
import { z } from 'zod';
import { localSchema, type Mappings, partnerSchema } from '../../src/config/mapping';
import type { Settings } from '../../src/config/settings';
import { adapterSettings } from '../../src/config/settings/adapter';
import { hubSettings } from '../../src/config/settings/hub';
import { wmdaSettings } from '../../src/config/settings/wmda';
import { Runtime } from '../support/runtime';
import type { Worker } from '../../src/runtime/worker';
import { Database } from '../../src/database/database';
import { ENTRY_COLUMNS, type Entry, type EntryRow, toEntry } from '../../src/journal/journal';
import { onCleanUp, tempFolder } from '../support/cleanup';
import { freshDatabase } from '../support/database';

const { BRIDGE_RETRY_MS, BRIDGE_RETRY_MAX_MS } = wmdaSettings;
const SHAPE = z.object({ ...hubSettings, ...adapterSettings, BRIDGE_RETRY_MS, BRIDGE_RETRY_MAX_MS });

export interface Setup {
  env?: Record<string, string | undefined>;
  /** More of partner XB's mapping. */
  partner?: Record<string, string>;
  /** Without the sweep, only the file system's reports wake a worker. */
  sweep?: boolean;
}

/** A statement that differs from others by its REF_CODE. */
export const request = (refCode: string | number, partner = 'XB') =>
  `TYP_REQ: HUB_SND = "XA", HUB_RCV = "${partner}", P_ID = "XA1", D_ID = "${partner}1", REF_CODE = "${refCode}";`;

/** One database and one spool, on which workers can be started and stopped. */
export class Rig {
  readonly root = tempFolder();
  readonly logs: any[] = [];

  private constructor(readonly database: Database) {}

  static async create(): Promise<Rig> {
    const database = new Database(await freshDatabase());
    onCleanUp(() => database.close());
    return new Rig(database);
  }

  path(...names: string[]): string {
    return join(this.root, ...names);
  }

  runtime({ env, partner }: Setup = {}): Runtime {
    const settings = SHAPE.parse({ BRIDGE_SPOOL_DIR: this.root, ...env }) as Settings;
    const mappings = {
      local: localSchema.parse({ hubCode: 'XA', ion: '9991' }),
      partners: [
        partnerSchema.parse({ hubCode: 'XB', ion: '9992', ...partner }),
        partnerSchema.parse({ hubCode: 'XC', ion: '9993' }),
      ],
    } as unknown as Mappings;
    const log = pino({}, { write: (line) => this.logs.push(JSON.parse(line)) });
    return new Runtime(settings, mappings, this.database, log);
  }

  start(make: (runtime: Runtime) => Worker, setup: Setup = {}) {
    const runtime = this.runtime(setup);
    const worker = make(runtime);
    worker.onApplicationBootstrap();
    const sweep = setup.sweep === false ? undefined : setInterval(() => worker.wake(), 50);
    const stop = () => {
      clearInterval(sweep);
      return worker.beforeApplicationShutdown();
    };
    onCleanUp(stop);
    const troubles = async () => (await runtime.troubles.current()).map(({ subject, code }) => `${subject} ${code}`);
    return { stop, troubles };
  }

  async entries(): Promise<Entry[]> {
    return (await this.database.query<EntryRow>(`SELECT ${ENTRY_COLUMNS} FROM journal ORDER BY id`)).map(toEntry);
  }

  /** Each entry's REF_CODE or, if it is held, its code. */
  async journal(): Promise<(string | undefined)[]> {
    return (await this.entries()).map((entry) => (entry.state === 'held' ? entry.code : entry.refCode));
  }
}

/** Tests may run as root, whom permissions do not stop, so some refusals of the file system are played. */
export function systemError(code: string): Error {
  return Object.assign(new Error(code), { code, syscall: 'test' });
}
