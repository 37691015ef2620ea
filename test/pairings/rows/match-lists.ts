import { type Row, row } from '../row';
import { ADULT, STATUS_AND_TESTS, TRAITS } from './donor';
import { FLAT_HLA } from './hla';

const BIRTH_DATE_IN_PARTS: Row = {
  fields: { D_BIRTH_DATE: '19880412' },
  values: { 'dateOfBirth.year': 1988, 'dateOfBirth.month': 4, 'dateOfBirth.day': 12 },
};

/** The names are those of the donor and CBU tables in WMDA's draft of the administration chapter. */
export const MATCH_ROWS = {
  adult: [...ADULT, ...FLAT_HLA, BIRTH_DATE_IN_PARTS],
  cbu: [
    ...STATUS_AND_TESTS,
    ...TRAITS,
    ...FLAT_HLA,
    BIRTH_DATE_IN_PARTS,
    row('CB_VOL', '95', 'volume', 95),
    row('CB_VOL_FRZN', '25', 'volumeFrozen', 25),
    row('CB_NC', '1.14E9', 'tncCount', 1140000000),
    row('CB_NC_FRZN', '1.02E9', 'tncFrozenCount', 1020000000),
    row('CB_34PC', '3.9E6', 'cd34Count', 3900000),
    row('CB_34PC_FRZN', '3.7E6', 'cd34FrozenCount', 3700000),
    row('CB_CFU', '8.5E5', 'cfuFrozenCount', 850000),
    row('CB_REDUCTION', 'HES', 'processingMethod', 'HES'),
    row('CB_CT_COMPLETE_DATE', '20220203', 'ctCompletionDate', '2022-02-03'),
    row('DNA_AVA', 'Y', 'dnaSamplesAvailable', true),
    row('DNA_AVA', 'N', 'dnaSamplesAvailable', false),
  ],
};
