import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DIST } from './built.mjs';
import { timed } from './inventory.mjs';
import { hubRequest, requestAndCancellation, requestForOneDonor, requestInOneLane } from './messages.mjs';

/** Imports open requests that all name one payer. The start of the command is not counted. */
async function payer(site, count, { postgres, folder }) {
  const file = join(folder, 'archive.msg');
  const env = { ...site.gateway.env, DATABASE_URL: await postgres.createDatabase(`payer${count}`) };
  const cost = async (first, length) => {
    writeFileSync(file, Array.from({ length }, (_, at) => hubRequest(first + at)).join(''), 'latin1');
    const before = postgres.cpuMs();
    const { cpuMs } = await timed([join(DIST, 'cli/main.js'), 'import', file], env);
    return cpuMs + postgres.cpuMs() - before;
  };
  await cost(1, 1);
  const start = await cost(2, 1);
  return (await cost(3, count)) - start;
}

/** By the key that things pile up on: the smaller size, and what gives the CPU time of gateway and Postgres for a size. */
export const PILES = {
  patient: [20, (site, count) => site.pile(count, requestAndCancellation)],
  donor: [200, (site, count) => site.pile(count, requestForOneDonor)],
  payer: [1000, payer],
  partner: [500, (site, count) => site.pile(count, hubRequest)],
  lane: [100, (site, count) => site.pile(count, requestInOneLane)],
  folder: [300, (site, count) => site.pile(count, hubRequest, 1)],
};
