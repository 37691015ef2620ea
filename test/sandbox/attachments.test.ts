import { HOUR, start } from './client';

const PDF = '%PDF-1.4\nfür den Test\r\n--\r\n';
const TEN_MB = 10 * 1024 * 1024;

function form(content: string, changes: Record<string, string> = {}): FormData {
  const data = new FormData();
  const fields = { receivingRegistry: '9992', fileName: 'a.pdf', attachmentDescription: 'idmResults', ...changes };
  for (const [name, value] of Object.entries(fields)) data.set(name, value);
  data.set('file', new Blob([content]), 'a.pdf');
  return data;
}

test('only the receiver gets the file, for 72 hours from its first download', async () => {
  const { xa, xb, clock } = await start();
  const { body } = await xa.post('uploadAttachment', form(PDF));
  expect(body).toMatchObject({ receivingRegistry: 9992, fileName: 'a.pdf', attachmentDescription: 'idmResults' });
  const wanted = { attachmentGuid: body.attachmentGuid };
  expect((await xa.post('downloadAttachment', wanted)).status).toBe(404);
  for (const hours of [89 * 24, 72]) {
    clock.now += hours * HOUR;
    expect((await xb.post('downloadAttachment', wanted)).text).toBe(PDF);
  }
  clock.now += 1;
  expect((await xb.post('downloadAttachment', wanted)).status).toBe(404);
});

test('a file may have 10 MB and no more', async () => {
  const { xa } = await start();
  expect((await xa.post('uploadAttachment', form('%PDF-'.padEnd(TEN_MB)))).status).toBe(200);
  expect((await xa.post('uploadAttachment', form('%PDF-'.padEnd(TEN_MB + 1)))).body.errors).toEqual([
    'file: is larger than 10 MB',
  ]);
});

test.each([
  ['file', form('plain text')],
  ['receivingRegistry', form(PDF, { receivingRegistry: '9993' })],
  ['attachmentDescription', form(PDF, { attachmentDescription: 'Results' })],
])('an upload with a wrong %s is refused', async (field, data) => {
  const { xa } = await start();
  expect(await xa.post('uploadAttachment', data)).toMatchObject({
    status: 400,
    body: { errors: [expect.stringContaining(field)] },
  });
});
