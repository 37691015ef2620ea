import { type FieldName, type Fields, type FieldsInWork, fieldsOf, namesOf, only } from '../../emdis';
import type { MessageDraft, Path } from '../../match-connect/messages';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import { fieldsOfDonorCb, fieldsOfResult, hubDonorOf, isInDonorCb, storedDonor } from '../directory/donor-facts';
import { fitsDonorOf } from '../directory/donor-ids';
import { pairOf, updatePair } from '../directory/reservations';
import { donorAt, knownTo, startTelling } from '../directory/told';
import { directoryKey } from '../facts/facts';
import { merge, overlay, type Report } from '../facts/merge';
import { byId, type Correlation, type Side } from '../facts/records';
import type { Version } from '../facts/version';
import { completedBloodGroup } from '../fields/blood-group';
import { carryIn, carryOut, type Gap } from '../fields/carry';
import { DONOR_BLOCKS, fieldsIn, watched } from '../fields/donor-table';
import { FieldAccount } from '../fields/field-account';
import { hla, nomenclatureOf } from '../fields/hla';
import { Additions } from '../fields/pairing';
import { Refusal, Wait } from '../fields/stops';
import { learnHubDonor, reportChange } from '../parties/hub-donor';
import { buildDonorBlock, reportDonor } from '../parties/hub-donor-block';
import { addNewerValues, learnPartnerDonor, newestValues, partnersResult } from '../parties/partner-donor-block';
import type { FollowUpDefinition } from './definition';
import { holdIncomplete, isFromItsSide, refuseInvalid, supersede, advanceRequest } from './follow-up';

/** Results that carry a donor block in Match-Connect, and are followed by DONOR_CB in EMDIS. */

/** From the patient side it would rewrite the other registry's donor, so it is not merely out of turn. */
export function requireDonorSide(definition: FollowUpDefinition, request: Correlation, from: Side): void {
  if (isFromItsSide(definition, request, from)) return;
  throw new Refusal('WRONG_SIDE', 'It answers a request of its own sender: only the donor side can send it');
}

/** The DONOR_CBs that follow this result in the journal. */
function laterUpdates(t: Outbound, request: Correlation): { id: string; fields: Fields; version: Version }[] {
  const { id, lane } = t.context.entry;
  const updates = lane ? t.facts.donorUpdates.find('donorUpdates', lane, request.donor) : [];
  return updates
    .filter((update) => Number(update.id) > Number(id))
    .sort(byId)
    .flatMap(({ statement, ...update }) => (statement ? { ...update, fields: statement.fields } : []))
    .filter(({ fields }) => fitsDonorOf(request, fields));
}

/** What the donor block is to be built from. */
interface Found {
  report: Report;
  gaps: Gap[];
  /** The DONOR_CB among them. */
  update?: string;
}

const DONOR_HLA = new Set<FieldName>(['HLA_NOM_VER', ...fieldsIn(hla('D_'))]);

/**
 * Lays the result and its DONOR_CB together. Gives nothing while the DONOR_CB may still come, which then wakes the result
 * in `turn.ts`. Once the time is up, the stored donor stands in for it.
 */
function findDonor(
  t: Outbound,
  definition: FollowUpDefinition,
  request: Correlation,
  implied: Fields,
): Found | undefined {
  const rules = t.rules(definition.connect);
  const placed = fieldsIn(definition.table.filter(({ paths }) => !rules.of(paths[0] as Path).absent));
  const stated = fieldsOfResult(t.statement.fields);
  const nomenclature = placed.includes('HLA_NOM_VER') ? nomenclatureOf(t.statement.fields) : undefined;
  const attempt = (report: Report, update?: string): Found => {
    const { fields } = merge(hubDonorOf(t, request).detail, report).fact;
    return { report, update, gaps: buildDonorBlock(t, request, fields, definition.connect, nomenclature).gaps };
  };
  const found = laterUpdates(t, request).map(({ id, fields, version }) => {
    const whole = fieldsOfDonorCb(fields);
    const usable = only(stated, (name) => !DONOR_HLA.has(name) || nomenclatureOf(stated) === nomenclatureOf(whole));
    // What the result has no field for rides in the block, and there the result has the last word.
    const riding = { ...only(usable, (name) => !placed.includes(name)) };
    if (riding.D_ABO ?? riding.D_RHESUS) Object.assign(riding, completedBloodGroup(riding, whole));
    const together = overlay(overlay(usable, whole), { ...riding, ...only(whole, (name) => name === 'HLA_NOM_VER') });
    return attempt({ fields: together, version, replaces: isInDonorCb }, id);
  });
  if (found.length > 0) return found.find(({ gaps }) => gaps.length === 0) ?? found.at(-1);
  const hasCome = Number(pairOf(t, request).updated ?? 0) > Number(t.context.entry.id);
  if (!hasCome && !t.context.entry.expired) return undefined;
  if (!hasCome)
    t.notes.push('No DONOR_CB came in time, so the donor block is the stored donor overlaid with the result');
  return attempt({ fields: { ...stated, ...implied }, version: t.version });
}

function addWhatIsNewer(t: Outbound, stored: Fields, stated: Fields): void {
  const names = namesOf(stated).filter((name) => stored[name] !== stated[name]);
  t.additions.text.push(...newestValues(stored, names));
}

