import type { FieldName } from '../../emdis';
import { bloodGroup } from '../fields/blood-group';
import { coded, exact, integer, scalar, yesNo } from '../fields/codecs';
import { birthDate, date } from '../fields/dates';
import { DONOR_BLOCKS } from '../fields/donor-table';
import type { DonorType } from '../fields/ids';
import { changed, type Codec, type FieldContext, pair, type Pairing, under } from '../fields/pairing';
import { InvalidValue } from '../fields/stops';

function amountOf(text: string): number {
  if (!/^\d+(\.\d+)?(e[+-]?\d{1,2})?$/i.test(text)) throw new InvalidValue('is not a number');
  return Number(text);
}

function rounded(amount: number, written: string | undefined, fieldContext: FieldContext): string | undefined {
  if (written !== undefined && Number(written) !== amount) changed(fieldContext, 'rounded');
  return written;
}

/** EMDIS gives a cell count seven characters, which hold four digits: 1140000000 is 1.14E9. */
const cells: Codec = {
  rule: 'Scientific, to four digits',
  toJson: amountOf,
  toFml: (value, fieldContext) => {
    const amount = amountOf(scalar(value));
    const spellings = [4, 3].map((digits) => Number(amount.toPrecision(digits)).toExponential().replace(/e\+?/, 'E'));
    return rounded(
      amount,
      spellings.find(({ length }) => length <= fieldContext.maxLength),
      fieldContext,
    );
  },
};

const millilitres: Codec = {
  rule: 'To one decimal',
  toJson: amountOf,
  toFml: (value, fieldContext) => {
    const amount = amountOf(scalar(value));
    return rounded(amount, String(Number(amount.toFixed(1))), fieldContext);
  },
};

const without = (table: Pairing[], ...names: FieldName[]): Pairing[] =>
  table.filter(({ fields }) => !fields.some((name) => names.includes(name)));

/** A row of a search's results has the fields of a donor block, and for a cord unit many more. */
export const ROW_TABLES: Record<DonorType, Pairing[]> = {
  adult: [...under('donor', [birthDate('D_BIRTH_DATE')]), ...without(DONOR_BLOCKS.adult, 'D_BIRTH_DATE')],
  cbu: [
    ...under('donor', [birthDate('D_BIRTH_DATE'), pair('DON_POOL', 'donorRegistryIon', integer(0, 9999))]),
    ...without(DONOR_BLOCKS.cbu, 'CB_COLL_DATE', 'DON_POOL'),
    ...DONOR_BLOCKS.adult.filter(({ fields }) => /^D_(KIR|CCR5|ETHN)/.test(fields[0] ?? '')),
    ...under('donor', [
      pair('D_SEX', 'sex', coded('sex')),
      bloodGroup('D_'),
      pair('DON_ATTR', 'donorAttribute', exact),
      pair('CB_VOL', 'volume', millilitres),
      pair('CB_VOL_FRZN', 'volumeFrozen', millilitres),
      pair('CB_NC', 'tncCount', cells),
      pair('CB_NC_FRZN', 'tncFrozenCount', cells),
      pair('CB_34PC', 'cd34Count', cells),
      pair('CB_34PC_FRZN', 'cd34FrozenCount', cells),
      pair('CB_CFU', 'cfuFrozenCount', cells),
      pair('CB_REDUCTION', 'processingMethod', exact),
      pair('CB_CT_COMPLETE_DATE', 'ctCompletionDate', date),
      pair('DNA_AVA', 'dnaSamplesAvailable', yesNo),
    ]),
  ],
};
