import { X509Certificate } from 'node:crypto';
import { Failure } from '../../common/failure';
import { ConfigError, type Mistake } from '../../config/config-error';
import { inboxIdentity, type MailFolder, type MailServer, parseMailUrl } from '../../config/mail-server';
import type { Mappings } from '../../config/mapping';
import type { Settings } from '../../config/settings';
import type { EcsSettings } from '../../config/settings/ecs';
import type { ProxySettings } from '../../runtime/connections';
import { keyPolicy, type Keys, readKeyOf, unlock } from './keys';
import type { EcsNode } from './node';
import { NodeSources, readSettingFile, readSettingText } from './node-sources';
import { mailTokensOf } from './tokens';

type NodeSettings = EcsSettings & ProxySettings & Pick<Settings, 'BRIDGE_WAIT_MS'>;

function readCa(path: string | undefined, mistakes: Mistake[]): string | undefined {
  if (path === undefined) return undefined;
  try {
    const pem = readSettingText(path);
    new X509Certificate(pem);
    return pem;
  } catch (error) {
    const cause = error instanceof Failure ? error.message : 'It holds no certificate.';
    mistakes.push({ key: 'ECS_CA_FILE', cause, remedy: 'Name a file of PEM certificates.' });
    return undefined;
  }
}

async function serverOf(
  sources: NodeSources,
  use: 'smtp' | 'inbox',
  { ca, tokens }: Pick<MailServer, 'ca' | 'tokens'>,
): Promise<MailServer | MailFolder | undefined> {
  const [key, fileKey] = [`${use}Url`, `${use}PasswordFile`] as const;
  const server = await sources.take(key, parseMailUrl);
  const fromFile = await sources.secret(fileKey);
  if (server && (server.protocol === 'smtp') !== (use === 'smtp')) return sources.blame(key, 'It is not such a URL.');
  if (!server || server.protocol === 'file') return server;
  if (server.password && sources.partner.ecs[key])
    return sources.blame(
      key,
      'A mapping file must hold no password.',
      `Move it to a file, and set \`ecs.${fileKey}\`.`,
    );
  const password = fromFile ?? server.password;
  if (server.user && !password && tokens && !/[\r\n]/.test(server.user)) return { ...server, tokens, ca };
  if (server.tls !== 'optional' && (server.user ? !password : use === 'inbox' || password))
    return sources.blame(key, 'The user or the password is missing.');
  if (/[\r\n]/.test(`${server.user}${password}`)) return sources.blame(key, 'The user or password has a line break.');
  return { ...server, password, ca };
}

async function keysOf(sources: NodeSources, from: string, to: string, shared?: string): Promise<Keys | undefined> {
  const policy = keyPolicy(sources.partner.ecs.allowWeakKeys);
  const passphrase = (await sources.secret('passphraseFile')) ?? shared;
  const own = await sources.take('privateKeyFile', async (path) =>
    unlock(await readKeyOf(from, readSettingFile(path), policy), passphrase),
  );
  const hub = await sources.take('hubPublicKeyFile', (path) => readKeyOf(to, readSettingFile(path), policy));
  // Otherwise the node's own mail, sent back to it, would pass for the hub's.
  if (own && own.getFingerprint() === hub?.getFingerprint())
    return sources.blame('hubPublicKeyFile', "It is the node's own key.");
  return own && hub && { own, hub: hub.toPublic(), policy };
}

async function load(settings: NodeSettings, { local, partners }: Mappings): Promise<EcsNode[]> {
  const byMail = partners.filter(({ transport }) => transport === 'ecs');
  if (byMail.length === 0) return [];
  const mistakes: Mistake[] = [];
  const shared = { ca: readCa(settings.ECS_CA_FILE, mistakes), tokens: mailTokensOf(settings, mistakes) };
  const owners = new Map<string, string>();
  const nodes: EcsNode[] = [];
  for (const mapping of byMail) {
    const { hubCode: partner, ecs: options } = mapping;
    const sources = new NodeSources(mapping, settings, mistakes);
    const [address, hubAddress] = [await sources.take('address', String), await sources.take('hubAddress', String)];
    const [smtp, inbox] = [await serverOf(sources, 'smtp', shared), await serverOf(sources, 'inbox', shared)];
    // A subject names only the sender, so nothing else tells whose a mail from the hub is.
    const claims = [
      ['address', address?.toLowerCase()],
      ['inboxUrl', inbox && inboxIdentity(inbox)],
    ] as const;
    for (const [key, claim] of claims) {
      const owner = claim && owners.get(claim);
      if (owner)
        sources.blame(key, `Partner ${owner} has the same.`, `Give each its own, as \`ecs.${key}\` in its file.`);
      else if (claim) owners.set(claim, partner);
    }
    if (!address || !hubAddress) continue;
    const { keyAddress = address, hubKeyAddress = hubAddress } = options;
    const keys = await keysOf(sources, keyAddress, hubKeyAddress, settings.ECS_KEY_PASSPHRASE);
    if (!keys || !inbox || smtp?.protocol !== 'smtp') continue;
    const waitMs = settings.BRIDGE_WAIT_MS;
    const { nodeName: name = partner, hubNodeName: hub = local.hubCode } = options;
    nodes.push({ partner, name, hub, address, hubAddress, options, smtp, inbox, keys, waitMs });
  }
  if (mistakes.length > 0) throw new ConfigError(mistakes);
  return nodes;
}

const loaded = new WeakMap<NodeSettings, { mappings: Mappings; nodes: Promise<EcsNode[]> }>();

/** A node for each partner with `transport: ecs`, read once and without the network. Throws a `ConfigError`. */
export function loadEcsNodes(settings: NodeSettings, mappings: Mappings): Promise<EcsNode[]> {
  const known = loaded.get(settings);
  const nodes = known?.mappings === mappings ? known.nodes : load(settings, mappings);
  loaded.set(settings, { mappings, nodes });
  return nodes;
}
