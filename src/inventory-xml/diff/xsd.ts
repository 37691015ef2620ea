import { readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { XMLFileInfo, XMLValidationResult } from 'xmllint-wasm';
import { decodeText } from '../../common/charset';
import { diffXml, FIRST_RECORD_LINE, type HeaderForm, type Heading } from './write';

const DOCUMENT = 'diff.xml';

/** The place of a fault that is in no record. */
export const HEADER = "the file's header";

/** One thing that the schema has against a file. It quotes no value. */
export interface Objection {
  /** Counted from the line of the first record. */
  line: number;
  /** The element at fault, or what is lacking. */
  place: string;
  /** The schema has not looked at this element, nor at those after it in the same parent. */
  unexpected: boolean;
}

const NAME = String.raw`[\w.-]{1,40}`;
const ELEMENT = new RegExp(`Element '(${NAME})'`);
const STRUCTURE = new RegExp(
  String.raw`': (This element is not expected|Missing child element\(s\))\.(?: Expected is (?:one of )?\( ((?:${NAME}, )*${NAME}) \))?`,
);
const DECLARATION = new RegExp(String.raw`<(?:\w+:)?element\s[^>]*?\bname\s*=\s*["'](${NAME})["']`, 'g');

/** WMDA's own schema, as the registry supplies it. */
export class Xsd {
  private readonly declared: Set<string | undefined>;

  private constructor(
    private readonly main: XMLFileInfo,
    private readonly included: XMLFileInfo[],
  ) {
    const texts = [main, ...included].map(({ contents }) => decodeText(Buffer.from(contents)).text);
    this.declared = new Set(texts.flatMap((text) => [...text.matchAll(DECLARATION)].map(([, name]) => name)));
  }

  /** Reads the file and the other .xsd files of its folder, which it may include. Throws unless it compiles. */
  static async read(path: string): Promise<Xsd> {
    const [folder, name] = [dirname(path), basename(path)];
    const read = async (fileName: string): Promise<XMLFileInfo> => ({
      fileName,
      contents: await readFile(join(folder, fileName)),
    });
    const others = (await readdir(folder)).filter((other) => other !== name && /\.xsd$/i.test(other));
    const xsd = new Xsd({ ...(await read(name)), fileName: `./${name}` }, await Promise.all(others.map(read)));
    await xsd.validate('<INVENTORIES/>');
    return xsd;
  }

  /** What the schema objects to, by the index of the record. Those that are left make a valid file. */
  async faults(heading: Heading, records: readonly string[], form: HeaderForm): Promise<Map<number, string>> {
    const faults = new Map<number, string>();
    let left = records.map((xml, index) => ({ xml, index }));
    while (left.length > 0) {
      const lines = left.map(({ xml }) => xml);
      const objections = await this.objections(heading, lines, form);
      if (objections.length === 0) break;
      const before = faults.size;
      for (const { line, place } of objections.toReversed()) {
        const record = left[line];
        if (record) faults.set(record.index, place);
      }
      if (faults.size === before) for (const { index } of left) faults.set(index, HEADER);
      left = left.filter(({ index }) => !faults.has(index));
    }
    return faults;
  }

  /** All of them, for a file with these lines between its header and its end. None means that it is valid. */
  async objections(heading: Heading, lines: readonly string[], form: HeaderForm): Promise<Objection[]> {
    const { valid, errors } = await this.validate(diffXml(heading, lines, new Date(), form));
    if (valid) return [];
    const objections = errors.flatMap(({ loc, message }) =>
      loc?.fileName === DOCUMENT ? { line: loc.lineNumber - FIRST_RECORD_LINE, ...this.meaningOf(message) } : [],
    );
    return objections.length > 0 ? objections : [{ line: -1, place: HEADER, unexpected: true }];
  }

  /** libxml2 names the element at which it noticed a fault, which need not be the cause. The rest quotes the value. */
  private meaningOf(message: string): Omit<Objection, 'line'> {
    const name = ELEMENT.exec(message)?.[1] ?? 'the record';
    const [, fault, expected] = STRUCTURE.exec(message) ?? [];
    const unexpected = fault?.startsWith('This') ?? false;
    if (!expected || (unexpected && !this.declared.has(name))) return { place: name, unexpected };
    const wanted = expected.replaceAll(', ', ' or ');
    return { place: `the ${unexpected ? 'place' : 'end'} of ${name}, where it expects ${wanted}`, unexpected };
  }

  private async validate(contents: string): Promise<XMLValidationResult> {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only when a schema is supplied
    const { validateXML, memoryPages } = require('xmllint-wasm') as typeof import('xmllint-wasm');
    const xml = { fileName: DOCUMENT, contents };
    return validateXML({ xml, schema: this.main, preload: this.included, maxMemoryPages: memoryPages.GiB });
  }
}
