import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSettings } from '../../src/config/settings';
import { uploadIsOn, uploadMistakes, uploadSettings } from '../../src/config/settings/upload';
import { uploadMaterials } from '../../src/upload/materials';
import { cleanUp, tempFolder } from '../support/cleanup';
import { wmdaKey } from './keys';

afterEach(cleanUp);

const KEY = { WMDA_UPLOAD_PUBLIC_KEY_FILE: 'wmda.asc' };
const REMOTE = { WMDA_UPLOAD_URL: 'https://wmda.invalid/api/v1', WMDA_UPLOAD_RESOURCE: 'upload', ...KEY };
const read = (env: Record<string, string>) => readSettings(uploadSettings, env);

test("the upload is off by default, and its defaults keep to WMDA's limits", () => {
  expect(uploadIsOn(read({}))).toBe(false);
  expect(uploadIsOn(read({ WMDA_UPLOAD_URL: REMOTE.WMDA_UPLOAD_URL, WMDA_UPLOAD_RESOURCE: 'upload' }))).toBe(false);
  expect(read({}).BRIDGE_UPLOAD_INTERVAL_MS).toBeGreaterThan(900_000);
  expect(() => read({ BRIDGE_UPLOAD_MAX_RECORDS: '50000' })).toThrow('from 1 to 49999');
});

test.each([
  [{}, []],
  [REMOTE, []],
  [{ WMDA_UPLOAD_URL: REMOTE.WMDA_UPLOAD_URL }, []],
  [{ ...KEY, WMDA_UPLOAD_URL: REMOTE.WMDA_UPLOAD_URL }, ['WMDA_UPLOAD_RESOURCE']],
  [{ BRIDGE_UPLOAD_DIR: 'out' }, ['WMDA_UPLOAD_PUBLIC_KEY_FILE']],
  [KEY, ['WMDA_UPLOAD_URL']],
  [{ ...REMOTE, BRIDGE_UPLOAD_DIR: 'out' }, ['BRIDGE_UPLOAD_DIR']],
  [{ ...REMOTE, BRIDGE_UPLOAD_INTERVAL_MS: '900000' }, ['BRIDGE_UPLOAD_INTERVAL_MS']],
  [{ ...REMOTE, WMDA_UPLOAD_URL: 'http://127.0.0.1:1/api/v1', BRIDGE_UPLOAD_INTERVAL_MS: '1' }, []],
  [{ ...KEY, BRIDGE_UPLOAD_DIR: 'out', BRIDGE_UPLOAD_INTERVAL_MS: '1' }, []],
])('%j is mistaken in %j', (env, keys) => {
  expect(uploadMistakes(read(env)).map(({ key }) => key)).toEqual(keys);
});

test('a key or a schema that is of no use is named', async () => {
  const junk = join(tempFolder(), 'junk.xsd');
  writeFileSync(junk, 'junk');
  const expired = await wmdaKey({ date: new Date('2020-01-01'), keyExpirationTime: 60 });
  const loading = (file: string, more = {}) => uploadMaterials(read({ WMDA_UPLOAD_PUBLIC_KEY_FILE: file, ...more }));
  await expect(loading(`${junk}.gone`)).rejects.toThrow(
    'WMDA_UPLOAD_PUBLIC_KEY_FILE: The file cannot be read (ENOENT)',
  );
  await expect(loading(junk)).rejects.toThrow('It is not an OpenPGP key');
  await expect(loading(expired.file())).resolves.toHaveProperty('key');
  const withJunk = loading((await wmdaKey()).file(), { WMDA_UPLOAD_XSD_FILE: junk });
  await expect(withJunk).rejects.toThrow('WMDA_UPLOAD_XSD_FILE: The file cannot be used');
});