/** A result is never kept back: it goes as text, and counts for the directory and the upload all the same. */
function resultAsText(t: Outbound, request: Correlation, gaps: Gap[], found: Found | undefined): void {
  const stated = fieldsOfResult(t.statement.fields);
  const own = { patient: request.patient, request, tellsOwn: true };
  const overtaken = learnHubDonor(t, hubDonorOf(t, request), { fields: stated, version: t.version }, own);
  const donor = only(found?.update ? found.report.fields : {}, (name) => !t.from.peek(name));
  holdIncomplete(
    t,
    request,
    gaps,
    Object.entries(donor).map(([name, value]) => `${name}: ${value}`),
  );
  if (overtaken) addWhatIsNewer(t, storedDonor(t, request), stated);
  const subject = donorAt('connect', request);
  t.tellsAsText = [
    startTelling(t, subject, { ...knownTo(t, subject), ...watched(stated), ...(!overtaken && watched(donor)) }),
  ];
}

export interface ResultOptions {
  message?: MessageDraft;
  /** What the result says about the donor's status, in case no DONOR_CB comes. */
  implied?: Fields;
  /** It answers a reservation request. A yes is taken after the donor's status, as of this version. */
  answer?: { confirmed: boolean; take(version: Version): void };
}

/** Folds the hub's result and its DONOR_CB into one message. */
export function resultFromHub(
  t: Outbound,
  definition: FollowUpDefinition,
  request: Correlation,
  options: ResultOptions = {},
): void {
  const { message = {}, implied = {}, answer } = options;
  requireDonorSide(definition, request, 'hub');
  const found = findDonor(t, definition, request, implied);
  const stated = fieldsOfResult(t.statement.fields);
  const own = carryOut(
    definition.table,
    FieldAccount.of(t.statement.fields),
    {},
    t.rules(definition.connect),
    t.messageContext(t.type, new Additions()),
  ).filter(({ target }) => message[target as keyof MessageDraft] === undefined);
  refuseInvalid(t, definition, own);
  // The DONOR_CB reports its own content in its turn.
  const change = {
    ...stated,
    ...only(t.statement.fields, (name) => name === 'CB_CT_SMPL_TYPE'),
    ...(!found?.update && implied),
  };
  const directoryRow = hubDonorOf(t, request);
  if (Object.keys(change).length > 0) reportChange(t, directoryRow, request.patient, change);
  const gaps = [...own, ...(found?.gaps ?? [])];
  if (gaps.length > 0) {
    resultAsText(t, request, gaps, found);
    return answer?.take(found?.report.version ?? t.version);
  }
  if (!found) {
    const key = directoryKey('donor', t.local.hubCode, request.donor);
    throw new Wait('AWAITING_DONOR_CB', 'The DONOR_CB that follows a result has not yet come', key);
  }
  const overtaken = merge(directoryRow.detail, { fields: stated, version: found.report.version }).overtaken;
  learnHubDonor(t, directoryRow, found.report, { patient: request.patient, request, tellsOwn: true });
  answer?.take(found.report.version);
  if (found.update) updatePair(t, request, { folded: found.update });
  const fields = storedDonor(t, request);
  const block = buildDonorBlock(t, request, fields, definition.connect, nomenclatureOf(fields));
  // The block's own words belong in the remark, which the table carries last.
  t.additions.remarkWords.push(...block.additions.remarkWords.splice(0));
  t.carry(definition.table, definition.connect, Object.assign(message, t.citation()));
  const afterDelivery = reportDonor(t, request, block, !!answer);
  if (answer?.confirmed) afterDelivery.reservation = { does: 'confirm', version: t.version };
  if (overtaken) addWhatIsNewer(t, fields, stated);
  supersede(t);
  const posted = advanceRequest(t, definition, request, 'hub', !answer && !overtaken);
  t.post(
    definition.connect,
    { ...message, donor: block.json },
    { ...t.afterDelivery(posted), ...afterDelivery, stated: answer ? undefined : stated },
  );
}

/** The fields of the EMDIS result that travelled in the donor block, since the result's own part has no place for them. */
function ridingFields(t: Inbound, definition: FollowUpDefinition, request: Correlation): FieldsInWork {
  const rules = t.rules(definition.connect);
  const ownHla = t.from.all('hla.').length > 0;
  const placed = definition.table.filter(({ paths }) =>
    paths[0]?.startsWith('hla.') ? ownHla : !rules.of(paths[0] as Path).absent,
  );
  const listed = fieldsOf(definition.emdis);
  const riding = DONOR_BLOCKS[request.detail.donorType].filter(
    ({ fields: [field] }) => field && listed?.has(field) && !fieldsIn(placed).includes(field),
  );
  const fields: FieldsInWork = {};
  // The block is accounted for when it becomes DONOR_CB.
  carryIn(riding, new FieldAccount(t.message.values), fields, t.messageContext(definition.emdis, new Additions()));
  return fields;
}

/** Writes a partner's result, and returns its fields if it went whole. The caller writes the DONOR_CB after it. */
export function resultFromPartner(
  t: Inbound,
  definition: FollowUpDefinition,
  request: Correlation,
): Fields | undefined {
  requireDonorSide(definition, request, 'partner');
  const fields = ridingFields(t, definition, request);
  const gaps = t.carry(definition.table, definition.emdis, fields);
  if (gaps.length > 0) {
    learnPartnerDonor(t, request, new FieldAccount(t.message.values), fields);
    holdIncomplete(t, request, gaps);
    return void addNewerValues(t, request);
  }
  const stored = t.facts.directoryRow('donor', t.partner.hubCode, request.donor)?.detail;
  const { overtaken } = merge(stored, partnersResult(t, fields));
  Object.assign(t.remembered, advanceRequest(t, definition, request, 'partner', !fields.CONFIRM && !overtaken));
  t.toHub(definition.emdis, fields);
  // The DONOR_CB behind it has no field for most markers.
  if (overtaken) addNewerValues(t, request);
  return fields;
}
