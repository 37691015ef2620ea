import type { EcsMapping } from '../../config/ecs-mapping';
import type { Keys } from './keys';
import { nodemailer } from './libraries';
import { type Meta, writeMeta } from './meta';
import type { EcsNode } from './node';
import { clearSign, seal } from './seal';
import { type Series, writeSubject } from './subject';

export type Outgoing =
  /** `bytes` is one of `splitParts`. A document has one part. */
  { kind: Series; number: number; part: number; parts: number; bytes: Buffer } | { kind: 'meta'; meta: Meta };

const META_FORMS: Record<EcsMapping['meta'], (keys: Keys, text: string) => Promise<string> | string> = {
  clear: (_, text) => text,
  'clear-signed': clearSign,
  encrypted: (keys, text) => seal(keys, Buffer.from(text)),
};

/** One raw mail, signed anew at each call. Its lines are short ASCII, so they go unencoded, as Perl ECS needs them. */
export async function composeMail(node: EcsNode, outgoing: Outgoing): Promise<Buffer> {
  const { partner, hub, keys, options } = node;
  const body =
    outgoing.kind === 'meta' ? META_FORMS[options.meta](keys, writeMeta(outgoing.meta)) : seal(keys, outgoing.bytes);
  const composer = nodemailer().createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
  const { message } = await composer.sendMail({
    text: await body,
    from: node.address,
    to: node.hubAddress,
    subject: writeSubject({ ...outgoing, sender: partner }),
    headers: { 'x-emdis-hub-snd': partner, 'x-emdis-hub-rcv': hub },
    normalizeHeaderKey: (key: string) => (/^x-emdis/i.test(key) ? key.toLowerCase() : key),
  });
  return message as Buffer;
}
