import { readFile } from 'node:fs/promises';
import { Failure } from '../common/failure';
import { systemCode } from '../common/files';
import { endOfKey, type PublicKey, readOneKey } from '../common/openpgp';
import { ConfigError } from '../config/config-error';
import type { UploadSettings } from '../config/settings/upload';
import { Xsd } from '../inventory-xml/diff/xsd';

/** What the registry has from WMDA. */
export interface Materials {
  key: PublicKey;
  xsd?: Xsd;
}

function blame(key: keyof UploadSettings, remedy: string): (error: unknown) => never {
  return (error) => {
    const reason = systemCode(error);
    const other = reason ? `The file cannot be read (${reason}).` : 'The file cannot be used.';
    throw new ConfigError([{ key, cause: error instanceof Failure ? error.message : other, remedy }]);
  };
}

const read = new WeakMap<UploadSettings, Materials>();

/** Reads the files once for these settings. Throws a `ConfigError` if one cannot be read. An expired key stops only the upload. */
export async function uploadMaterials(settings: UploadSettings): Promise<Materials> {
  const { WMDA_UPLOAD_PUBLIC_KEY_FILE: keyFile = '', WMDA_UPLOAD_XSD_FILE: xsdFile } = settings;
  const schemaRemedy = "Name WMDA's Inventories.xsd, and put the files that it includes in its folder.";
  const materials = read.get(settings) ?? {
    key: await readFile(keyFile)
      .then(async (bytes) => (await readOneKey(bytes)).toPublic())
      .catch(blame('WMDA_UPLOAD_PUBLIC_KEY_FILE', "Name a file with WMDA's current public key.")),
    xsd: xsdFile ? await Xsd.read(xsdFile).catch(blame('WMDA_UPLOAD_XSD_FILE', schemaRemedy)) : undefined,
  };
  read.set(settings, materials);
  return materials;
}

export async function endOfUploadKey(settings: UploadSettings): Promise<Date | undefined> {
  const { key } = await uploadMaterials(settings);
  return endOfKey(key, (at) => key.getEncryptionKey(undefined, at));
}
