import type { Local } from '../../config/mapping';
import { type Fields, gridChecksumOk, isGrid } from '../../emdis';
import type { Inbound } from '../core/inbound';
import type { Outbound } from '../core/outbound';
import type { Translation } from '../core/translation';
import { directoryKey } from '../facts/facts';
import type { Correlation, DirectoryRow } from '../facts/records';
import { IN_CAPITALS } from '../fields/carry';
import { type DonorIds, type DonorType, fitsFml, generatedId, ionsOf, ownerOf } from '../fields/ids';
import { Hold, Refusal } from '../fields/stops';

export type DonorRow = DirectoryRow<'donor'>;
export const D_ID_LENGTH = 17;
const OTHER_TYPE = 'donor.donorId is known as another type of donor';

export function contradiction(cause: string): Hold {
  return new Hold('DONOR_CONTRADICTION', cause);
}

function checkGrid(t: Translation, grid: string, name: string): void {
  if (!isGrid(grid)) throw new Refusal('FIELD_VALUE', `${name} is not a GRID of 19 characters`);
  if (gridChecksumOk(grid)) return;
  if (t.partner.strictGridChecksum) throw new Refusal('GRID_CHECKSUM', `${name} has wrong check digits`);
  t.notes.push(`${name} has wrong check digits`);
}

/** D_ID, or CB_ID where a message has only that. */
export function takeDonorId(t: Outbound): string | undefined {
  const [id, cordId] = [t.from.take('D_ID'), t.from.take('CB_ID')];
  if (id && cordId && id !== cordId) throw contradiction('D_ID and CB_ID differ');
  if (t.from.peek('GRID') === t.from.peek('D_GRID')) t.from.take('GRID');
  return id ?? cordId;
}

function statedType(type: string, { CB_ID, D_TYPE }: Fields): DonorType | undefined {
  if (CB_ID || D_TYPE === 'C' || type === 'CBR_REQ') return 'cbu';
  return D_TYPE === 'D' ? 'adult' : undefined;
}

/** Whether every id in a DONOR_CB is that of the request's donor. One that contradicts them is held in its turn. */
export function fitsDonorOf({ donor, detail }: Correlation, fields: Fields): boolean {
  const { D_ID = donor, CB_ID = donor, D_GRID = detail.connectDonorId } = fields;
  const type = statedType('DONOR_CB', fields) ?? detail.donorType;
  const fitsGrid = type === 'cbu' || D_GRID?.toUpperCase() === detail.connectDonorId;
  return D_ID === donor && CB_ID === donor && type === detail.donorType && fitsGrid;
}

/** The donor that the hub's statement names. The directory learns what is new about its ids. */
export function namedDonor(t: Outbound, owner: string): DonorRow {
  const id = takeDonorId(t) ?? t.need('D_ID');
  const known = t.facts.directoryRow('donor', owner, id);
  const stated = statedType(t.type, t.statement.fields);
  // A donor whom nothing has identified yet is an adult only by default.
  const knownType = known?.alias === undefined ? undefined : known.detail.type;
  if (stated && knownType && stated !== knownType) throw contradiction('D_ID is known as another type of donor');
  const type = stated ?? knownType ?? 'adult';
  const grid = type === 'adult' ? t.from.take('D_GRID')?.toUpperCase() : undefined;
  if (grid) checkGrid(t, grid, 'D_GRID');
  const alias = grid ?? known?.alias ?? (type === 'cbu' ? id : undefined);
  if (known?.alias && alias !== known.alias) throw contradiction('The directory has another GRID for this D_ID');
  const directoryRow: DonorRow = { kind: 'donor', owner, id, alias, detail: { ...known?.detail, type } };
  if (alias && !known?.alias) {
    if (t.facts.directoryRowByAlias('donor', owner, alias))
      throw contradiction('The directory has another D_ID for this GRID');
    t.facts.putDirectoryRow(directoryRow);
  }
  return directoryRow;
}

export function awaitDonorIds(t: Outbound, owner: string): DonorIds {
  const { id, alias, detail } = namedDonor(t, owner);
  const cause = 'D_GRID is missing, and the directory has no GRID for this D_ID';
  return {
    id,
    type: detail.type,
    connectId: alias ?? t.waitFor(directoryKey('donor', owner, id), 'GRID_UNKNOWN', cause, 'refuse'),
  };
}

export type ConnectDonor = Omit<DonorIds, 'id'>;

const LONG_FORM = [
  { type: 'adult', path: 'donor.grid' },
  { type: 'cbu', path: 'donor.cordId' },
] as const;

