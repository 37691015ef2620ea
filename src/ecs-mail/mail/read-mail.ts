import { createHash } from 'node:crypto';
import { Failure, type FailureSummary, summarise } from '../../common/failure';
import { armourBegins, findClearSigned, findPackets } from './armour';
import { type Meta, parseMeta } from './meta';
import { type ParsedMail, parseMail } from './mime';
import type { EcsNode } from './node';
import { type Numbered, parseSubject, type Subject } from './subject';
import { unseal, type Unsealed, verifyClearSigned } from './unseal';

export type OpenedMail =
  /** `digest` is the same for every replay of one body, and differs when the hub seals the text anew. */
  | { kind: 'content'; subject: Numbered; bytes: Buffer; digest: string }
  /** `digest` is set if it was signed. */
  | { kind: 'meta'; meta: Meta; digest?: string }
  /** `subject` is set if the mail claims to be the hub's, so that a good copy can be asked for. */
  | ({ kind: 'bad'; subject?: Subject } & FailureSummary);

/** `Auto-Submitted: auto-generated` is no sign, since that is what a hub's mail is. */
function isBounce({ header, from }: ParsedMail, hubAddress: string): boolean {
  if (/^multipart\/report/i.test(header('content-type')) || /^auto-replied/i.test(header('auto-submitted')))
    return true;
  if (header('x-failed-recipients') || header('x-autoreply') || header('x-autorespond')) return true;
  if (from === hubAddress.toLowerCase()) return false;
  return header('return-path') === '<>' || /^(mailer-daemon|postmaster)(@|$)/.test(from);
}

function subjectOf(node: EcsNode, mail: ParsedMail): Subject {
  if (isBounce(mail, node.hubAddress)) throw new Failure('ECS_BOUNCE', 'The mail is a bounce or an automatic reply.');
  const subject = parseSubject(mail.subject, node.options.subjectMark);
  if (!subject) throw new Failure('ECS_NOT_ECS', 'The mail has no ECS subject, or only quotes one.');
  if (subject.sender !== node.hub) throw new Failure('ECS_WRONG_NODE', `The subject's sender is not ${node.hub}.`);
  const receiver = mail.header('x-emdis-hub-rcv').toUpperCase();
  if (receiver && receiver !== node.name)
    throw new Failure('ECS_WRONG_NODE', `The mail's x-emdis-hub-rcv is not ${node.name}.`);
  return subject;
}

async function openBody(node: EcsNode, texts: string[], isMeta: boolean, maxBytes: number): Promise<Unsealed> {
  const packets = findPackets(texts);
  if (packets) return unseal(node, packets, maxBytes);
  const clearSigned = findClearSigned(texts);
  if (!clearSigned && armourBegins(texts)) throw new Failure('ECS_UNDECRYPTABLE', 'The armour is cut off.');
  if (!isMeta) throw new Failure('ECS_NOT_ENCRYPTED', 'The body holds no encrypted OpenPGP message.');
  return clearSigned ? verifyClearSigned(node, clearSigned) : { bytes: Buffer.from(texts.join('\n')) };
}

const withSubject = (digest: string, subject: Numbered): string =>
  createHash('sha256')
    .update(digest + JSON.stringify(subject))
    .digest('hex');

function classify(node: EcsNode, subject: Subject, { bytes, digest }: Unsealed): OpenedMail {
  const unsigned = new Failure('ECS_UNSIGNED', 'The body is not signed.');
  if (subject.kind === 'meta') {
    if (!digest && node.options.requireSignedMeta) throw unsigned;
    const meta = parseMeta(bytes.toString('latin1'));
    if (!meta) throw new Failure('ECS_META_UNREADABLE', 'The meta message has no known msg_type, or no seq_num.');
    return { kind: 'meta', meta, digest };
  }
  if (!digest) throw unsigned;
  // The subject is not signed, and such a body would use up the number of a real message.
  const start = bytes.toString('latin1', 0, 1024);
  if (/^msg_type=/i.test(start) && parseMeta(start))
    throw new Failure('ECS_MISLABELLED', 'The body is a meta message, but the subject has a number.');
  return { kind: 'content', subject, bytes, digest: node.options.sealsAnew ? digest : withSubject(digest, subject) };
}

/** Says what a mail is, and never fails for what it holds. `maxBytes` bounds the clear text. */
export async function readMail(
  node: EcsNode,
  { raw, truncated }: { raw: Buffer; truncated?: boolean },
  maxBytes: number,
): Promise<OpenedMail> {
  let subject: Subject | undefined;
  try {
    const mail = await parseMail(raw);
    if (!mail) throw new Failure('ECS_NOT_ECS', 'It cannot be read as a mail.');
    subject = subjectOf(node, mail);
    if (truncated) throw new Failure('ECS_TOO_LARGE', 'The mail is larger than the limit.');
    return classify(node, subject, await openBody(node, mail.texts, subject.kind === 'meta', maxBytes));
  } catch (error) {
    return { kind: 'bad', subject, ...summarise(error) };
  }
}
