import { startSandbox } from '../../src/sandbox';
import { read, SILENT, start } from './client';
import { SAMPLE, TYPING } from './messages';

const PATH = 'extendedTypingRequestRequest';

test('send keeps the rules, but needs no registered patient', async () => {
  const { sandbox } = await start({});
  const meta = sandbox.send(9992, 'sampleRequestRequest', SAMPLE);
  expect(sandbox.posted).toEqual([{ sender: 9992, receiver: 9991, path: 'sampleRequestRequest', body: SAMPLE, meta }]);
  expect(() => sandbox.send(9992, 'sampleRequestRequest', { ...SAMPLE, donor: undefined })).toThrow(
    'donor: is required',
  );
});

test('bodies can be left out of posted', async () => {
  const { sandbox } = await start({ keepBodies: false });
  sandbox.send(9992, 'sampleRequestRequest', SAMPLE);
  expect(Object.keys(sandbox.posted[0]!)).toEqual(['sender', 'receiver', 'path', 'meta']);
});

test('the controls are also below /sandbox/', async () => {
  const { sandbox } = await start();
  const get = async (path: string) => (await read(await fetch(`${sandbox.url}/sandbox/${path}`))).body;
  const post = async (path: string, body: object) => {
    const headers = { 'content-type': 'application/json' };
    return read(await fetch(`${sandbox.url}/sandbox/${path}`, { method: 'POST', headers, body: JSON.stringify(body) }));
  };
  expect((await post('send', { from: 9991, path: PATH, body: {} })).status).toBe(400);
  const { body: meta } = await post('send', { from: 9991, path: PATH, body: TYPING });
  await post('inject', { to: 9991, path: 'pingRetrieve', originalMessage: {} });

  expect(await get('posted')).toMatchObject({ total: 1, items: [{ body: TYPING, meta }] });
  expect(await get('patients?offset=1')).toMatchObject({ total: 2, items: [{ wmdaId: 654321, ion: 9992 }] });
  expect([await get('unread'), await get('unread?ion=9991&path=pingRetrieve')]).toEqual([{ unread: 2 }, { unread: 1 }]);
  expect(await get('env?ion=9991')).toEqual(sandbox.env(9991));
});

test('a hook before a call can answer in its place', async () => {
  const { sandbox, xa } = await start();
  sandbox.hooks.before = ({ path }) => (path === PATH ? { status: 503, body: '<html>' } : undefined);
  expect(await xa.post(PATH, TYPING)).toMatchObject({ status: 503, text: '<html>' });
  expect(sandbox.posted).toEqual([]);
});

test('a hook after a call can lose the reply', async () => {
  const { sandbox, xa } = await start();
  sandbox.hooks.after = (call) => (call.path === PATH ? call.hangUp() : undefined);
  await expect(xa.post(PATH, TYPING)).rejects.toThrow('fetch failed');
  expect(sandbox.posted).toHaveLength(1);
});

test('a hanging call does not hold up close', async () => {
  const { sandbox, xa } = await start();
  const hanging = new Promise<void>((arrived) => (sandbox.hooks.before = () => new Promise(() => arrived())));
  const failed = expect(xa.login()).rejects.toThrow();
  await hanging;
  await sandbox.close();
  await failed;
});

test('wrong options stop the start', async () => {
  await expect(startSandbox({ registries: [{ ion: 12 }] })).rejects.toThrow('registries[0].ion');
  await expect(startSandbox({ registries: [...SILENT, { ion: 9991 }] })).rejects.toThrow('an ION is given twice');
});
