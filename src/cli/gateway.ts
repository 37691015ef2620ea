import 'reflect-metadata';
import type { Logger } from 'pino';
import type { DataSource } from 'typeorm';
import { createApplication } from '../app/application';
import type { ErrorCode } from '../common/codes';
import type { Mappings } from '../config/mapping';
import type { Settings } from '../config/settings';
import { requireAdapter } from '../config/settings/adapter';
import { allTokens } from '../config/settings/tokens';
import { hasUploadTarget, uploadIsOn } from '../config/settings/upload';
import { Database } from '../database/database';
import { startEmbeddedPostgres } from '../database/embedded';
import { checkKeys } from '../database/encryption/keys-in-use';
import { openDataSource } from '../database/migrate';
import { loadEcsNodes } from '../ecs-mail/mail';
import { ENTITIES } from '../journal/entities';
import { Troubles } from '../runtime/troubles';
import { uploadMaterials } from '../upload/materials';
import { Closers } from './closers';
import { explainListening, requireFreePort } from './listening';
import { loadKeys } from './protection/keys';
import { databaseName } from './with-database';

const UNSUITABLE = 'DATABASE_UNSUITABLE' satisfies ErrorCode;

export interface Gateway {
  url: string;
  database: Database;
  dataSource: DataSource;
  /** Lets the workers finish what they have in hand, and only then closes Postgres. */
  stop(): Promise<void>;
}

export async function startGateway(settings: Settings, mappings: Mappings, log: Logger): Promise<Gateway> {
  const { HOST: host, PORT: port } = settings;
  requireAdapter(settings, mappings);
  if (uploadIsOn(settings)) await uploadMaterials(settings);
  await loadEcsNodes(settings, mappings);
  await requireFreePort(host, port);
  loadKeys(settings);
  const databaseInUse = databaseName(settings);
  const closers = new Closers();
  let shortage: string | undefined;
  try {
    const databaseUrl = settings.DATABASE_URL ?? (await embeddedUrl(settings.BRIDGE_DATA_DIR, closers));
    const dataSource = await openDataSource(databaseUrl, settings.BRIDGE_DATABASE_TIMEOUT_MS, ENTITIES, (flaw) => {
      log.warn({ code: UNSUITABLE, cause: flaw.cause }, 'the database is not as it should be');
      if (flaw.stopsWork) shortage = flaw.cause;
    });
    closers.add(() => dataSource.destroy());
    const database = new Database(databaseUrl, settings.BRIDGE_DATABASE_TIMEOUT_MS);
    closers.add(() => database.close());
    await checkKeys(database);
    const application = await createApplication({ settings, mappings, log, database, dataSource });
    closers.add(() => application.close());
    const troubles = application.get(Troubles);
    if (shortage) troubles.begin('connections', { code: UNSUITABLE, cause: shortage });
    else troubles.end('connections');
    await application.listen(port, host).catch((error: unknown) => {
      throw explainListening(error, `${host}:${port}`, 'Set PORT or HOST to another value.');
    });

    const url = await application.getUrl();
    const partners = mappings.partners.map(({ hubCode }) => hubCode);
    const protection = { encrypted: !!settings.BRIDGE_ENCRYPTION_KEY, retentionDays: settings.BRIDGE_RETENTION_DAYS };
    log.info(
      {
        url,
        database: databaseInUse,
        hub: mappings.local.hubCode,
        partners,
        profile: mappings.profile.name,
        ...protection,
      },
      'gateway started',
    );
    if (allTokens(settings).length === 0)
      log.warn('the API is closed, as neither BRIDGE_API_TOKEN nor BRIDGE_API_TOKENS is set');
    if (hasUploadTarget(settings) && !uploadIsOn(settings))
      log.warn('the DIFF upload is off, as WMDA_UPLOAD_PUBLIC_KEY_FILE is not set');
    if (settings.BRIDGE_ADAPTER_COMMAND && mappings.partners.every(({ transport }) => transport !== 'adapter'))
      log.warn('BRIDGE_ADAPTER_COMMAND is not used, as no partner has `transport: adapter`');
    for (const { hubCode: partner, transport, keepOnEmdis } of mappings.partners) {
      if (transport === 'http' && allTokens(settings).every(({ role }) => role === 'viewer'))
        log.warn({ partner }, 'no token lets the hub fetch its messages: add one of role hub to BRIDGE_API_TOKENS');
      if (keepOnEmdis.length > 0 && !settings.BRIDGE_LEGACY_SPOOL_DIR)
        log.warn({ partner }, 'what stays on EMDIS will wait, as BRIDGE_LEGACY_SPOOL_DIR is not set');
    }
    return { url, database, dataSource, stop: () => drain(closers, log) };
  } catch (error) {
    await closers.close();
    throw error;
  }
}

async function embeddedUrl(dataDir: string, closers: Closers): Promise<string> {
  const postgres = await startEmbeddedPostgres(dataDir);
  closers.add(() => postgres.stop());
  return postgres.url;
}

async function drain(closers: Closers, log: Logger): Promise<void> {
  log.info('gateway stopping');
  await closers.close();
  log.info('gateway stopped');
}
