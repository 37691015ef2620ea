import { type AddressInfo, isIPv6 } from 'node:net';
import { Exchange } from './exchange';
import { Faults } from './faults/faults';
import { Files } from './files';
import { basesOf, gatewaySettings } from './gateway-settings';
import { Login, RESOURCES } from './http/login';
import { buildServer } from './http/server';
import { wmda } from './http/wmda';
import { readJson, writeJson } from './json';
import { type Registry, type SandboxOptions, settingsFrom } from './options';
import { Partner } from './partner/partner';
import { Patients } from './patients';
import { invalid } from './refusal';
import type { Controls, Sandbox } from './sandbox';
import { Pool, poolControls } from './search/pool';
import { Searches } from './search/searches';
import { Uploads } from './uploads';

export type { Meta, Posted } from './exchange';
export type { Fault } from './faults/faults';
export type { Call, Hooks, Reply } from './http/call';
export { type Profile, PROFILES, type SandboxOptions } from './options';
export type { Patient } from './patients';
export { Refusal } from './refusal';
export type { Sandbox } from './sandbox';
export type { Search } from './search/searches';
export type { Upload } from './uploads';

/** The same as `env` will give, for a sandbox that has yet to be started on that port. */
export function settingsForSandbox(port: number, ion: number): Record<string, string> {
  const { host, profile, registries } = settingsFrom({ registries: [{ ion }] });
  return gatewaySettings(`http://${host}:${port}`, profile, registries[0] as Registry);
}

/** Starts a stand-in for WMDA's login, Connect API, Search & Match and Data Manager. All its state is in memory. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const settings = settingsFrom(options);
  const { host, port, registries, now } = settings;
  const login = new Login(settings);
  const [patients, pool, uploads] = [new Patients(settings), new Pool(settings), new Uploads(settings)];
  const searches = new Searches(settings, patients, pool);
  const faults = new Faults({ login, searches });
  const [exchange, files] = [new Exchange(settings, faults), new Files(settings)];
  const answering = registries.filter(({ answers }) => answers);
  const partners = new Map(answering.map(({ ion }) => [ion, new Partner(ion, exchange, files, pool, now)]));
  exchange.onDelivery = (delivery) => partners.get(delivery.receiver)?.receive(delivery);

  const bases = basesOf(settings.profile);

  function env(ion: number): Record<string, string> {
    const registry = registries.find((known) => known.ion === ion);
    if (!registry) throw invalid(`ion: ${ion} is not a registry of this sandbox`);
    return gatewaySettings(url, settings.profile, registry);
  }

  const controls: Controls = {
    posted: exchange.posted,
    patients: patients.all,
    searches: searches.all,
    pool: poolControls(pool),
    uploads: uploads.all,
    hooks: {},
    faults,
    env,
    uploadEnv: () => ({ WMDA_UPLOAD_URL: url + bases.upload, WMDA_UPLOAD_RESOURCE: RESOURCES.upload }),
    erasePatient: (wmdaId) => patients.erase(wmdaId),
    // Through text, as over HTTP: the caller can reuse its object without changing what was posted.
    send: (ion, path, body) => exchange.post(ion, path, readJson(writeJson(body))),
    inject: (ion, path, originalMessage, meta) => exchange.inject(ion, path, originalMessage, meta),
    unread: (ion, path) => {
      const ions = ion === undefined ? registries.map((registry) => registry.ion) : [ion];
      return ions.reduce((sum, each) => sum + exchange.inbox(each).unread(path), 0);
    },
  };

  const server = buildServer(
    bases,
    faults.around(wmda({ login, exchange, patients, files, searches, uploads })),
    controls,
  );
  await server.listen({ host, port });
  const url = `http://${isIPv6(host) ? `[${host}]` : host}:${(server.server.address() as AddressInfo).port}`;
  return { ...controls, url, close: () => server.close() };
}
