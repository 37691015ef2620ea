import { isObject, type Json } from '../../common/json';
import { safeFileName } from '../../common/pdf';
import type { Attachment } from '../../match-connect/blocks';
import type { FieldRules } from '../../match-connect/field-rules';
import { textAt } from '../../match-connect/read-message';
import type { Inbound } from '../core/inbound';
import { generatedId } from '../fields/ids';
import { asText } from '../fields/field-account';
import { lostToText } from '../fields/pairing';
import { Refusal } from '../fields/stops';

const USUAL = { guid: 'attachmentGuid', description: 'attachmentDescription', fileName: 'fileName' } as const;
type Names = Record<keyof typeof USUAL, string>;

/** With an id, it takes 40 of a TXT_LINE's 60 characters. */
export const attachmentPath = (id: string): string => `/api/v1/attachments/${id}`;

export const attachmentId = (...seed: unknown[]): string => generatedId('A', 20, JSON.stringify(seed));

/** The pages do not say whether one attachment stands in a list or alone. */
function blocksOf(t: Inbound): Json[] {
  const prefix = 'attachment.';
  const listed = [t.from.take('attachment') ?? []].flat();
  const alone = t.from.all(prefix).map(({ name }) => [name.slice(prefix.length), t.from.take(name)]);
  return alone.length > 0 ? [...listed, Object.fromEntries(alone) as Json] : listed;
}

function download(t: Inbound, attachmentGuid: string, block: Json, names: Names): void {
  const { partner, messageIds } = t;
  const id = attachmentId(partner.hubCode, t.message.id ?? t.context.entry.id, attachmentGuid);
  const [given, description] = [textAt(block, names.fileName), textAt(block, names.description)];
  const fileName = safeFileName(given ?? '');
  if (given && given !== fileName) t.additions.changed.push({ field: 'attachment.fileName', how: 'made safe' });
  t.additions.text.push(`Attachment ${fileName}${description ? ` (${description.replace(/\s+/g, ' ')})` : ''} is at`);
  t.additions.text.push(attachmentPath(id));
  t.posts.push({
    queue: 'wmda',
    partner: partner.hubCode,
    type: 'attachment',
    // A file that is slow to come delays no message and no other file.
    lane: `attachment ${id}`,
    patient: messageIds.patient,
    donor: messageIds.donor?.id,
    refCode: messageIds.refCode,
    call: { name: 'download', path: t.profile.paths.downloadAttachment, file: { id, fileName, description } },
    body: { [names.guid]: attachmentGuid },
    afterDelivery: { download: { id, topic: messageIds } },
  });
}

/** The keys of an attachment block, as the profile spells them. */
export function attachmentNames(rules: FieldRules): Names {
  const name = (key: keyof Attachment): string => rules.of(`attachment.${key}`).name;
  return { guid: name(USUAL.guid), description: name(USUAL.description), fileName: name(USUAL.fileName) };
}

/** Has each attachment downloaded, and tells the hub where it is. Whatever else a block holds goes as text. */
export function noteAttachments(t: Inbound): void {
  if (t.ending instanceof Refusal) return;
  const spellings = [attachmentNames(t.rules(t.type)), USUAL];
  const seen = new Set<string>();
  for (const block of blocksOf(t)) {
    const names = spellings.find(({ guid }) => textAt(block, guid));
    const guid = names && textAt(block, names.guid);
    if (!names || !guid || !isObject(block)) {
      t.additions.text.push(`An attachment cannot be fetched, since it has no attachmentGuid: ${asText(block)}`);
      lostToText({ additions: t.additions, name: 'attachment' }, 'has no attachmentGuid');
      continue;
    }
    if (!seen.has(guid)) download(t, guid, block, names);
    seen.add(guid);
    const known = Object.values(names).map((name) => name.toLowerCase());
    for (const [key, value = null] of Object.entries(block)) {
      const carried = known.includes(key.trim().toLowerCase()) && typeof value !== 'object';
      if (!carried && value !== null) t.additions.text.push(`attachment.${key}: ${asText(value)}`);
    }
  }
}
