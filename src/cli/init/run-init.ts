import { randomBytes } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Failure } from '../../common/failure';
import { exists, ifRefused, makeSharedFolder, spoolFailure } from '../../common/files';
import { collectAnswers, type InitOptions, type Registry } from './answers';
import { firstRequest, localYaml, partnerYaml, type SetUp, settingsFile, systemdUnit } from './templates';

const SERVICE_USER = 'emdis-bridge';

/** By their paths in the set-up's folder. The settings file comes last, so a set-up that has it is whole. */
function filesOf(setUp: SetUp): Record<string, string> {
  const { local, partners, sandboxPort } = setUp;
  return {
    'mappings/local.yaml': localYaml(local),
    ...Object.fromEntries(partners.map((one) => [`mappings/partners/${one.hubCode}.yaml`, partnerYaml(one)])),
    'secrets/api-token': `${randomBytes(24).toString('hex')}\n`,
    'secrets/encryption-key': `${randomBytes(32).toString('base64')}\n`,
    'emdis-bridge.service': systemdUnit(setUp),
    ...(sandboxPort !== undefined && { 'first-request.msg': firstRequest(local, partners[0] as Registry) }),
    'bridge.env': settingsFile(setUp),
  };
}

async function write({ dir, spool, partners }: SetUp, files: Record<string, string>): Promise<void> {
  await mkdir(join(dir, 'data'), { recursive: true });
  await mkdir(join(dir, 'secrets'), { recursive: true, mode: 0o700 });
  for (const { hubCode } of partners)
    for (const side of ['to', 'from']) await makeSharedFolder(join(spool, `${side}_${hubCode}`));
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(dir, name)), { recursive: true });
    // A mail server's password may be added to the settings file.
    const mode = /^(secrets|bridge\.env)/.test(name) ? 0o600 : 0o644;
    await writeFile(join(dir, name), content, { flag: 'wx', mode, flush: true });
  }
}

function nextSteps({ dir, spool, partners, port, sandboxPort }: SetUp): string[] {
  const shell = (...parts: string[]): string => join(...parts).replace(/[^\w./-]/g, '\\$&');
  const partner = partners[0]?.hubCode;
  const steps =
    sandboxPort === undefined
      ? [
          "Fill in WMDA's settings in bridge.env. Then check the set-up, and start the gateway:",
          `  export BRIDGE_CONFIG=${shell(dir, 'bridge.env')}`,
          '  emdis-bridge doctor',
          '  emdis-bridge serve',
          'Keep a copy of secrets/encryption-key. docs/install.md says how to run it as a service.',
        ]
      : [
          'Start the sandbox and the gateway, send a made-up request, and read the answers:',
          `  export BRIDGE_CONFIG=${shell(dir, 'bridge.env')}`,
          '  emdis-bridge sandbox &',
          '  emdis-bridge serve &',
          `  cp ${shell(dir, 'first-request.msg')} ${shell(spool, `to_${partner}`)}/`,
          `  sleep 15; cat ${shell(spool, `from_${partner}`)}/*.msg`,
        ];
  return [...steps, `The console is at http://127.0.0.1:${port}/console, and its token in secrets/api-token.`];
}

export async function runInit(given: string, options: InitOptions, misuse: (cause: string) => never): Promise<void> {
  const dir = resolve(given);
  const setUp: SetUp = {
    ...(await collectAnswers(options, misuse)),
    dir,
    spool: resolve(options.spoolDir ?? join(dir, 'spool')),
    port: options.port,
    user: process.getuid?.() === 0 ? SERVICE_USER : userInfo().username,
  };
  const files = filesOf(setUp);
  const taken: string[] = [];
  for (const name of Object.keys(files)) if (await exists(join(dir, name)).catch(ifRefused)) taken.push(name);
  if (taken.length > 0)
    throw new Failure('SET_UP_NOT_WRITTEN', `Nothing was written, since ${dir} already has ${taken.join(', ')}.`);
  await write(setUp, files).catch((error: unknown) => {
    throw spoolFailure(error, 'SET_UP_NOT_WRITTEN', `The set-up cannot be written in ${dir}`);
  });
  console.log(
    [`Written in ${dir}:`, ...Object.keys(files).map((name) => `  ${name}`), '', ...nextSteps(setUp)].join('\n'),
  );
}
