import { readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { XMLFileInfo, XMLValidationResult } from 'xmllint-wasm';
import { diffXml, FIRST_RECORD_LINE, type HeaderForm, type Heading } from './write';

const DOCUMENT = 'diff.xml';

/** The place of a fault that is in no record. */
export const HEADER = "the file's header";

/** WMDA's own schema, as the registry supplies it. */
export class Xsd {
  private constructor(
    private readonly main: XMLFileInfo,
    private readonly included: XMLFileInfo[],
  ) {}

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
      const { valid, errors } = await this.validate(diffXml(heading, lines, new Date(), form));
      if (valid) break;
      const before = faults.size;
      for (const { loc, message } of errors.toReversed()) {
        const record = loc?.fileName === DOCUMENT ? left[loc.lineNumber - FIRST_RECORD_LINE] : undefined;
        // The rest of libxml2's text quotes the value.
        if (record) faults.set(record.index, /Element '([\w.-]{1,40})'/.exec(message)?.[1] ?? 'the record');
      }
      if (faults.size === before) for (const { index } of left) faults.set(index, HEADER);
      left = left.filter(({ index }) => !faults.has(index));
    }
    return faults;
  }

  private async validate(contents: string): Promise<XMLValidationResult> {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only when a schema is supplied
    const { validateXML, memoryPages } = require('xmllint-wasm') as typeof import('xmllint-wasm');
    const xml = { fileName: DOCUMENT, contents };
    return validateXML({ xml, schema: this.main, preload: this.included, maxMemoryPages: memoryPages.GiB });
  }
}