/** The donor that a partner's request or text names. */
export function connectDonor(t: Inbound): ConnectDonor {
  // The long form of the block says the type by the name of its id.
  const long = t.from.peek('donor.donorId') ? undefined : LONG_FORM.find(({ path }) => t.from.peek(path));
  const type = (t.id('donor.donorType') ?? long?.type ?? t.need('donor.donorType')).toLowerCase();
  if (long && long.type !== type) throw new Refusal('FIELD_VALUE', `${long.path} does not fit donor.donorType`);
  const path = long?.path ?? 'donor.donorId';
  const id = t.need(path);
  if (type === 'cbu') return { type, connectId: id };
  if (type === 'adcu')
    throw new Refusal('NO_COUNTERPART', 'donor.donorType is adcu, and EMDIS has no form for an ADCU');
  if (type !== 'adult') throw new Refusal('FIELD_VALUE', 'donor.donorType is neither adult nor cbu');
  checkGrid(t, id.toUpperCase(), path);
  if (id !== id.toUpperCase()) t.additions.changed.push({ field: path, how: IN_CAPITALS });
  return { type, connectId: id.toUpperCase() };
}

function listedDonor(t: Translation, owner: string, donor: ConnectDonor): DonorIds | undefined {
  const known = t.facts.directoryRowByAlias('donor', owner, donor.connectId);
  if (known && known.detail.type !== donor.type) throw contradiction(OTHER_TYPE);
  return known && { ...donor, id: known.id };
}

function learn(t: Translation, owner: string, id: string, donor: ConnectDonor): DonorIds {
  const known = t.facts.directoryRow('donor', owner, id);
  if (known?.alias) throw contradiction('The directory has another GRID for the D_ID that this one gives');
  if (known?.detail.fields && known.detail.type !== donor.type) throw contradiction(OTHER_TYPE);
  t.facts.putDirectoryRow({
    kind: 'donor',
    owner,
    id,
    alias: donor.connectId,
    detail: { ...known?.detail, type: donor.type },
  });
  return { ...donor, id };
}

export const DONOR_ID_RULES = ['as-is', 'strip-zeros'] as const;

/** The D_ID that a rule of `donorIdFromGrid` gives, if the GRID is one of the hub's own. */
export function idByRule(rule: (typeof DONOR_ID_RULES)[number], grid: string, local: Local): string | undefined {
  if (!ionsOf(local).includes(Number(grid.slice(0, 4)))) return undefined;
  const middle = grid.slice(4, 17);
  return local.hubCode + (rule === 'as-is' ? middle : middle.replace(/^0+(?=.)/, ''));
}

function isDisproved({ local, facts }: Translation): boolean {
  return !!local.donorIdFromGrid && facts.disprovedRules.find('disprovedRule', local.donorIdFromGrid).length > 0;
}

function derivedHubId(t: Translation, { type, connectId }: ConnectDonor): string | undefined {
  const { local, context } = t;
  if (type === 'cbu') {
    const foreign = (ownerOf(connectId, context.mappings) ?? local.hubCode) !== local.hubCode;
    return fitsFml(connectId, D_ID_LENGTH) && !foreign ? connectId : undefined;
  }
  if (!local.donorIdFromGrid || !gridChecksumOk(connectId) || isDisproved(t)) return undefined;
  return idByRule(local.donorIdFromGrid, connectId, local);
}

/** The hub's own donor: from the directory, else by the rule in `local.yaml`, else unknown. */
export function hubDonor(t: Translation, donor: ConnectDonor): DonorIds | undefined {
  const known = listedDonor(t, t.local.hubCode, donor);
  const derived = known ? undefined : derivedHubId(t, donor);
  return derived ? learn(t, t.local.hubCode, derived, donor) : known;
}

export function awaitHubDonor(t: Inbound, donor: ConnectDonor): DonorIds {
  const key = directoryKey('donor', t.local.hubCode, donor.connectId);
  const known = hubDonor(t, donor);
  if (known) return known;
  const why = isDisproved(t) ? ', and the imported inventory contradicts donorIdFromGrid' : '';
  return t.waitFor(key, 'DONOR_UNKNOWN', `The directory has no D_ID for donor.donorId${why}`, 'hold');
}

/** A partner's donor, under the D_ID that the hub already uses or else a new one. */
export function partnerDonor(t: Translation, donor: ConnectDonor): DonorIds {
  const owner = t.partner.hubCode;
  const known = listedDonor(t, owner, donor);
  if (known) return known;
  const derived = donor.type === 'cbu' ? donor.connectId : owner + donor.connectId.slice(4, 17);
  const taken = (id: string): boolean => t.facts.directoryRow('donor', owner, id)?.alias !== undefined;
  const usable = fitsFml(derived, D_ID_LENGTH) && (ownerOf(derived, t.context.mappings) ?? owner) === owner;
  const id = usable && !taken(derived) ? derived : generatedId(owner, D_ID_LENGTH, donor.connectId, taken);
  if (id !== derived)
    t.additions.changed.push({ field: 'donor.donorId', how: 'does not fit D_ID, which was generated' });
  return learn(t, owner, id, donor);
}
