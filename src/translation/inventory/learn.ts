import { Failure } from '../../common/failure';
import type { Donor } from '../facts/records';
import { only, overlay } from '../parties/donor-table';
import type { Offer } from './offer';

/** One of the hub's donors in the directory. */
export interface DatedDonor {
  id: string;
  alias?: string;
  detail: Donor;
  /** When the hub last spoke of it, or the time of the snapshot that it came from. */
  at: Date;
}

/** Facts that do not go out of date, so that any snapshot may supply them. */
const LASTING = new Set(['D_BIRTH_DATE', 'CB_COLL_DATE', 'DON_POOL']);

function contradiction(cause: string): Failure {
  const remedy = "The directory stays as it is. Find out which is right in the registry's own system.";
  return new Failure('DONOR_CONTRADICTION', `${cause}. ${remedy}`);
}

export function isOutdated(offer: Offer, known: DatedDonor | undefined): boolean {
  return known?.detail.fields !== undefined && known.at > offer.at;
}

function factsAfter(offer: Offer, known: DatedDonor | undefined): Pick<DatedDonor, 'detail' | 'at'> {
  const { type, fields, statusFor, at } = offer;
  if (!known?.detail.fields) return { detail: { ...known?.detail, type, fields, statusFor }, at };
  const { detail } = known;
  const stored = known.detail.fields;
  const isLasting = (name: string): boolean => LASTING.has(name);
  if (isOutdated(offer, known)) {
    return { detail: { ...detail, fields: { ...only(fields, isLasting), ...stored } }, at: known.at };
  }
  // A deletion may say nothing but STATUS, and an open request still needs the donor's block.
  const merged = fields.D_STATUS === 'DE' ? overlay(stored, fields) : { ...only(stored, isLasting), ...fields };
  return { detail: { ...detail, fields: merged, statusFor }, at };
}

/** A working copy of the listings that a batch of records names. */
export class DonorBook {
  private readonly byId = new Map<string | undefined, DatedDonor>();
  private readonly byAlias = new Map<string | undefined, DatedDonor>();
  readonly changes = new Map<string, DatedDonor>();

  constructor(donors: readonly DatedDonor[]) {
    for (const donor of donors) this.enter(donor);
  }

  /** Gives what the directory had before. Throws if the offer contradicts that. */
  learn(offer: Offer): DatedDonor | undefined {
    const known = this.byAlias.get(offer.alias) ?? this.byId.get(offer.id);
    if (known && (known.alias || known.detail.fields) && known.detail.type !== offer.type) {
      throw contradiction('The directory knows this ID as another type of donor');
    }
    if (known && offer.id && known.id !== offer.id) throw contradiction('The directory has another D_ID for this GRID');
    if (known?.alias && offer.alias && known.alias !== offer.alias) {
      throw contradiction('The directory has another GRID for this ID');
    }
    const id = offer.id ?? known?.id;
    if (id === undefined) return undefined;
    const donor = { id, alias: offer.alias ?? known?.alias, ...factsAfter(offer, known) };
    if (known && JSON.stringify(donor) === JSON.stringify(known)) return known;
    this.enter(donor);
    this.changes.set(id, donor);
    return known;
  }

  private enter(donor: DatedDonor): void {
    this.byId.set(donor.id, donor);
    if (donor.alias) this.byAlias.set(donor.alias, donor);
  }
}
