import { randomBytes } from 'node:crypto';
import type { Settings } from '../options';
import { Refusal } from '../refusal';
import { type Call, hasType, json, type Reply } from './call';

export const RESOURCES = { connect: 'urn:sandbox:connect', search: 'urn:sandbox:search', upload: 'urn:sandbox:upload' };

interface Grant {
  ion: number;
  resource: string;
  expiresAt: number;
}

function oauthError(status: number, error: string, description: string): Reply {
  return json({ error, error_description: description }, status);
}

/** OAuth2 client credentials, with a token for each resource. */
export class Login {
  private readonly grants = new Map<string, Grant>();

  constructor(private readonly settings: Settings) {}

  issue(call: Call): Reply {
    if (!hasType(call, 'application/x-www-form-urlencoded')) return oauthError(400, 'invalid_request', 'Post a form.');
    const form = new URLSearchParams(call.body.toString());
    const missing = ['grant_type', 'client_id', 'client_secret', 'resource'].find((name) => !form.get(name));
    if (missing) return oauthError(400, 'invalid_request', `The form lacks ${missing}.`);
    if (form.get('grant_type') !== 'client_credentials') {
      return oauthError(400, 'unsupported_grant_type', 'The grant_type must be client_credentials.');
    }
    const { registries, tokenSeconds, now } = this.settings;
    const registry = registries.find(({ clientId }) => clientId === form.get('client_id'));
    if (registry?.clientSecret !== form.get('client_secret')) {
      return oauthError(401, 'invalid_client', 'The client_id or client_secret is wrong.');
    }
    const [token, resource] = [randomBytes(24).toString('base64url'), form.get('resource') ?? ''];
    this.forgetExpired();
    this.grants.set(token, { ion: registry.ion, resource, expiresAt: now() + tokenSeconds * 1000 });
    return json({ token_type: 'Bearer', expires_in: String(tokenSeconds), resource, access_token: token });
  }

  /** The ION of the caller. */
  identify({ headers }: Call, resource: string): number {
    const grant = this.grants.get(/^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '');
    if (!grant || this.settings.now() >= grant.expiresAt)
      throw new Refusal(401, 'The token is missing, unknown or expired.');
    if (grant.resource !== resource) throw new Refusal(403, 'The token is for another resource.');
    return grant.ion;
  }

  expireAll(): void {
    this.grants.clear();
  }

  private forgetExpired(): void {
    for (const [token, { expiresAt }] of this.grants) {
      if (this.settings.now() < expiresAt) break;
      this.grants.delete(token);
    }
  }
}
