import { Failure } from '../../common/failure';
import type { FieldName } from '../../emdis';
import { LASTING, merge } from '../facts/merge';
import type { Donor } from '../facts/records';
import { isNewer } from '../facts/version';
import type { Offer } from './offer';

/** One of the hub's donors in the directory. */
export interface DatedDonor {
  id: string;
  alias?: string;
  detail: Donor;
}

function contradiction(cause: string): Failure {
  const remedy = "The directory stays as it is. Find out which is right in the registry's own system.";
  return new Failure('DONOR_CONTRADICTION', `${cause}. ${remedy}`);
}

export function isOutdated({ version }: Offer, known: DatedDonor | undefined): boolean {
  const stored = known?.detail;
  return [stored?.version, ...Object.values(stored?.versions ?? {})].some((one) => one && isNewer(one, version));
}

const isDated = (name: FieldName): boolean => !LASTING.has(name);

function detailAfter({ type, fields, version }: Offer, known: DatedDonor | undefined): Donor {
  // A deletion may say nothing but STATUS, and an open request still needs the donor's block.
  const { fact } = merge(known?.detail, { fields, version, replaces: fields.D_STATUS === 'DE' ? undefined : isDated });
  return { ...known?.detail, type, ...fact };
}

/** A working copy of the directory rows that a batch of records names. */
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
    const donor = { id, alias: offer.alias ?? known?.alias, detail: detailAfter(offer, known) };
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
