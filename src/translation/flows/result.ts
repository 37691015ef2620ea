import type { JsonObject } from '../../common/json';
import { type Fields, fieldsOf } from '../../emdis';
import { byId, listingKey } from '../facts/facts';
import type { Correlation, Side } from '../facts/records';
import { carryIn } from '../fields/carry';
import { nomenclatureOf } from '../fields/hla';
import { Said } from '../fields/pairing';
import { Reading } from '../fields/reading';
import type { Inbound } from '../inbound';
import type { Outbound } from '../outbound';
import { reportResultChange } from '../parties/donor-changes';
import { DONOR_BLOCKS, DONOR_FIELDS, fieldsIn, only, overlay } from '../parties/donor-table';
import {
  buildDonorBlock,
  type DonorBlock,
  donorFieldsOf,
  reportDonor,
  storeDonor,
  storedDonor,
} from '../parties/hub-donor-block';
import { updatePair } from '../parties/pairs';
import { Refusal, Wait } from '../stops';
import { holdIncomplete, isFromItsSide, refuseInvalid, supersede, takeTurn } from './follow-up';
import type { FollowUpForm } from './form';

/** Results that carry a donor block in Match-Connect, and are followed by DONOR_CB in EMDIS. */

/** From the patient side it would rewrite the other registry's donor, so it is not merely out of turn. */
export function requireDonorSide(form: FollowUpForm, request: Correlation, from: Side): void {
  if (isFromItsSide(form, request, from)) return;
  throw new Refusal('WRONG_SIDE', 'It answers a request of its own sender: only the donor side can send it');
}

/** The DONOR_CBs that follow this result in the journal, with their entries' ids. */
function laterUpdates(t: Outbound, request: Correlation): { id: string; fields: Fields }[] {
  const { id, lane } = t.scene.entry;
  const updates = lane ? t.facts.donorUpdates.find('donorUpdates', lane, request.donor) : [];
  const { donorType, connectDonorId } = request.detail;
  return updates
    .filter((update) => Number(update.id) > Number(id))
    .sort(byId)
    .flatMap((update) => (update.statement ? { id: update.id, fields: update.statement.fields } : []))
    .filter(({ fields }) => donorType === 'cbu' || (fields.D_GRID ?? connectDonorId) === connectDonorId);
}

interface Found {
  block: DonorBlock;
  /** The DONOR_CB that it was built from. */
  update?: string;
}

function findDonor(t: Outbound, form: FollowUpForm, request: Correlation, implied: Fields): Found | undefined {
  const rules = t.rules(form.connect);
  const placed = fieldsIn(form.table.filter(({ paths }) => !rules.of(paths[0] as string).absent));
  const stated = only(t.statement.fields, (name) => DONOR_FIELDS.has(name));
  const nomenclature = placed.includes('HLA_NOM_VER') ? nomenclatureOf(t.statement.fields) : undefined;
  const build = (fields: Fields): DonorBlock => buildDonorBlock(t, request, fields, form.connect, nomenclature);
  const stored = storedDonor(t, request);
  // What the result has no field for rides in the block, and there the result has the last word.
  const riding = only(stated, (name) => !placed.includes(name));
  const found = laterUpdates(t, request).map(({ id, fields }) => ({
    update: id,
    block: build(overlay(donorFieldsOf(fields, stored), riding)),
  }));
  if (found.length > 0) return found.find(({ block }) => block.gaps.length === 0) ?? found.at(-1);
  if (!t.scene.entry.expired) return undefined;
  t.notes.push('No DONOR_CB came in time, so the donor block is the stored donor overlaid with the result');
  const isStored = Object.keys(stored).length > 0;
  return {
    block: build(overlay(stored, { ...stated, ...implied, ...(!isStored && { HLA_NOM_VER: nomenclature ?? '3' }) })),
  };
}

/**
 * Folds the hub's result and its DONOR_CB into one message. `implied` is what the result says about the donor's
 * status, in case no DONOR_CB comes. Returns the donor's fields if the result went whole.
 */
export function resultFromHub(
  t: Outbound,
  form: FollowUpForm,
  request: Correlation,
  message: JsonObject = {},
  implied: Fields = {},
): Fields | undefined {
  requireDonorSide(form, request, 'hub');
  const found = findDonor(t, form, request, implied);
  // The block's asides belong in the remark, which the table carries last.
  t.said.asides.push(...(found?.block.said.asides.splice(0) ?? []));
  Object.assign(message, t.citation());
  const own = t.carry(form.table, form.connect, message).filter(({ target }) => message[target ?? ''] === undefined);
  refuseInvalid(t, form, own);
  const gaps = [...own, ...(found?.block.gaps ?? [])];
  if (gaps.length > 0) {
    const donor = Object.entries(found?.update ? found.block.fields : {}).filter(([name]) => !t.from.peek(name));
    return void holdIncomplete(
      t,
      request,
      gaps,
      donor.map(([name, value]) => `${name}: ${value}`),
    );
  }
  if (!found) {
    const key = listingKey('donor', t.local.hubCode, request.donor);
    throw new Wait('AWAITING_DONOR_CB', 'The DONOR_CB that follows a result has not yet come', key);
  }
  const { block, update } = found;
  reportDonor(t, request, block);
  if (update) updatePair(t, request, { folded: update });
  else storeDonor(t, request, block.fields);
  // The DONOR_CB reports its own content in its turn.
  reportResultChange(t, request, { ...t.statement.fields, ...(!update && implied) });
  supersede(t);
  t.post(form.connect, { ...message, donor: block.json }, t.sequel({ closed: takeTurn(t, form, request, 'hub') }));
  return block.fields;
}

/** The fields of the EMDIS result that travelled in the donor block, since the result's own part has no place for them. */
function ridingFields(t: Inbound, form: FollowUpForm, request: Correlation): Record<string, string> {
  const rules = t.rules(form.connect);
  const ownHla = t.from.all('hla.').length > 0;
  const placed = form.table.filter(({ paths: [path = ''] }) =>
    path.startsWith('hla.') ? ownHla : !rules.of(path).absent,
  );
  const listed = fieldsOf(form.emdis);
  const riding = DONOR_BLOCKS[request.detail.donorType].filter(
    ({ fields: [field = ''] }) => listed?.has(field) && !fieldsIn(placed).includes(field),
  );
  const fields: Record<string, string> = {};
  // The block is accounted for when it becomes DONOR_CB.
  carryIn(riding, new Reading(t.message.values), fields, t.place(form.emdis, new Said()));
  return fields;
}

/** Writes a partner's result, and returns its fields if it went whole. The caller writes the DONOR_CB after it. */
export function resultFromPartner(t: Inbound, form: FollowUpForm, request: Correlation): Fields | undefined {
  requireDonorSide(form, request, 'partner');
  const fields = ridingFields(t, form, request);
  const gaps = t.carry(form.table, form.emdis, fields);
  if (gaps.length > 0) return void holdIncomplete(t, request, gaps);
  t.remembered.closed = takeTurn(t, form, request, 'partner');
  t.toHub(form.emdis, fields);
  return fields;
}
