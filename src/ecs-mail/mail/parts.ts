/** Cuts at any byte, so the reader must join before it decodes. There is always at least one part. */
export function splitParts(bytes: Buffer, partBytes: number): Buffer[] {
  const length = Math.max(1, Math.ceil(bytes.length / partBytes));
  return Array.from({ length }, (_, at) => bytes.subarray(at * partBytes, (at + 1) * partBytes));
}
