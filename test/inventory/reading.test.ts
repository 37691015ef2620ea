import fc from 'fast-check';
import { XMLValidator } from 'fast-xml-parser';
import { decodeXml } from '../../src/inventory-xml/read/decode';
import { isPlainElement } from '../../src/inventory-xml/read/plain';
import { type InventoryItem, InventoryReader } from '../../src/inventory-xml/read/reader';
import { FILLED_CORD, FILLED_DONOR, headerOf, inventoryXml } from './filled';

async function read(content: string | Buffer, chunkSize = 65_536): Promise<InventoryItem[]> {
  const bytes = Buffer.from(content);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const [reader, items]: [InventoryReader, InventoryItem[]] = [new InventoryReader(), []];
  for await (const text of decodeXml(bytes.subarray(0, 4096), chunks())) items.push(...reader.push(text));
  return [...items, ...reader.end()];
}

const records = (items: InventoryItem[]) => items.flatMap((item) => (item.type === 'record' ? item.record : []));
const file = (...lines: string[]) => inventoryXml(headerOf('D'), lines);
const donor = (id: string) => `<DONOR><ID>${id}</ID></DONOR>`;

/** Each record's ID, or a fault's code, line and record number. */
function outline(items: InventoryItem[]): unknown[] {
  return items.map((item) => {
    if (item.type === 'fault') return `${item.failure.code} ${item.at.line} ${item.at.record ?? '-'}`;
    return item.type === 'end' ? 'end' : item.record.elements.ID;
  });
}

test.each([FILLED_DONOR, FILLED_CORD])('a filled $kind keeps every element, in order', async (record) => {
  const [found] = records(await read(inventoryXml(record.header, [record.elements])));
  expect(found).toEqual(record);
  expect(JSON.stringify(found?.elements)).toBe(JSON.stringify(record.elements));
});

const ODD = `<?xml version="1.0"?>\r
<!-- <DONOR><ID>no</ID></DONOR> <!DOCTYPE x> -->\r
<w:INVENTORIES xmlns:w="urn:example" NOTE='a > b'><w:CREATION_TIME>2026-03-01T06:30:00Z</w:CREATION_TIME>\r
<w:INVENTORY ><w:POOL> 9991 </w:POOL><w:SCHEMA_VERSION>2.2</w:SCHEMA_VERSION><?export page="1"?>\r
<w:DONOR\r
><w:ID>0201</w:ID><!-- </w:DONOR> --><w:ATTR><![CDATA[</w:DONOR>&amp;]]></w:ATTR>\r
<w:X>&#48;&#x31;&amp;lt;é😀</w:X><w:DONOR_NOTE unit="kg">1e3</w:DONOR_NOTE><w:Y/><w:Y>true</w:Y></w:DONOR >\r
</w:INVENTORY><w:INVENTORY POOL="9993"><w:CBU><w:ID>2</w:ID></w:CBU></w:INVENTORY></w:INVENTORIES>`;

test.each([1, 2, 3, 7, 81, 65_536])('all that XML allows is read alike in chunks of %d bytes', async (size) => {
  const outer = { CREATION_TIME: '2026-03-01T06:30:00Z' };
  const otherFields = { INVENTORIES: { '@NOTE': 'a > b', '@xmlns:w': 'urn:example' } };
  const items = await read(ODD, size);
  expect(items).toMatchObject([{ at: { line: 5, record: 1 } }, { type: 'end' }, { at: { line: 8 } }, { type: 'end' }]);
  expect(records(items)).toEqual([
    {
      kind: 'donor',
      schemaVersion: '2.2',
      header: { ...outer, POOL: '9991', SCHEMA_VERSION: '2.2' },
      otherFields,
      elements: {
        ID: '0201',
        ATTR: '</w:DONOR>&amp;',
        X: '01&lt;é😀',
        DONOR_NOTE: { '@unit': 'kg', '#text': '1e3' },
        Y: ['', 'true'],
      },
    },
    { kind: 'cord', header: { ...outer, POOL: '9993' }, otherFields, elements: { ID: '2' } },
  ]);
});

