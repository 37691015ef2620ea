import { type X2jOptions, XMLParser, XMLValidator } from 'fast-xml-parser';
import { Failure } from '../../common/failure';
import type { Element, Elements } from '../record';
import { fromOrdered, hasRepeats, type OrderedNode } from './ordered';
import { isPlainElement } from './plain';

const NAMED = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

function resolve(_: string, name = ''): string {
  const number = /^#(\d+|x[\da-f]+)$/i.test(name) ? Number(`0${name.slice(1)}`) : 0;
  const character = number > 0 && number <= 0x10ffff ? String.fromCodePoint(number) : NAMED.get(name);
  if (character?.isWellFormed()) return character;
  throw new Failure('INVENTORY_ENTITY', 'It has an & that starts no reference known to XML. Write it as &amp;.');
}

const ignore = (): void => undefined;

/** Every value stays text. The library's own decoder would pass an unknown entity on as if it were the value. */
const OPTIONS: X2jOptions = {
  parseTagValue: false,
  ignoreAttributes: false,
  attributeNamePrefix: '@',

  ignorePiTags: true,
  jPath: false,
  entityDecoder: {
    decode: (text) => (text.includes('&') ? text.replace(/&(?:([^&;]*);)?/g, resolve) : text),
    reset: ignore,
    setXmlVersion: ignore,
    addInputEntities: ignore,
    setExternalEntities: ignore,
  },
};

export const PARSER = new XMLParser(OPTIONS);
/** Slower, but it keeps the order of repeated elements. */
const ORDERED = new XMLParser({ ...OPTIONS, preserveOrder: true });

function contentOf(xml: string, isPlain: boolean): Element {
  const content = isPlain ? (Object.values(PARSER.parse(xml) as Elements)[0] ?? '') : undefined;
  if (content !== undefined && !hasRepeats(content)) return content;
  return Object.values(fromOrdered(ORDERED.parse(xml) as OrderedNode[]) as Elements)[0] ?? '';
}

function malformed(where = ''): Failure {
  return new Failure(
    'INVENTORY_SYNTAX',
    `It is not well-formed XML${where}. Check its tags, and any < or & in a value.`,
  );
}

/** The content of one element that starts on `line`. The library's messages quote the data, so none is passed on. */
export function parseElement(xml: string, line: number): Element {
  if (xml.includes('\ufffd')) {
    const remedy = 'Save the file as UTF-8, or name its encoding in the XML declaration.';
    throw new Failure('INVENTORY_ENCODING', `It has bytes that the file's encoding does not define. ${remedy}`);
  }
  // The parser takes any end tag for the right one, which could move a value to another locus.
  const isPlain = isPlainElement(xml);
  const verdict = isPlain || XMLValidator.validate(xml);
  if (verdict !== true) throw malformed(verdict.err.line > 1 ? ` at line ${line + verdict.err.line - 1}` : '');
  try {
    return contentOf(xml, isPlain);
  } catch (error) {
    throw error instanceof Failure ? error : malformed();
  }
}
