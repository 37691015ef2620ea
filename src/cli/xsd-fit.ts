import type { Built } from '../inventory-xml/diff/build';
import type { HeaderForm } from '../inventory-xml/diff/write';
import { HEADER, type Objection, type Xsd } from '../inventory-xml/diff/xsd';

/** How a sample record fares with a schema. */
export interface Fit {
  /** 0 if it passes. It grows with each objection, and with each element that the schema did not get to. */
  distance: number;
  places: string[];
}

/** More than any record has elements: a header that fits shows which version and form the schema is for. */
const HEADER_WEIGHT = 10_000;

/** A line for each element, since libxml2 tells places by the line. */
const linesOf = (xml: string): string[] => xml.split(/(?=<[^/])/);

/** The elements from this one to the end of its parent. */
function restOfParent(lines: readonly string[], from: number): number {
  let [at, depth] = [from, 0];
  for (; at < lines.length && depth >= 0; at++) depth += 1 - (lines[at]?.match(/<\/|\/>/g)?.length ?? 0);
  return at - from;
}

/** The records must have one heading. */
export async function fitOf(xsd: Xsd, records: readonly Built[], form: HeaderForm): Promise<Fit[]> {
  const split = records.map(({ xml }) => linesOf(xml));
  const lines = split.flat();
  const objections = await xsd.objections((records[0] as Built).heading, lines, form);
  const costOf = ({ line, unexpected }: Objection): number => {
    if (!lines[line]) return HEADER_WEIGHT * (unexpected ? 100 : 1);
    return 1 + (unexpected ? restOfParent(lines, line) : 0);
  };
  // After a record that has no place in the file, the schema looks at no other.
  const stop = objections.find(({ line, unexpected }) => unexpected && line === 0);
  let end = 0;
  return split.map(({ length }) => {
    const start = (end += length) - length;
    const own = objections.filter((one) => one === stop || !lines[one.line] || (one.line >= start && one.line < end));
    const places = own.map(({ line, place }) => (lines[line] ? place : HEADER));
    return { distance: own.reduce((sum, one) => sum + costOf(one), 0), places: [...new Set(places)] };
  });
}
