import { Buffer } from 'node:buffer';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { fetch } from 'undici';
import { TOKEN } from './gateway.mjs';
import { until } from './measure.mjs';
import { hubRequest, IONS, partnerRequest } from './messages.mjs';
import { query } from './postgres.mjs';

const SIZE = 60 * 1024 * 1024;
/** The probes go on for this long once the input is in the journal, while its translation begins. */
const AFTERWARDS_MS = 5000;

const filled = (piece, size = SIZE) => piece.repeat(Math.floor(size / piece.length));
const block = (count) => `BLOCK_BEGIN TYP_REQ;\n${filled(hubRequest(1))}BLOCK_END ${count};\n`;
const ROW = `"XA", "XB", "XA000001", "XB1", "${'a remark '.repeat(20)}"`;
const LIST = 'TXT_MSG /FIELDS HUB_SND, HUB_RCV, P_ID, D_ID, TXT_LINE1:\n';
const manyValues = (length) => ({ more: Object.fromEntries(Array.from({ length }, (_, at) => [`k${at}`, 1])) });
const wide = (length) => Array.from({ length }, (_, at) => `X${at} = "${filled('word ', 65_000)}"`).join(',\n');

const inSpool = (text) => (site) => site.drop(text());
const posted = (text) => (site) =>
  fetch(`${site.gateway.url}/api/v1/emdis`, {
    method: 'POST',
    headers: { authorization: `Bearer ${TOKEN}` },
    body: Buffer.from(text(), 'latin1'),
  });
const fromPartner = (more) => (site) =>
  site.sandbox.inject(
    IONS.local,
    'extendedTypingRequestRetrieve',
    { ...partnerRequest(1), ...more() },
    { sendingRegistry: IONS.partner },
  );

/** Each is close to a limit. */
const INPUTS = {
  block: inSpool(() => block(Math.floor(SIZE / hubRequest(1).length))),
  'block with a wrong count': inSpool(() => block(1)),
  'posted block': posted(() => block(Math.floor(SIZE / hubRequest(1).length))),
  list: inSpool(() => `${LIST}${filled(`${ROW}:\n`)}${ROW};\n`),
  'list with a bad last row': inSpool(() => `${LIST}${filled(`${ROW}:\n`)}"XA";\n`),
  'punctuation without an end': inSpool(() => `PAT_UPD: ${filled('a,')};`),
  'unpaired quotes': inSpool(() => `PAT_UPD: ${filled('A = "x, B = ')};\n${hubRequest(1)}`),
  comments: inSpool(() => `${filled('# a\n')}${hubRequest(1)}`),
  'too long a statement': inSpool(() => hubRequest(1).replace(';', `, ${wide(900)};`)),
  'longest statement': inSpool(() => hubRequest(1).replace(';', `, ${wide(125)};`)),
  'too long a text from a partner': fromPartner(() => ({ more: filled('word ') })),
  'longest text from a partner': fromPartner(() => ({ more: filled('word ', 8_000_000) })),
  'too many values from a partner': fromPartner(() => manyValues(490_000)),
  'most values from a partner': fromPartner(() => manyValues(49_000)),
};

/** Gives the slowest answer of `/health/live` while the gateway takes that input. */
async function slowestProbe(site, give) {
  // A thread of its own, since this one pauses too while it makes the input.
  const prober = new Worker(new URL('prober.mjs', import.meta.url), { workerData: `${site.gateway.url}/health/live` });
  const last = async () => (await query(site.url, 'SELECT max(id) FROM journal'))[0].max;
  try {
    const before = await last();
    await give(site);
    await until('the input in the journal', async () => (await last()) !== before, 250);
    await sleep(AFTERWARDS_MS);
    prober.postMessage('stop');
    return (await once(prober, 'message'))[0];
  } finally {
    await prober.terminate();
  }
}

/** Each input gets a gateway of its own, whose memory is not that of ordinary work. */
export async function longestPause(run) {
  const pauses = [];
  for (const [name, give] of Object.entries(INPUTS)) {
    const site = await run.open(`pause${pauses.length}`);
    await site.gateway.start();
    await site.registerPatients();
    pauses.push(await slowestProbe(site, give));
    await site.gateway.stop();
    console.log(`${name}: ${pauses.at(-1).toFixed(0)} ms, ${site.gateway.peakMiB.toFixed(0)} MiB`);
    site.gateway.peakMiB = 0;
  }
  return Math.max(...pauses);
}
