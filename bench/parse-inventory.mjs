import { createReadStream } from 'node:fs';
import { built } from './built.mjs';

/** The import's baseline: its splitter, and fast-xml-parser with its options. Nothing is checked or stored. */

const { PARSER } = built('inventory-xml/read/parse');
const splitter = new (built('inventory-xml/read/splitter').Splitter)();
let donors = 0;
for await (const text of createReadStream(process.argv[2], 'utf8')) {
  for (const { type, xml } of splitter.push(text)) if (type === 'element' && PARSER.parse(xml).DONOR.GRID) donors++;
}
console.log(donors);
