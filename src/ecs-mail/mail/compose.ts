import { randomUUID } from 'node:crypto';
import type { EcsMapping } from '../../config/ecs-mapping';
import type { Keys } from './keys';
import { type Meta, writeMeta } from './meta';
import type { EcsNode } from './node';
import { clearSign, seal } from './seal';
import { writeSubject } from './subject';

export type Outgoing =
  /** `bytes` is one of `splitParts`. */
  { kind: 'message'; number: number; part: number; parts: number; bytes: Buffer } | { kind: 'meta'; meta: Meta };

const META_FORMS: Record<EcsMapping['meta'], (keys: Keys, text: string) => Promise<string> | string> = {
  clear: (_, text) => text,
  'clear-signed': clearSign,
  encrypted: (keys, text) => seal(keys, Buffer.from(text)),
};

/**
 * One raw mail, signed anew at each call. The body must stand in it unencoded, for a hub that hands the mail straight
 * to GnuPG, and nodemailer's composer turns any text over 128 KiB into quoted-printable.
 */
export async function composeMail(node: EcsNode, outgoing: Outgoing): Promise<Buffer> {
  const { name, hub, address, keys, options } = node;
  const body = await (outgoing.kind === 'meta'
    ? META_FORMS[options.meta](keys, writeMeta(outgoing.meta))
    : seal(keys, outgoing.bytes));
  const headers = [
    `From: ${address}`,
    `To: ${node.hubAddress}`,
    `Subject: ${writeSubject({ ...outgoing, sender: name }, options.subjectMark)}`,
    `Date: ${new Date().toUTCString().replace('GMT', '+0000')}`,
    `Message-ID: <${randomUUID()}@${address.split('@')[1]}>`,
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=us-ascii',
    'Content-Transfer-Encoding: 7bit',
    `x-emdis-hub-snd: ${name}`,
    `x-emdis-hub-rcv: ${hub}`,
  ];
  return Buffer.from([...headers, '', body].join('\n').replace(/\r?\n/g, '\r\n'));
}

/** Cuts at any byte, so the reader must join before it decodes. There is always at least one part. */
export function splitParts(bytes: Buffer, partBytes: number): Buffer[] {
  const length = Math.max(1, Math.ceil(bytes.length / partBytes));
  return Array.from({ length }, (_, at) => bytes.subarray(at * partBytes, (at + 1) * partBytes));
}
