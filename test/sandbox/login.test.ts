import { request } from 'undici';
import { HOUR, start } from './client';

test('a token lasts an hour, and says so as a string', async () => {
  const { xa, clock } = await start();
  const { body } = await xa.login();
  expect(body).toMatchObject({ token_type: 'Bearer', expires_in: '3600' });
  const status = async () =>
    (await xa.call('CONNECT', 'GET', 'availableMessages', undefined, body.access_token)).status;
  clock.now += HOUR - 1;
  expect(await status()).toBe(200);
  clock.now += 1;
  expect(await status()).toBe(401);
});

test.each([
  [{ client_secret: 'wrong' }, 401, 'invalid_client'],
  [{ client_id: 'nobody' }, 401, 'invalid_client'],
  [{ resource: '', scope: 'connect' }, 400, 'invalid_request'],
  [{ grant_type: 'password' }, 400, 'unsupported_grant_type'],
])('a login with %j is refused', async (changes, status, error) => {
  const { xa } = await start();
  expect(await xa.login(changes)).toMatchObject({ status, body: { error } });
});

test("one API's token does not open the other, and a made-up one opens none", async () => {
  const { xa } = await start();
  const connectToken = (await xa.login()).body.access_token;
  expect((await xa.call('SEARCH', 'POST', 'patients/list', {}, connectToken)).status).toBe(403);
  expect((await xa.call('SEARCH', 'POST', 'patients/list', {}, 'made-up')).status).toBe(401);
});

test('a call needs a User-Agent', async () => {
  const { xa } = await start();
  const headers = { authorization: `Bearer ${(await xa.login()).body.access_token}` };
  const { statusCode, body } = await request(`${xa.env.WMDA_CONNECT_URL}/availableMessages`, { headers });
  expect([statusCode, await body.text()]).toEqual([403, expect.stringContaining('User-Agent')]);
});

test('credentials and lifetime can be chosen', async () => {
  const registries = [{ ion: 9991, clientId: 'ours', clientSecret: 'a&b=c' }, { ion: 9992 }];
  const { xa } = await start({ registries, tokenSeconds: 5 });
  expect(xa.env).toMatchObject({ WMDA_CLIENT_ID: 'ours', WMDA_CLIENT_SECRET: 'a&b=c' });
  expect((await xa.login()).body.expires_in).toBe('5');
});
