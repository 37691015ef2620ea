import { crc32, deflateRawSync } from 'node:zlib';

function little(...fields: [bytes: number, value: number][]): Buffer {
  const parts = fields.map(([bytes, value]) => Buffer.from(new Uint32Array([value]).buffer).subarray(0, bytes));
  return Buffer.concat(parts);
}

/** A zip file of these entries. A stored one shows its content, which a test can then damage. */
export function zipOf(entries: Record<string, string | Buffer>, method: 'deflate' | 'store' = 'deflate'): Buffer {
  const [bodies, listed]: [Buffer[], Buffer[]] = [[], []];
  for (const [name, content] of Object.entries(entries)) {
    const plain = Buffer.from(content);
    const data = method === 'store' ? plain : deflateRawSync(plain);
    const common = Buffer.concat([
      little([2, 20], [2, 0], [2, method === 'store' ? 0 : 8], [4, 0], [4, crc32(plain)]),
      little([4, data.length], [4, plain.length], [2, name.length], [2, 0]),
    ]);
    const place = little([4, 0], [2, 0], [4, 0], [4, Buffer.concat(bodies).length]);
    listed.push(little([4, 0x02014b50], [2, 20]), common, place, Buffer.from(name));
    bodies.push(little([4, 0x04034b50]), common, Buffer.from(name), data);
  }
  const [body, list, count] = [Buffer.concat(bodies), Buffer.concat(listed), Object.keys(entries).length];
  const end = little([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, list.length], [4, body.length], [2, 0]);
  return Buffer.concat([body, list, end]);
}
