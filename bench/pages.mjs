import { fetch } from 'undici';
import { TOKEN } from './gateway.mjs';
import { now } from './measure.mjs';
import { query } from './postgres.mjs';
import { seedFinished, spreadOverYears } from './seed.mjs';

/** Gives a function that fetches a page of the console, and says how many milliseconds that took. */
export async function signIn({ url }) {
  const cookieOf = ({ headers }) => headers.getSetCookie()[0].split(';')[0];
  const form = cookieOf(await fetch(`${url}/console/sign-in`));
  const body = `csrf=${form.split('=')[1]}&token=${TOKEN}`;
  const cookie = cookieOf(
    await fetch(`${url}/console/sign-in`, { method: 'POST', body, headers: { cookie: form }, redirect: 'manual' }),
  );
  return async (page) => {
    const start = now();
    const response = await fetch(`${url}/console${page}`, { headers: { cookie }, redirect: 'manual' });
    await response.text();
    if (response.status !== 200) throw new Error(`${page} answered ${response.status}.`);
    return now() - start;
  };
}

/** The slowest of three views of any page, the first after a start among them. */
export async function slowestPage({ gateway, url }) {
  await gateway.stop();
  await seedFinished(url, 1_000_000);
  await spreadOverYears(url);
  await gateway.start();
  const [{ id, code }] = await query(url, 'SELECT id, ref_code AS code FROM correlation ORDER BY id LIMIT 1');
  const filters = [
    '',
    '?overdue=true',
    '?state=all&urgent=true',
    '?state=all&kind=idm',
    '?state=all&network=emdis',
    '?partner=XB',
  ];
  const pages = [
    ...['', '/today', '/partners', '/partners/XB', '/reservations', '/attachments', '/alerts', '/patient?id=xa000001'],
    ...filters.map((filter) => `/requests${filter}`),
    ...[
      '/requests.csv?overdue=true',
      '/search',
      `/search?q=${code}`,
      '/search?state=held',
      `/correlations/${id}`,
      `/messages/${id}`,
    ],
  ];
  const view = await signIn(gateway);
  let slowest = 0;
  for (const page of pages) {
    const times = [await view(page), await view(page), await view(page)];
    console.log(`/console${page}: ${times.map(Math.round).join(', ')} ms`);
    slowest = Math.max(slowest, ...times);
  }
  return slowest;
}
