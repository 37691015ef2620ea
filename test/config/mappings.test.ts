import { join } from 'node:path';
import { loadMappings } from '../../src/config/load-mappings';
import { folderWith, load, LOCAL, mistakesIn, mistakesOf, PARTNER } from './mapping-folder';

it('loads the example that ships', () => {
  expect(loadMappings(join(__dirname, '../../mappings'))).toMatchObject({
    local: { hubCode: 'XA', ion: 9991 },
    partners: [{ hubCode: 'XB', ion: 9992, transport: 'spool' }],
    profile: { name: 'v2' },
  });
});

it('takes partners in order of file name, and passes over what is hidden or not YAML', () => {
  const { partners } = load({
    'partners/A.YML': 'hubCode: NO\nion: 0201',
    'partners/._XB.yaml': '\0',
    'partners/XB.yaml.bak': PARTNER,
  });
  expect(partners.map(({ hubCode }) => hubCode)).toEqual(['NO', 'XB']);
});

it("lays a partner's file over the hub choices of local.yaml", () => {
  const { local, partners } = load({
    'local.yaml': `${LOCAL}otherIons: [9993]\ncharset: utf-8\nquote: double\npatientStandIns: {P_FNAME: X, P_SEX: F}`,
    'partners/XB.yaml': `${PARTNER}charset:\nquote: apostrophe\npatientStandIns: {p_sex: M}`,
  });
  expect(local.quote).toBe('double');
  expect(partners[0]).toMatchObject({
    otherIons: [],
    charset: 'UTF-8',
    quote: 'apostrophe',
    patientStandIns: { P_FNAME: 'X', P_SEX: 'M' },
  });
});

it('reports the mistakes of every file together, and an inherited one once', () => {
  expect(
    mistakesIn({
      'local.yaml': `${LOCAL}legalTerm: true\nsendPatientNames: maybe\nprofile: v3\nalertsFrom: XD`,
      'partners/XB.yaml': `${PARTNER}keepOnEmdis:\n  - sample\n  - samples`,
      'partners/XC.yaml': '# new\nhubCode: xb\nion:',
    }),
  ).toEqual([
    'local.yaml:3: legalTerm: There is no such key. Did you mean legalTerms?',
    'local.yaml:4: sendPatientNames: "maybe" does not fit here. Write true or false.',
    expect.stringMatching(/^local.yaml:5: profile: There is no profile v3. Did you mean v/),
    'local.yaml:6: alertsFrom: No partner has the hub code XD. Did you mean XB?',
    expect.stringMatching(/^partners\/XB.yaml:5: keepOnEmdis.1: "samples" does not fit here. Write one of: typing,/),
    expect.stringMatching(/^partners\/XC.yaml:2: hubCode: The hub code XB is already taken, in partners\/XB.yaml:1/),
    "partners/XC.yaml:3: ion: It has no value. Set it. The registry's four-digit ION.",
  ]);
});

it.each([
  [{ 'partners/XB.yaml': 'hubCode: XA\nion: 9992' }, /XB.yaml:1: hubCode: .* this registry's own, in local.yaml:1/],
  [{ 'partners/XB.yaml': `${PARTNER}otherIons: [9991]` }, /XB.yaml:3: otherIons: The ION 9991 is this registry's own/],
  [{ 'partners/XC.yaml': 'hubCode: XC\nion: 9992' }, /XC.yaml:2: ion: The ION 9992 is already taken/],
  [{ 'partners/XB.yml': PARTNER }, /XB.yml: partners\/XB.yaml has the same name/],
  [{ 'partners/XB.yaml': undefined }, /^partners: There is no partner. Add a file/],
  [{ 'local.yaml': undefined }, /^local.yaml: It does not exist/],
  [{ 'local.yaml': 'ion: 9991' }, /^local.yaml:1: hubCode: It is missing/],
])('refuses %j', (files, mistake) => {
  expect(mistakesIn(files)).toEqual([expect.stringMatching(mistake)]);
});

it('names the setting when the folder does not exist', () => {
  expect(mistakesOf(() => loadMappings(join(folderWith({}), 'none')))).toEqual([
    expect.stringContaining('BRIDGE_MAPPINGS_DIR'),
  ]);
});
