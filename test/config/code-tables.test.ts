import { loadProfiles } from '../../src/config/load-mappings';
import { CODE_TABLES } from '../../src/config/profile';

it('names exactly the code tables of the shipped profile', () => {
  const v2 = loadProfiles().find(({ name }) => name === 'v2')!;
  expect(CODE_TABLES.toSorted()).toEqual(Object.keys(v2.codes).sort());
});
