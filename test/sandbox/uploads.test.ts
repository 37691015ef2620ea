import { Client, start } from './client';

const ARMOURED = '-----BEGIN PGP MESSAGE-----\n\nwV4D';

test('the Data Manager takes an encrypted, well-named file with its own token, and nothing else', async () => {
  const { sandbox, xa } = await start();
  const client = new Client({ ...xa.env, ...sandbox.uploadEnv() });
  async function upload(name: string, content: string | Buffer = ARMOURED, field = 'file', token?: string) {
    const form = new FormData();
    form.set(field, new Blob([content]), name);
    return (await client.call('UPLOAD', 'POST', 'files/upload', form, token)).status;
  }
  expect(client.env.WMDA_UPLOAD_URL).toMatch(/\/api\/v1$/);
  expect(await upload('ION-9991-D.gpg', ARMOURED, 'file', (await xa.login()).body.access_token)).toBe(403);
  expect(await upload('ION-9992-D.gpg')).toBe(403);
  expect(await upload('ION-9991-D.xml')).toBe(400);
  expect(await upload('donors.gpg')).toBe(400);
  expect(await upload('ION-9991-D.gpg', '<INVENTORIES/>')).toBe(400);
  expect(await upload('ION-9991-D.gpg', '')).toBe(400);
  expect(await upload('ION-9991-D.gpg', ARMOURED, 'upload')).toBe(400);
  expect(sandbox.uploads).toEqual([]);

  expect([await upload('ION-9991-D.gpg'), await upload('ION-9991-C.xml.gpg', Buffer.from([0xc1, 1]))]).toEqual([
    200, 200,
  ]);
  expect(sandbox.uploads.map(({ ion, fileName, content }) => [ion, fileName, content.toString('latin1')])).toEqual([
    [9991, 'ION-9991-D.gpg', ARMOURED],
    [9991, 'ION-9991-C.xml.gpg', '\xc1\x01'],
  ]);
});
