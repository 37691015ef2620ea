import { Failure } from '../../common/failure';

/** In characters. A fully filled cord unit, indented, has about 8,000. */
export const LARGEST_RECORD = 256 * 1024;

/**
 * `open` and `close` are the tags of INVENTORIES and INVENTORY, and an `element` is any other, whole. The rest are
 * faults: an element that is `unclosed` or `oversized`, and `stray` text or tags.
 */
export interface Piece {
  type: 'open' | 'close' | 'element' | 'unclosed' | 'oversized' | 'stray';
  /** Without a namespace prefix. */
  name: string;
  line: number;
  xml: string;
}

const TAG = /<(\/?)(?:[\w.-]+:)?([\w.-]+)(?:\s(?:[^<>"']|"[^<"]*"|'[^<']*')*?)?(\/?)>/y;
const FRAME = /^INVENTOR(?:Y|IES)$/;
/** Tags that never stand inside a record, so that reading can go on from them after a broken one. */
const LANDMARK = /^(?:DONOR|CBU|INVENTORY|INVENTORIES)$/;
const IN_RECORD = /<(?:[!?]|\/?(?:[\w.-]{1,64}:)?(?:DONOR|CBU|INVENTOR))/g;
const IN_OTHER = /</g;
const BETWEEN = /\S/g;
/** More than the longest match of those three, or of a section's end. */
const OVERLAP = 80;
const LONGEST_TAG = 16 * 1024;
const SECTIONS = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
] as const;

/** Cuts XML text into pieces as it arrives. It holds no more than one record and one chunk, however the chunks fall. */
export class Splitter {
  private text = '';
  private at = 0;
  private counted = 0;
  private lines = 1;
  /** The element that is being read. `start` is negative once its beginning has been let go. */
  private open?: { name: string; line: number; start: number };
  /** What ends the comment, CDATA section or instruction that is being passed. */
  private until?: string;
  private straying = false;
  private readonly pieces: Piece[] = [];

  /** Whether the text so far ends in the middle of something. */
  get unfinished(): boolean {
    return this.open !== undefined || this.until !== undefined || this.at < this.text.length;
  }

  get line(): number {
    return this.open?.line ?? this.lineAt(this.at);
  }

  *push(chunk: string): Iterable<Piece> {
    this.text += chunk;
    while (this.step()) if (this.pieces.length > 0) yield* this.pieces.splice(0);
    const { open } = this;
    const kept = open && open.start >= 0 && this.at - open.start <= LARGEST_RECORD ? open.start : this.at;
    this.lineAt(kept);
    this.text = this.text.slice(kept);
    this.at -= kept;
    this.counted -= kept;
    if (open) open.start -= kept;
  }

  /** Gives false when it needs more text. */
  private step(): boolean {
    if (this.until) return this.passSection(this.until);
    const { text, open } = this;
    const next = open ? (LANDMARK.test(open.name) ? IN_RECORD : IN_OTHER) : BETWEEN;
    next.lastIndex = this.at;
    const found = next.exec(text);
    if (!found) {
      this.at = open ? Math.max(this.at, text.length - OVERLAP) : text.length;
      return false;
    }
    const at = (this.at = TAG.lastIndex = found.index);
    const tag = TAG.exec(text);
    if (tag) return this.takeTag(tag);
    if (text[at] !== '<') return this.stray();
    const section = SECTIONS.find(([start]) => text.startsWith(start, at));
    if (section) {
      if (section[1] === ']]>' && !open) this.stray();
      [this.at, this.until] = [at + section[0].length, section[1]];
      return true;
    }
    if (/^<!(?:DOCTYPE|ENTITY|ELEMENT|ATTLIST|NOTATION)/i.test(text.slice(at, at + 10))) {
      throw new Failure('INVENTORY_DTD', 'A DTD (DOCTYPE) or an entity definition is refused. Export without it.');
    }
    const mayGoOn = text.length - at < LONGEST_TAG && !text.includes('<', at + 1);
    return mayGoOn ? false : this.stray();
  }

  private passSection(until: string): boolean {
    const end = this.text.indexOf(until, this.at);
    this.at = end < 0 ? Math.max(this.at, this.text.length - OVERLAP) : end + until.length;
    if (end >= 0) this.until = undefined;
    return end >= 0;
  }

  private takeTag([xml, closing, name = '', empty]: RegExpExecArray): true {
    const { open, at: start } = this;
    if (open && !(closing && name === open.name) && LANDMARK.test(name)) return this.finish('unclosed');
    this.at += xml.length;
    if (open) return closing && name === open.name ? this.finish('element') : true;
    const line = this.lineAt(start);
    this.straying = false;
    if (FRAME.test(name)) {
      if (!closing) this.pieces.push({ type: 'open', name, line, xml: empty ? xml : `${xml.slice(0, -1)}/>` });
      if (closing || empty) this.pieces.push({ type: 'close', name, line, xml: '' });
    } else if (closing) this.pieces.push({ type: 'stray', name, line, xml: '' });
    else this.open = { name, line, start };
    return empty ? this.finish('element') : true;
  }

  private finish(type: 'element' | 'unclosed'): true {
    if (!this.open) return true;
    const { name, line, start } = this.open;
    const fits = start >= 0 && this.at - start <= LARGEST_RECORD;
    this.pieces.push({ type: fits ? type : 'oversized', name, line, xml: fits ? this.text.slice(start, this.at) : '' });
    this.open = undefined;
    return true;
  }

  /** Inside an element, that is for its parser to report. */
  private stray(): true {
    if (!this.open && !this.straying) this.pieces.push({ type: 'stray', name: '', line: this.line, xml: '' });
    this.straying = !this.open;
    this.at++;
    return true;
  }

  /** Lines are counted once, so positions must be asked for in order. */
  private lineAt(position: number): number {
    const passed = this.text.slice(this.counted, position);
    for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) this.lines++;
    this.counted = Math.max(this.counted, position);
    return this.lines;
  }
}
