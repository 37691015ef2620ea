const MESSAGE = ['-----BEGIN PGP MESSAGE-----', '-----END PGP MESSAGE-----'] as const;
const SIGNED = ['-----BEGIN PGP SIGNED MESSAGE-----', '-----END PGP SIGNATURE-----'] as const;

function between(texts: readonly string[], [begin, end]: readonly [string, string]): string | undefined {
  for (const text of texts) {
    const from = text.indexOf(begin);
    const to = from < 0 ? -1 : text.indexOf(end, from + begin.length);
    if (to >= 0) return text.slice(from + begin.length, to);
  }
  return undefined;
}

/**
 * The packets of the first armoured message. Mail servers indent lines and add or drop empty ones, so only the base64
 * counts. The checksum is left out, as the encryption has a better one.
 */
export function findPackets(texts: readonly string[]): Buffer | undefined {
  const lines = between(texts, MESSAGE)?.split(/[\r\n]+/);
  const data = lines?.map((line) => line.trim()).filter((line) => /^[A-Za-z\d+/]+={0,2}$/.test(line));
  return data && Buffer.from(data.join(''), 'base64');
}

export function findClearSigned(texts: readonly string[]): string | undefined {
  const inner = between(texts, SIGNED);
  return inner && `${SIGNED[0]}${inner}${SIGNED[1]}\n`;
}

export function armourBegins(texts: readonly string[]): boolean {
  return texts.some((text) => text.includes('-----BEGIN PGP'));
}
