import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checkXsd } from '../../src/cli/check-xsd';
import { buildRecord } from '../../src/inventory-xml/diff/build';
import { diffXml } from '../../src/inventory-xml/diff/write';
import { InventoryReader } from '../../src/inventory-xml/read/reader';
import type { InventoryRecord } from '../../src/inventory-xml/record';
import { inventoryFields } from '../../src/translation/inventory/donor-fields';
import { mappingsWith } from '../translation/in-memory-gateway';

const mappings = mappingsWith();
const typed = (...loci: string[]) =>
  `<HLA>${loci.map((locus) => `<${locus}><DNA><FIELD1>01:01</FIELD1></DNA></${locus}>`).join('')}</HLA>`;
const CMV =
  '<ANTI_CMV>N</ANTI_CMV><ANTI_CMV_DATE>2019-01-02</ANTI_CMV_DATE><CMV_NAT>N</CMV_NAT><CMV_NAT_DATE>2019-01-03</CMV_NAT_DATE>';
const donor = (markers = '') =>
  `<DONOR><ID>XA1</ID><GRID>9991012070433201632</GRID><BIRTH_DATE>1990-01-01</BIRTH_DATE><SEX>F</SEX>${typed('A', 'B')}${markers}<STATUS>AV</STATUS></DONOR>`;
const CORD =
  `<CBU><ID>XAC1</ID><BIRTH_DATE>2018-06-03</BIRTH_DATE>${typed('A', 'B', 'DRB1')}<IDM>${CMV}</IDM><STATUS>AV</STATUS>` +
  `<BANK_MANUF_ID WMDA="1234" EMDIS="XA01"/><NEWER unit="a &amp; b"><PART>1</PART><OTHER/><PART>2</PART></NEWER><MAT><IDM>${CMV}</IDM></MAT></CBU>`;

function imported(xml: string, version: string): InventoryRecord {
  const file = `<INVENTORIES><INVENTORY LISTING_ORGANIZATION="9991" POOL="9991" SCHEMA_VERSION="${version}" BATCH="7">${xml}</INVENTORY></INVENTORIES>`;
  const reader = new InventoryReader();
  const [first] = [...reader.push(file), ...reader.end()];
  return (first as any).record;
}

const changed = (xml: string, version: string, fields: Record<string, string>) =>
  buildRecord(imported(xml, version), [{ fields }], mappings.profile);

test.each([
  ['2.1', donor(`<IDM>${CMV}</IDM>`)],
  ['2.1', CORD],
  ['2.4', CORD],
  ['3.0', donor('<MICA gl="1">008</MICA>')],
])('a record of schema %s changes in its status alone: %#', (version, xml) => {
  const built = changed(xml, version, { D_STATUS: 'TU' });
  expect(built).toMatchObject({ faults: [], xml: xml.replace('>AV<', '>TU<') });
  expect(diffXml(built.heading, [], new Date(), 'attributes')).toContain(`SCHEMA_VERSION="${version}" BATCH="7">`);
});

test.each([
  ['2.3', '', '<IDM><ANTI_CMV>G</ANTI_CMV><ANTI_CMV_DATE>2027-01-02</ANTI_CMV_DATE></IDM>'],
  ['2.1', '', '<IDM><CMV>G</CMV><CMV_DATE>2027-01-02</CMV_DATE></IDM>'],
  [
    '2.1',
    '<IDM><ANTI_CMV>N</ANTI_CMV><CMV_NAT>N</CMV_NAT></IDM>',
    '<IDM><ANTI_CMV>G</ANTI_CMV><ANTI_CMV_DATE>2027-01-02</ANTI_CMV_DATE><CMV_NAT>N</CMV_NAT></IDM>',
  ],
])('a CMV result for a donor of schema %s with %j', (version, before, after) => {
  expect(changed(donor(before), version, { D_ANTI_CMV: 'G', D_ANTI_CMV_DATE: '20270102' })).toMatchObject({
    faults: [],
    xml: donor(after),
  });
});

test('a cord unit without COLL_DATE gives its birth date to the directory', () => {
  expect(inventoryFields(imported(CORD, '2.2'), '9991')).toMatchObject({ CB_BIRTH_DATE: '20180603' });
});

describe('check --xsd', () => {
  const folder = mkdtempSync(join(tmpdir(), 'xsd-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const open = (
    name: string,
    content = '<xs:any processContents="lax" maxOccurs="unbounded"/>',
    attributes = '<xs:anyAttribute processContents="skip"/>',
  ) =>
    `<xs:element name="${name}"><xs:complexType><xs:sequence>${content}</xs:sequence>${attributes}</xs:complexType></xs:element>`;
  const records = `<xs:choice maxOccurs="unbounded">${open('DONOR')}${open('CBU')}</xs:choice>`;
  const version = '<xs:attribute name="SCHEMA_VERSION" fixed="2.2"/><xs:anyAttribute processContents="skip"/>';
  const refuse = (name: string) => `<xs:element name="${name}" type="xs:duration"/>`;

  function check(root: string, more = '') {
    writeFileSync(
      join(folder, 'Inventories.xsd'),
      `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${root}${more}</xs:schema>`,
    );
    return checkXsd(join(folder, 'Inventories.xsd'), mappings);
  }

  test('finds the version and the spelling that the XSD takes', async () => {
    expect(await check(open('INVENTORIES', open('INVENTORY', records, version)), refuse('ANTI_CMV'))).toEqual({
      findings: [],
      notes: ['A sample donor passes, with the element CMV.', 'A sample cord unit passes, with the element CMV.'],
    });
  });

  test('names an element that it refuses', async () => {
    const { findings } = await check(open('INVENTORIES', open('INVENTORY', records)), refuse('TNC_FRZN'));
    expect(findings).toEqual([expect.stringContaining('It refuses a sample cord unit at TNC_FRZN.')]);
  });

  const placesIn = ({ findings }: { findings: string[] }) => findings.map((line) => line.replace(/\. With .*/, ''));
  const inventory = (content: string) => open('INVENTORIES', open('INVENTORY', content, version));
  const anyOf = (...names: string[]) => names.map((name) => `<xs:element name="${name}" minOccurs="0"/>`).join('');
  const withDonor = (content: string) =>
    inventory(`<xs:choice maxOccurs="unbounded">${open('DONOR', content)}${open('CBU')}</xs:choice>`);

  test('does not name the spelling that it has only tried', async () => {
    expect(placesIn(await check(inventory(records), refuse('ANTI_CMV') + refuse('WEIGHT')))).toEqual([
      'It refuses a sample donor at WEIGHT',
    ]);
  });

  test('does not name an element of a version that it has only tried', async () => {
    const root = inventory(records).replace('"2.2"', '"2.1"');
    expect(placesIn(await check(root, refuse('GRID') + refuse('WEIGHT')))).toEqual([
      'It refuses a sample donor at WEIGHT',
    ]);
  });

  test('names a required element that is lacking, and not the one after it', async () => {
    const content = `<xs:element name="ID"/><xs:element name="GRID"/><xs:element name="CONSENT"/>${anyOf('ATTR', 'BIRTH_DATE')}`;
    expect(placesIn(await check(withDonor(content)))).toEqual([
      'It refuses a sample donor at the place of ATTR, where it expects CONSENT',
    ]);
  });

  test('names the setting for a header of elements', async () => {
    const { findings } = await check(open('INVENTORIES', undefined, ''));
    expect(findings).toEqual(['Its header fields are elements. Set uploadHeader to "elements".']);
  });
});
