import { mkdirSync, readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { FromFolder } from '../../src/hub/spool/from-folder';
import { systemError } from '../hub/rig';
import { cleanUp, tempFolder } from '../support/cleanup';

afterEach(async () => {
  jest.restoreAllMocks();
  await cleanUp();
});

test.each([
  ['EPERM', true],
  ['ENOTSUP', true],
  ['EIO', false],
])('a share that answers chmod with %s gets its file: %s', async (code, gets) => {
  const path = join(tempFolder(), 'from_XB');
  mkdirSync(path);
  const handle = await open(path);
  jest.spyOn(Object.getPrototypeOf(handle), 'chmod').mockRejectedValue(systemError(code));
  await handle.close();
  const folder = new FromFolder(path);
  const written = await folder
    .stage([{ label: 'a', content: Buffer.from('text') }])
    .then(() => folder.publish('a', 1))
    .then(
      () => readFileSync(join(path, '0000000001.msg'), 'utf8'),
      (error) => error.code,
    );
  expect(written).toBe(gets ? 'text' : code);
});
