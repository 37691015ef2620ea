/** Everything that may hold personal details passes through here on its way into and out of Postgres. */

const PLAIN = Buffer.from([0]);

/** The first byte names the form, so that a later form can live beside this one. */
export function pack(bytes: Buffer): Buffer {
  return Buffer.concat([PLAIN, bytes]);
}

export function unpack(stored: Buffer): Buffer {
  return stored.subarray(1);
}

export function packJson(value: unknown): Buffer {
  return pack(Buffer.from(JSON.stringify(value)));
}

export function unpackJson<T>(stored: Buffer): T {
  return JSON.parse(unpack(stored).toString()) as T;
}

/** Postgres text takes no NUL, and an index entry has a size limit. The journal's content keeps the whole value. */
export function label(text: string | undefined): string | undefined {
  return text?.replaceAll('\0', ' ').slice(0, 200).toWellFormed();
}
