import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { partnerSchema } from '../../src/config/mapping';
import { Faults } from '../../src/hub/spool/faults';
import { KeptFiles } from '../../src/hub/spool/kept-files';
import { NewFiles } from '../../src/hub/spool/new-files';
import { PartReader } from '../../src/hub/spool/part-reader';
import { ToFolder } from '../../src/hub/spool/to-folder';
import { cleanUp, tempFolder } from '../support/cleanup';

afterAll(cleanUp);

test('a file that is out of sight for a moment, as on a share that is mounted anew, is not overtaken', async () => {
  const path = tempFolder();
  const kind: any = { patienceMs: 1000, rightOfWayMs: 1000 };
  const context: any = {
    kind,
    folder: new ToFolder(path, { arrived() {}, written() {} }),
    reader: new PartReader(partnerSchema.parse({ hubCode: 'XB', ion: '9992' }), kind),
    faults: new Faults(path),
    large: { busy: false },
    maxBytes: 1000,
  };
  const files = new NewFiles(context, new KeptFiles(context));
  const collect = async () => {
    files.offer(['1.msg', '2.msg']);
    return (await files.collect(false)).map((part) => part.files[0]!.name);
  };
  for (const name of ['hidden', '2.msg']) writeFileSync(join(path, name), 'PAT_STAT: P_ID = "XA1";');
  expect(await collect()).toEqual([]);
  renameSync(join(path, 'hidden'), join(path, '1.msg'));
  expect(await collect()).toEqual(['1.msg', '2.msg']);
});
