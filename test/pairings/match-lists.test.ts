import { nest } from './paths';
import { fromWmda } from './row';
import { MATCH_ROWS } from './rows/match-lists';
import { mappingsWith, readRow } from './source';

const mappings = mappingsWith();

/** The least that a search result must have. */
const LEAST = {
  values: { donorRegistryIon: 9992, status: 'AV', dateOfBirth: '2000-01-02', 'hla.a.dna.field1': '01:128' },
  fields: { DON_POOL: '9992', D_STATUS: 'AV', D_BIRTH_DATE: '20000102', D_DNA_A1: '01:128', HLA_NOM_VER: '3' },
};

describe.each([
  ['adult', '9992000000000471131', 'D'],
  ['cbu', 'XB-C7', 'C'],
] as const)('a search result for %s', (type, id, D_TYPE) => {
  test.each(fromWmda(MATCH_ROWS[type]))('%s', (_, { fields, values }) => {
    const result = { ...nest(LEAST.values), ...nest(values) };
    const match = readRow(result, id, type, mappings.partners[0]!, mappings);
    const { D_DNA_A1, ...withoutHla } = LEAST.fields;
    const least = 'hla' in nest(values) ? withoutHla : LEAST.fields;
    expect(match).toHaveProperty('fields', { ...least, D_TYPE, ...fields });
  });
});
