import { z } from 'zod';
import type { Settings } from './options';
import { checked, invalid, Refusal } from './refusal';

const NAME = /^ION-([1-9]\d{3})-[DC](?:\.xml|\.XML)?\.(?:gpg|pgp|GPG|PGP)$/;
/** The first byte of a public-key encrypted session key packet, in the old format and the new (RFC 4880, 4.2). */
const SESSION_KEY_TAGS = [0x84, 0x85, 0x86, 0xc1];

const form = z.strictObject({ file: z.custom<File>((file) => typeof file === 'object' && !!file, 'is not a file') });

export interface Upload {
  /** The registry that logged in. */
  ion: number;
  fileName: string;
  receivedAt: string;
  /** As it came, so still encrypted. */
  content: Buffer;
}

function encrypted(content: Buffer): boolean {
  return SESSION_KEY_TAGS.includes(content[0] ?? 0) || content.indexOf('-----BEGIN PGP MESSAGE-----') === 0;
}

/** The Data Manager's intake. It has no key, so it judges a file by its outside and changes no donor. */
export class Uploads {
  readonly all: Upload[] = [];

  constructor(private readonly settings: Settings) {}

  async take(ion: number, fields: unknown): Promise<void> {
    const { file } = checked(form, fields);
    const pool = Number(NAME.exec(file.name)?.[1]);
    if (!pool) throw invalid('file: is not named ION-<pool>-D or ION-<pool>-C, with .gpg or .pgp at the end');
    // A registry may list further pools, which the sandbox does not know.
    if (pool !== ion && this.settings.registries.some((other) => other.ion === pool)) {
      throw new Refusal(403, `Registry ${ion} may not upload for pool ${pool}.`);
    }
    const content = Buffer.from(await file.arrayBuffer());
    if (!encrypted(content)) throw invalid('file: is not encrypted to an OpenPGP key');
    this.all.push({ ion, fileName: file.name, receivedAt: new Date(this.settings.now()).toISOString(), content });
  }
}
