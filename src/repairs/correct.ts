import { encode } from 'iconv-lite';
import { decodeAs } from '../common/charset';
import { Failure } from '../common/failure';
import { choicesFor } from '../config/partners';
import { label } from '../database/encryption/stored-form';
import { MESSAGE_TYPES, readFml } from '../emdis';
import { sourceOf } from '../journal/entries';
import { rewriteEntry } from '../journal/journal';
import { laneKey } from '../translation/facts/lanes';
import { patientKey } from '../translation/parties/registration';
import { tellOfCorrection, whyNotCorrected } from '../translation/operator/correction';
import { fmlOptions, type HubSource, hubSource } from '../translation/sources/source';
import type { EntryToRepair } from './queries';
import type { Repair } from './repair';
import { retryEntries } from './retry';
import { whyNotRetry } from './rules';

const MOST_BYTES = 32 * 1024;
const STATEMENT_START = new RegExp(`\\b(${MESSAGE_TYPES.join('|')})\\s*[:/]`, 'gi');

const refused = (cause: string): Failure => new Failure('CORRECTION_REFUSED', cause.replace(/\.?$/, '.'));

/** Without its NULs, UTF-16 shows the same ASCII words as every other charset. */
const wordsOf = ({ content }: EntryToRepair): string => content.toString('latin1').replaceAll('\0', '');

/** A held statement of the hub's that could be retried once it is right. Bytes with several would lose all but one. */
export function isCorrectable(entry: EntryToRepair): boolean {
  const { queue, direction, state, code = '', context, content } = entry;
  if (queue !== 'translate' || direction !== 'outbound' || state !== 'held' || content.length > MOST_BYTES)
    return false;
  if (whyNotRetry({ ...entry, context: { ...context, broken: false } })) return false;
  return context.broken
    ? code.startsWith('FML_') && wordsOf(entry).match(STATEMENT_START)?.length === 1
    : !!context.encoding;
}

/** In the hub's own charset if that has every character, since the statement may go on to the old ECS as it is. */
function readCorrected({ mappings }: Repair, { context }: EntryToRepair, text: string): HubSource {
  const choices = choicesFor(mappings, context.folder);
  const encoded = encode(text, choices.charset);
  const bytes = decodeAs(encoded, choices.charset) === text ? encoded : Buffer.from(text);
  const [item, another] = readFml(bytes, fmlOptions(choices));
  if (!item || another) throw refused('Write exactly one statement, with a semicolon at its end');
  const source = hubSource(item, mappings, context.folder, context.modifiedAt);
  if (source.kind !== 'hub') throw refused(source.address.fault?.cause ?? 'It cannot be read');
  return source;
}

/** The entry keeps its id, and with it its place among the patient's messages. What it held before stays with it. */
export async function correct(repair: Repair, id: string, text: string): Promise<{ id: string }> {
  const { sql, batch, caller } = repair;
  const entry = await repair.entry(id);
  if (!isCorrectable(entry))
    throw refused("Only one of the hub's statements can be corrected, while it is held and could be retried");
  const original = sourceOf(entry, repair.mappings);
  const corrected = readCorrected(repair, entry, text.replaceAll('\r\n', '\n'));
  const warning = await repair.decide(
    () =>
      whyNotCorrected(original, wordsOf(entry), corrected) ??
      tellOfCorrection(original, corrected, repair.baseContext(entry)),
  );
  if (warning) batch.deliver(id, warning);

  const { broken, updates, corrections = [], ...kept } = entry.context;
  const before = {
    by: caller.name,
    at: batch.now.toISOString(),
    bytes: entry.content.toString('latin1'),
    encoding: kept.encoding,
  };
  const context = { ...kept, encoding: corrected.item.encoding, corrections: [...corrections, before] };
  await rewriteEntry(sql, { ...entry, content: corrected.item.bytes, context });
  const { type, partner, lane, patient, donor, refCode } = corrected.address;
  await sql.query(
    `UPDATE journal SET type = $2, partner = coalesce($3, partner), lane = $4, patient = $5, donor = $6, ref_code = $7
     WHERE id = $1`,
    [id, type, partner?.hubCode, ...[lane, patient, donor, refCode].map(label)],
  );
  // Unreadable bytes have stopped every patient whom they seemed to name.
  for (const stopped of updates ?? []) batch.wake(patientKey(repair.mappings, stopped));
  if (entry.lane) batch.wake(laneKey(entry.lane));
  const [obstacle] = (await retryEntries(repair, [await repair.entry(id)])).skipped;
  if (obstacle) throw new Failure(obstacle.code, obstacle.cause);
  await repair.audit('message.correct', { message: id });
  return { id };
}
