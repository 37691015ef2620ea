import { Failure } from '../../common/failure';
import {
  type Element,
  type Elements,
  HEADER_FIELDS,
  type InventoryHeader,
  type InventoryRecord,
  isChildName,
  isElements,
  type OtherFields,
  type RecordKind,
  textAt,
} from '../record';
import { parseElement } from './parse';
import { LARGEST_RECORD, type Piece, Splitter } from './splitter';

export interface Position {
  line?: number;
  /** Counts the file's DONOR and CBU elements from 1, bad ones too. */
  record?: number;
}

/** An `end` follows the records of an INVENTORY that was closed. A `fault` without a record number is the file's. */
export type InventoryItem =
  | { type: 'record'; at: Position; record: InventoryRecord }
  | { type: 'fault'; at: Position; failure: Failure }
  | { type: 'end' };

const KINDS = new Map<string, RecordKind>(Object.entries({ DONOR: 'donor', CBU: 'cord' } as const));

const FAULTS = {
  unclosed: ['INVENTORY_SYNTAX', 'It has no end tag. Close it before the next record.'],
  oversized: ['INVENTORY_TOO_LARGE', `It has more than ${LARGEST_RECORD} characters. Check its end tag and values.`],
  stray: ['INVENTORY_SYNTAX', 'Text or a tag stands outside any record. Check the start tag of the record here.'],
  unknown: ['INVENTORY_ELEMENT', 'An element is no DONOR, no CBU and no header field before them. Remove or move it.'],
  foreign: ['INVENTORY_ROOT', 'The root element is not INVENTORIES. Give a WMDA inventory file.'],
  cut: ['INVENTORY_TRUNCATED', 'The file ends before its last end tag. Copy or export it again.'],
} as const;

const fault = (name: keyof typeof FAULTS): Failure => new Failure(FAULTS[name][0], FAULTS[name][1]);

interface Frame {
  name: string;
  header: InventoryHeader;
  otherFields?: OtherFields;
  records: number;
}

/** Takes in attributes of the frame, or elements before its records. */
function addToHeader(frame: Frame, fields: Element): void {
  for (const [written, value] of Object.entries(isElements(fields) ? fields : {})) {
    const [name, text] = [written.replace(/^@(\w+:)?/, '').toUpperCase(), textAt(fields as Elements, written)];
    const place = frame.name as keyof OtherFields;
    if (!HEADER_FIELDS.includes(name))
      frame.otherFields = { ...frame.otherFields, [place]: { ...frame.otherFields?.[place], [written]: value } };
    else if (text) frame.header = { ...frame.header, [name]: text };
  }
}

/** Reads one file's text, a chunk at a time. */
export class InventoryReader {
  /** After a fault that leaves the rest of the file in doubt, nothing more is read. */
  stopped = false;
  private readonly splitter = new Splitter();
  private readonly frames: Frame[] = [];
  private begun = false;
  private records = 0;

  *push(text: string): Iterable<InventoryItem> {
    if (this.stopped) return;
    let line: number | undefined;
    try {
      for (const piece of this.splitter.push(text)) {
        line = piece.line;
        const item = piece.type === 'open' || piece.type === 'close' ? this.takeFrame(piece) : this.take(piece);
        line = undefined;
        if (item) yield item;
      }
    } catch (failure) {
      if (!(failure instanceof Failure)) throw failure;
      this.stopped = true;
      yield { type: 'fault', at: { line: line ?? this.splitter.line }, failure };
    }
  }

  *end(): Iterable<InventoryItem> {
    const whole = this.begun && this.frames.length === 0 && !this.splitter.unfinished;
    if (!whole && !this.stopped) yield { type: 'fault', at: { line: this.splitter.line }, failure: fault('cut') };
  }

  private takeFrame({ type, name, line, xml }: Piece): InventoryItem | undefined {
    const outer = this.frames.at(-1);
    if (type === 'open' ? [name, 'INVENTORY'].includes(outer?.name ?? '') : outer?.name !== name) {
      throw new Failure('INVENTORY_SYNTAX', `A tag of ${name} is out of place. Check the end tags before it.`);
    }
    this.begun = true;
    if (type === 'close') return this.frames.pop()?.records ? { type: 'end' } : undefined;
    const frame = { name, header: { ...outer?.header }, otherFields: outer?.otherFields, records: 0 };
    addToHeader(frame, parseElement(xml, line));
    this.frames.push(frame);
    return undefined;
  }

  private take({ type, name, line, xml }: Piece): InventoryItem | undefined {
    const frame = this.frames.at(-1);
    if (!frame) throw fault(this.begun ? 'stray' : 'foreign');
    const kind = type === 'stray' ? undefined : KINDS.get(name);
    const at = { line, record: kind && ++this.records };
    try {
      if (type !== 'element') throw fault(type as keyof typeof FAULTS);
      const element = parseElement(xml, line);
      if (!kind) return void this.takeHeaderField(frame, name, element);
      frame.records++;
      const { header, otherFields } = frame;
      const elements = isElements(element) ? element : {};
      const record = { kind, schemaVersion: header.SCHEMA_VERSION, header, otherFields, elements };
      return { type: 'record', at, record };
    } catch (failure) {
      if (!(failure instanceof Failure)) throw failure;
      return { type: 'fault', at, failure };
    }
  }

  private takeHeaderField(frame: Frame, name: string, element: Element): void {
    const nested = isElements(element) && Object.keys(element).some(isChildName);
    if (nested || frame.records > 0) throw fault('unknown');
    addToHeader(frame, { [name]: element });
  }
}
