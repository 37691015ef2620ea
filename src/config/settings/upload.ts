import type { z } from 'zod';
import type { Mistake } from '../config-error';
import { between, text } from '../scalars';
import { baseUrl, filled, LOOPBACK } from './wmda';

const WMDA_INTERVAL_MS = 15 * 60_000;

export const uploadSettings = {
  WMDA_UPLOAD_URL: baseUrl
    .optional()
    .describe('The base URL of the Data Manager API, with its version prefix, for the DIFF upload.'),
  WMDA_UPLOAD_RESOURCE: filled.optional().describe('The `resource` that a token for the Data Manager is asked for.'),
  BRIDGE_UPLOAD_DIR: text.optional().describe('A folder that gets the DIFF files, in place of `WMDA_UPLOAD_URL`.'),
  WMDA_UPLOAD_PUBLIC_KEY_FILE: text
    .optional()
    .describe("WMDA's OpenPGP public key. Without it the DIFF upload is off."),
  WMDA_UPLOAD_XSD_FILE: text
    .optional()
    .describe("WMDA's `Inventories.xsd`, with the files that it includes beside it. Each record must then pass it."),
  BRIDGE_UPLOAD_MAX_AGE_HOURS: between(1, 24 * 366)
    .default(48)
    .describe("A change is held if the snapshot of its donor's imported record is older than this."),
  BRIDGE_UPLOAD_INTERVAL_MS: between(1, 86_400_000)
    .default(WMDA_INTERVAL_MS + 60_000)
    .describe('The least time between two DIFF files. It must exceed 15 minutes, except for a folder or loopback.'),
  BRIDGE_UPLOAD_MAX_RECORDS: between(1, 49_999).default(10_000).describe('The most records in one DIFF file.'),
};

export type UploadSettings = z.output<z.ZodObject<typeof uploadSettings>>;

export function hasUploadTarget(settings: UploadSettings): boolean {
  return (settings.WMDA_UPLOAD_URL ?? settings.BRIDGE_UPLOAD_DIR) !== undefined;
}

/** A registry that uploads by itself may still set every URL, so it is the key that switches the upload on. */
export function uploadIsOn(settings: UploadSettings): boolean {
  return hasUploadTarget(settings) && settings.WMDA_UPLOAD_PUBLIC_KEY_FILE !== undefined;
}

/** The variables that are each valid, but do not fit together. */
export function uploadMistakes(settings: UploadSettings): Mistake[] {
  const { WMDA_UPLOAD_URL: url, WMDA_UPLOAD_RESOURCE: resource, BRIDGE_UPLOAD_DIR: folder } = settings;
  const [on, key] = [uploadIsOn(settings), settings.WMDA_UPLOAD_PUBLIC_KEY_FILE];
  const isRemote = url && !LOOPBACK.test(new URL(url).hostname);
  const rules: [broken: unknown, key: keyof UploadSettings, cause: string, remedy: string][] = [
    [url && folder, 'BRIDGE_UPLOAD_DIR', 'WMDA_UPLOAD_URL is set too.', 'Set only one of the two.'],
    [on && url && !resource, 'WMDA_UPLOAD_RESOURCE', 'It is not set.', 'Set it to the value that WMDA issued.'],
    [folder && !key, 'WMDA_UPLOAD_PUBLIC_KEY_FILE', 'It is not set.', "Name the file with WMDA's OpenPGP key."],
    [
      !hasUploadTarget(settings) && (key ?? settings.WMDA_UPLOAD_XSD_FILE),
      'WMDA_UPLOAD_URL',
      'It is not set, though another WMDA_UPLOAD_ variable is.',
      'Set it or BRIDGE_UPLOAD_DIR, or unset the others.',
    ],
    [
      isRemote && settings.BRIDGE_UPLOAD_INTERVAL_MS <= WMDA_INTERVAL_MS,
      'BRIDGE_UPLOAD_INTERVAL_MS',
      'WMDA wants more than 15 minutes between uploads.',
      `Write more than ${WMDA_INTERVAL_MS}.`,
    ],
  ];
  return rules.filter(([broken]) => broken).map(([, key, cause, remedy]) => ({ key, cause, remedy }));
}
