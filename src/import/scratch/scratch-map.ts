import type { Scratch } from './scratch';

/** 4 MiB at most. A bucket leads to its newest record, and each record to the one before it. */
const BUCKETS = 2 ** 19;

/** Where a record's header has the link, the key's hash and the length of what follows. A link is a place plus one. */
const HEADER = { link: 0, hash: 6, length: 10, end: 14 };

/** FNV-1a, with its high bits folded into those that choose the bucket. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 15)) >>> 0;
}

/** JSON values by key, outside of memory. A key keeps all that it has been given. */
export class ScratchMap<Value> {
  private readonly links = new Float64Array(BUCKETS);

  constructor(private readonly scratch: Scratch) {}

  add(key: string, value: Value): void {
    const [hash, text] = [hashOf(key), JSON.stringify([key, value])];
    const record = Buffer.allocUnsafe(HEADER.end + Buffer.byteLength(text));
    record.writeUIntBE(this.links[hash % BUCKETS] ?? 0, HEADER.link, HEADER.hash - HEADER.link);
    record.writeUInt32BE(hash, HEADER.hash);
    record.writeUInt32BE(record.write(text, HEADER.end), HEADER.length);
    this.links[hash % BUCKETS] = this.scratch.append(record).at + 1;
  }

  /** Newest first. */
  valuesOf(key: string, most = Infinity): Value[] {
    const [hash, values] = [hashOf(key), [] as Value[]];
    for (let link = this.links[hash % BUCKETS]; link && values.length < most;) {
      const header = this.scratch.read({ at: link - 1, length: HEADER.end });
      if (header.readUInt32BE(HEADER.hash) === hash) {
        const text = this.scratch.read({ at: link - 1 + HEADER.end, length: header.readUInt32BE(HEADER.length) });
        const [found, value] = JSON.parse(text.toString()) as [string, Value];
        if (found === key) values.push(value);
      }
      link = header.readUIntBE(HEADER.link, HEADER.hash - HEADER.link);
    }
    return values;
  }

  newest(key: string): Value | undefined {
    return this.valuesOf(key, 1)[0];
  }
}
