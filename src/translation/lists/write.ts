import { DAY_MS } from '../../common/durations';
import { isStop, type Outcome, outcomeOf } from '../core/outcome';
import { type TranslationContext, Translation } from '../core/translation';
import { fieldsOfDonorCb, learnDonor, pairsOfDonor } from '../directory/donor-facts';
import { type DonorRow, partnerDonor } from '../directory/donor-ids';
import { hubPatientOf } from '../directory/hub-patient';
import { startMissingSearches } from '../directory/wanted-searches';
import { dayOf } from '../fields/dates';
import type { DonorType } from '../fields/ids';
import type { Change } from '../fields/pairing';
import { Hold } from '../fields/stops';
import { donorForHub, withNamedHolder } from '../parties/partner-donor-block';
import { bringToWmda, savePatient } from '../parties/registration';
import type { News, InvalidRow } from './page';
import type { Match } from './row';

/** What a match list gives the hub, and the directory. */

const LARGEST_TOTAL = 99_999;
const NOUNS: Record<DonorType, string> = { adult: 'donors', cbu: 'cord units' };

function about(context: TranslationContext, patient: string): Translation {
  return Object.assign(new Translation(context), { messageIds: { patient } });
}

/** Gives the D_ID. */
function writeMatch(t: Translation, patient: string, type: DonorType, match: Match): string {
  const { connectId, holder } = match;
  const donor = partnerDonor(t, { type, connectId });
  const directoryRow = t.facts.directoryRow('donor', t.partner.hubCode, donor.id) as DonorRow;
  const fields = withNamedHolder(t, fieldsOfDonorCb(match.fields), patient, holder);
  // WMDA's copy can be a day old. A row that has changed is news, but a first one yields to recent results.
  const mayLag =
    !directoryRow.detail.blocks?.list && !!directoryRow.detail.fields && pairsOfDonor(t, directoryRow).length > 0;
  const version = { ...t.version, at: t.version.at - (mayLag ? DAY_MS : 0) };
  const listed = { ...directoryRow, detail: { ...directoryRow.detail, fromList: true } };
  learnDonor(t, listed, { fields, version, network: 'list' }, { patient });
  t.toHub('DONOR_CB', donorForHub(t, { patient, donor: donor.id }, type), { patient, donor });
  return donor.id;
}

/** One page's news as one delivery. Rows that cannot go are named in a WARNING, and hold the page's entry. */
export function writeNews(context: TranslationContext, patient: string, source: DonorType, news: News): Outcome {
  const t = about(context, patient);
  const invalid: InvalidRow[] = [...news.invalid];
  const [lines, dropped, changes] = [[] as string[], new Set<string>(), new Map<string, Change>()];
  for (const match of news.matches) {
    try {
      const id = writeMatch(t, patient, source, match);
      if (source === 'cbu' && id !== match.connectId) lines.push(`${id}: its bank calls it ${match.connectId}`);
      for (const line of [...match.additions.text, ...match.additions.remarkWords]) lines.push(`${id}: ${line}`);
      for (const name of match.dropped) dropped.add(name);
      for (const change of match.additions.changed) changes.set(change.field + change.how, change);
    } catch (stop) {
      if (!isStop(stop)) throw stop;
      invalid.push({ row: match.row, name: match.connectId, cause: stop.cause });
    }
  }
  t.additions.changed.push(...changes.values());
  t.notes.push(`${t.statements.length} ${NOUNS[source]} went as DONOR_CB`);
  if (lines.length > 0) t.textToHub(['More about the match list:', ...lines].join('\n'));
  if (invalid.length > 0) {
    const named = invalid.map(({ name, cause }) => `${name}: ${cause}`).join('; ');
    t.replyToHub('WARNING', 'PAT_STAT', `Left out of the match list: ${named}`);
    const causes = [...new Set(invalid.map(({ cause }) => cause))].slice(0, 5).join('; ');
    const remedy = 'The hub has been told, and gets each once the partner has mended it at WMDA';
    t.ending = new Hold(
      'LIST_ROW_UNFIT',
      `${invalid.length} of the page's rows gave no DONOR_CB: ${causes}. ${remedy}`,
    );
  }
  const outcome = outcomeOf(t);
  return dropped.size > 0 ? { ...outcome, account: { ...outcome.account, dropped: [...dropped] } } : outcome;
}

export interface Ending {
  /** With these, a MATCH_SUM is due. */
  totals?: Partial<Record<DonorType, number>>;
  failed: { source: DonorType; cause?: string }[];
  /** Searches that stopped short of the mapping's mismatches. */
  narrowed?: { source: DonorType; cause: string }[];
}

export function writeEnding(
  context: TranslationContext,
  patient: string,
  { totals, failed, narrowed = [] }: Ending,
): Outcome {
  const t = about(context, patient);
  if (failed.length > 0) {
    const what = failed.map(({ source }) => NOUNS[source]).join(' and ');
    t.replyToHub('WARNING', 'PAT_STAT', `The central search for ${what} failed: ${failed[0]?.cause}`);
    t.notes.push(`The search for ${what} failed: ${failed[0]?.cause}`);
  }
  for (const { source, cause } of narrowed)
    t.replyToHub('WARNING', 'PAT_STAT', `The search for ${NOUNS[source]} ended at ${cause}`);
  if (totals) {
    const [TOTAL_DR, TOTAL_CB] = [totals.adult, totals.cbu].map((total) =>
      total === undefined ? total : String(Math.min(total, LARGEST_TOTAL)),
    );
    t.toHub('MATCH_SUM', { MATCH_DATE: dayOf(context.now), TOTAL_DR, TOTAL_CB });
  }
  return outcomeOf(t);
}

/** Saving finds out whether WMDA still has the patient, and creates it again if not. */
export function registerAgain(context: TranslationContext, patient: string): Outcome {
  const t = about(context, patient);
  const directoryRow = t.facts.directoryRow('hubPatient', t.local.hubCode, patient);
  if (directoryRow?.detail.registration === 'saved') savePatient(t, directoryRow);
  t.notes.push('Search & Match may have erased the patient, who is registered again');
  return outcomeOf(t);
}

/** An operator's command, for a patient who was active before `search` moved. */
export function startSearches(context: TranslationContext, patient: string): Outcome {
  const t = about(context, patient);
  const directoryRow = hubPatientOf(t, patient);
  if (directoryRow && startMissingSearches(t, directoryRow) && !directoryRow.detail.denied)
    bringToWmda(t, directoryRow);
  return outcomeOf(t);
}