const declaring = (encoding: string) => file(donor('é')).replace('UTF-8', encoding);

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${declaring('UTF-8')}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${declaring('UTF-16')}`, 'utf16le')],
  ['UTF-16BE without a mark', Buffer.from(declaring('UTF-16'), 'utf16le').swap16()],
  ['UTF-8 that claims to be UTF-16', Buffer.from(declaring('utf-16'))],
  ['declared Latin-1', Buffer.from(declaring('ISO-8859-1'), 'latin1')],
])('%s is decoded', async (_, bytes) => {
  expect(outline(await read(bytes, 5))).toEqual(['é', 'end']);
});

test.each([
  ['crossed tags', '<DONOR><HLA><A>1</B></HLA></DONOR>', 'INVENTORY_SYNTAX'],
  ['no end tag', '<DONOR><ID>x</ID>', 'INVENTORY_SYNTAX'],
  ['a bare <', donor('a < b'), 'INVENTORY_SYNTAX'],
  ['a bare &', donor('a & b'), 'INVENTORY_SYNTAX'],
  ['an unknown entity', donor('&nbsp;'), 'INVENTORY_ENTITY'],
  ['a reference to NUL', donor('&#0;'), 'INVENTORY_ENTITY'],
  ['a reserved name', '<DONOR><__proto__>x</__proto__></DONOR>', 'INVENTORY_SYNTAX'],
  ['undeclared Latin-1', donor('é'), 'INVENTORY_ENCODING'],
  ['too many characters', donor('x'.repeat(400_000)), 'INVENTORY_TOO_LARGE'],
])('a record with %s is reported, and its neighbours are read', async (_, bad, code) => {
  const items = await read(Buffer.from(file(donor('1'), bad, donor('3'), '<DONOR>'), 'latin1'), 1000);
  expect(outline(items)).toEqual(['1', `${code} 5 2`, '3', 'INVENTORY_SYNTAX 7 4', 'end']);
});

test('what stands between records is never passed over in silence', async () => {
  const items = await read(file(donor('1'), 'words', '<ADCU><ID>2</ID></ADCU>', '<ID>3</ID></DONOR>', donor('4')));
  const faults = ['INVENTORY_SYNTAX 5 -', 'INVENTORY_ELEMENT 6 -', 'INVENTORY_ELEMENT 7 -', 'INVENTORY_SYNTAX 7 -'];
  expect(outline(items)).toEqual(['1', ...faults, '4', 'end']);
});

test('a file that is cut anywhere is a finding, and gives no half record', async () => {
  const whole = file(donor('11'), donor('22')).trimEnd();
  for (let length = 0; length < whole.length; length++) {
    const items = await read(whole.slice(0, length));
    expect(items.at(-1)).toMatchObject({ failure: { code: 'INVENTORY_TRUNCATED' } });
    expect(records(items)).toHaveLength(whole.slice(0, length).split('</DONOR>').length - 1);
  }
});

test.each([1, 65_536])('a DTD or an entity definition ends the file, in chunks of %d bytes', async (size) => {
  const defined = file(donor('&x;')).replace('\n', '\n<!DOCTYPE INVENTORIES [<!ENTITY x "1">]>');
  expect(outline(await read(defined, size))).toEqual(['INVENTORY_DTD 2 -']);
  const inside = file(donor('1'), '<DONOR><!ENTITY x "2"></DONOR>', donor('3'));
  expect(outline(await read(inside, size))).toEqual(['1', 'INVENTORY_DTD 5 -']);
});

test("the short cut passes plain records, and nothing that the library's validator would not", () => {
  expect(isPlainElement('<DONOR>\n <A><B>01:01</B><C /><D/></A>\n</DONOR>')).toBe(true);
  const part = fc.constantFrom('<A>', '</A>', '<AB>', '</AB>', '<A/>', '<A>1</A>', '<A', '</', '1', '&', '>', ' ');
  const sound = (parts: string[]) => {
    const xml = `<DONOR>${parts.join('')}</DONOR>`;
    return !isPlainElement(xml) || XMLValidator.validate(xml) === true;
  };
  fc.assert(fc.property(fc.array(part, { maxLength: 5 }), sound), { numRuns: 2000 });
});
