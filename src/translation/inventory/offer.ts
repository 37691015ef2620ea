import { Failure } from '../../common/failure';
import type { Local, Mappings, Partner } from '../../config/mapping';
import { type Fields, gridChecksumOk, isGrid } from '../../emdis';
import type { InventoryRecord } from '../../inventory-xml/record';
import { DONOR_ID_RULES, idByRule } from '../directory/donor-ids';
import type { Version } from '../facts/version';
import { withHolder } from '../fields/donor-table';
import { type DonorType, fitsFml, ionsOf, ownerOf } from '../fields/ids';
import { invalid, inventoryFields, valueOf } from './donor-fields';
import type { Snapshot } from './snapshot';

/** What one record offers the directory. */
export interface Offer {
  /** The GRID or cord id, else the ID: what the record is stored under. */
  key: string;
  type: DonorType;
  /** D_ID. */
  id?: string;
  alias?: string;
  fields: Fields;
  version: Version;
  /** The rules of `donorIdFromGrid` that would give this donor another D_ID. */
  disproves: string[];
  notes: Failure[];
}

const LONGEST = { id: 25, emdisId: 17 };

const NOTES = {
  noId: new Failure('NO_ID', "The donor has no ID. Its D_ID must come from the hub's messages or donorIdFromGrid."),
  noGrid: new Failure('NO_GRID', 'The donor has no GRID, so no partner can name it. Export schema 2.2 or later.'),
  invalidId: new Failure('ID_UNFIT', 'ID is no D_ID, which has at most 17 plain characters. Only the record is kept.'),
  rule: new Failure(
    'ID_RULE_DISPROVED',
    'donorIdFromGrid gives another D_ID than this ID, so it is no longer applied. Remove it from local.yaml.',
  ),
  checksum: new Failure('GRID_CHECKSUM', 'GRID has wrong check digits. Check it at its source.'),
};

/** Donors move between registries and keep their GRID, and a hub lists for several pools: one sign of ours will do. */
function isForeign({ pool, lister }: Snapshot, grid: string | undefined, id = '', mappings: Mappings): boolean {
  const has = (registry: Local | Partner, ion: string | undefined): boolean => ionsOf(registry).includes(Number(ion));
  const { local, partners } = mappings;
  if (has(local, pool) || has(local, lister)) return false;
  if (partners.some((partner) => has(partner, pool))) return true;
  return (pool ?? lister) !== undefined && !has(local, grid?.slice(0, 4)) && ownerOf(id, mappings) !== local.hubCode;
}

/** Throws a `Failure` for a record that must stay out. */
export function offerOf(record: InventoryRecord, snapshot: Snapshot, mappings: Mappings): Offer {
  const { elements } = record;
  const adult = record.kind === 'donor';
  const id = valueOf(elements.ID, 'ID');
  const grid = adult ? valueOf(elements.GRID, 'GRID')?.toUpperCase() : undefined;
  const key = grid ?? id;
  if (!key || (adult && !grid && snapshot.needsGrid)) throw invalid(adult ? 'GRID' : 'ID', 'is missing');
  if (grid && !isGrid(grid)) throw invalid('GRID', 'is not a GRID of 19 characters');
  if (id && (id.length > LONGEST.id || /\p{Cc}/u.test(id)))
    throw invalid('ID', 'is not one line of 25 characters or less');
  if (isForeign(snapshot, grid, id, mappings)) {
    const remedy = 'If the pool is yours, add its ION to otherIons in local.yaml.';
    throw new Failure('INVENTORY_FOREIGN', `POOL and LISTING_ORGANIZATION are another registry's. ${remedy}`);
  }
  const notes: Failure[] = [];
  if (grid && !gridChecksumOk(grid)) {
    if (mappings.local.strictGridChecksum) throw NOTES.checksum;
    notes.push(NOTES.checksum);
  }
  const usable = id && fitsFml(id, LONGEST.emdisId) ? id : undefined;
  if (!usable) notes.push(id ? NOTES.invalidId : NOTES.noId);
  if (adult && !grid) notes.push(NOTES.noGrid);
  const fields = inventoryFields(record, snapshot.pool);
  const holder = fields.D_STATUS === 'RS' ? valueOf(elements.RSV_PAT, 'RSV_PAT') : undefined;
  const disproves =
    grid && id ? DONOR_ID_RULES.filter((rule) => (idByRule(rule, grid, mappings.local) ?? id) !== id) : [];
  if (disproves.some((rule) => rule === mappings.local.donorIdFromGrid)) notes.push(NOTES.rule);
  const alias = adult ? grid : id;
  return {
    key,
    type: adult ? 'adult' : 'cbu',
    id: usable,
    alias,
    fields: holder ? withHolder(fields, holder) : fields,
    version: { at: snapshot.at.getTime() },
    disproves,
    notes,
  };
}
