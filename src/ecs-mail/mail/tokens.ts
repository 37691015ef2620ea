import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { request } from 'undici';
import { z } from 'zod';
import { errorCode } from '../../common/error-code';
import { Failure } from '../../common/failure';
import type { Mistake } from '../../config/config-error';
import type { MailTokens } from '../../config/mail-server';
import type { EcsSettings } from '../../config/settings/ecs';
import { commandEnvironment } from '../../hub/adapter/command';
import { Connections, type ProxySettings } from '../../runtime/connections';
import { loginErrorOf } from '../../wmda/client/reply';
import { TIMEOUT_MS } from './connection';

type TokenSettings = EcsSettings & ProxySettings;

const token = z
  .string()
  .trim()
  .regex(/^[!-~]+$/);
const grant = z.object({ access_token: token, expires_in: z.coerce.number().catch(3600) });

/** The share of a token's life for which it is used. */
const USED_FOR = 0.8;

const noToken = (cause: string): Failure => new Failure('ECS_NO_TOKEN', cause);

/** The program runs for each login, since only it knows how long its token lasts. Its errors may quote a secret. */
function fromCommand(program: string): MailTokens {
  return {
    async get(user) {
      const options = { env: commandEnvironment(), timeout: TIMEOUT_MS, killSignal: 'SIGKILL' } as const;
      const { stdout } = await promisify(execFile)(resolve(program), [user], options).catch((error: unknown) => {
        const { code } = error as { code?: string | number };
        throw noToken(`ECS_OAUTH_COMMAND has failed (${code ?? 'it took too long'}).`);
      });
      const { data } = token.safeParse(stdout);
      if (!data) throw noToken('ECS_OAUTH_COMMAND has printed something other than one token.');
      return data;
    },
    forget: () => undefined,
  };
}

async function askEndpoint(url: URL, settings: TokenSettings): Promise<z.output<typeof grant>> {
  const { ECS_OAUTH_CLIENT_ID = '', ECS_OAUTH_CLIENT_SECRET = '', ECS_OAUTH_SCOPE: scope } = settings;
  const form = {
    grant_type: 'client_credentials',
    client_id: ECS_OAUTH_CLIENT_ID,
    client_secret: ECS_OAUTH_CLIENT_SECRET,
  };
  const connections = new Connections(settings, { maxResponseSize: 2 ** 20 });
  try {
    const { statusCode: status, body } = await request(url, {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams({ ...form, ...(scope && { scope }) }).toString(),
      dispatcher: connections.to(url),
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (status < 300) return grant.parse(await body.json());
    const codes = loginErrorOf({ status, body: Buffer.from(await body.arrayBuffer()) });
    throw noToken(`ECS_OAUTH_TOKEN_URL answered with HTTP ${status}${codes}.`);
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw noToken(`ECS_OAUTH_TOKEN_URL has given no token (${errorCode(error) ?? (error as Error).name}).`);
  } finally {
    await connections.close();
  }
}

function fromEndpoint(url: URL, settings: TokenSettings): MailTokens {
  let current: { value: string; usedUntil: number } | undefined;
  return {
    async get() {
      const now = performance.now();
      if (current && now < current.usedUntil) return current.value;
      const { access_token: value, expires_in: seconds } = await askEndpoint(url, settings);
      current = { value, usedUntil: now + seconds * 1000 * USED_FOR };
      return value;
    },
    forget: () => (current = undefined),
  };
}

/** Unset if no login by OAuth is set up. */
export function mailTokensOf(settings: TokenSettings, mistakes: Mistake[]): MailTokens | undefined {
  const { ECS_OAUTH_TOKEN_URL: url, ECS_OAUTH_COMMAND: program } = settings;
  if (!url) return program ? fromCommand(program) : undefined;
  if (program)
    mistakes.push({
      key: 'ECS_OAUTH_COMMAND',
      cause: 'ECS_OAUTH_TOKEN_URL is set too.',
      remedy: 'Set only one of the two.',
    });
  for (const key of ['ECS_OAUTH_CLIENT_ID', 'ECS_OAUTH_CLIENT_SECRET'] as const) {
    if (!settings[key])
      mistakes.push({ key, cause: 'It is not set.', remedy: 'Set it, as ECS_OAUTH_TOKEN_URL needs it.' });
  }
  return fromEndpoint(new URL(url), settings);
}
