import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { unpack } from '../../src/database/encryption/stored-form';
import { query } from '../support/database';
import type { SimulatedHub } from '../support/hub';
import { IONS, type Wmda } from '../support/wmda';
import { MARK, type Traffic } from './traffic';

export interface Tally {
  /** Every breach of the promise, in words. */
  breaches: string[];
  counts: Record<'sent' | 'hubFiles' | 'wmdaPosts' | 'postedAgain' | 'inDoubt', number>;
}

/** What the gateway writes before a request, without a mark. */
const PREFACES = ['NEW_ADD', 'PAT_UPD', 'PAT_STAT'];

/** Tells one message to WMDA from every other, and not from its own repetition. */
function nameOfPost(body: any): string {
  const { responseType, referenceMessageId } = body.organisationResponse ?? {};
  return responseType ? `${responseType} ${referenceMessageId}` : (MARK.exec(JSON.stringify(body))?.[0] ?? 'unmarked');
}

function timesOf(names: readonly string[]): Map<string, number> {
  const times = new Map<string, number>();
  for (const name of names) times.set(name, (times.get(name) ?? 0) + 1);
  return times;
}

function miscounted(who: string, due: string[], got: string[], mayRepeat = new Set<string>()): string[] {
  const [wanted, times] = [new Set(due), timesOf(got)];
  return [
    ...due.filter((name) => !times.has(name)).map((name) => `${who} lacks ${name}`),
    ...[...times.keys()].filter((name) => !wanted.has(name)).map((name) => `${who} has an unasked ${name}`),
    ...[...times]
      .filter(([name, n]) => n > 1 && !mayRepeat.has(name))
      .map(([name, n]) => `${who} has ${name} ${n} times`),
  ];
}

/** A repetition must also come before the lane's next message. */
function misordered(who: string, got: string[]): string[] {
  const latest = new Map<string, number>();
  return got.flatMap((name) => {
    const lane = MARK.exec(name)?.[1];
    if (!lane) return [];
    const [place, before] = [Number(name.split('-').at(-1)), latest.get(lane) ?? 0];
    latest.set(lane, Math.max(place, before));
    return place < before ? [`${who} has ${name} after place ${before}`] : [];
  });
}

function atHub(traffic: Traffic, hub: SimulatedHub): string[] {
  hub.received();
  const files = hub.files.toSorted((a, b) => a.name.localeCompare(b.name));
  const misnumbered = files.find(({ name }, index) => parseInt(name, 10) !== index + 1);
  const statements = files.flatMap((file) => file.statements);
  const prefaces = statements.filter(({ type }) => PREFACES.includes(type)).map((fields) => JSON.stringify(fields));
  const got = statements
    .filter(({ type }) => !PREFACES.includes(type))
    .map((fields) => (fields.type === 'MSG_ACK' ? fields.ACK_ID : fields.REMARK) ?? JSON.stringify(fields));
  const staged = readdirSync(join(hub.spool, `from_${hub.partner}`));
  return [
    ...(misnumbered ? [`the hub's numbers break at ${misnumbered.name}`] : []),
    ...staged.map((name) => `${name} is left in the spool`),
    ...miscounted('the hub', [...traffic.toHub, ...traffic.ackIds, ...prefaces], [...got, ...prefaces]),
    ...misordered('the hub', got),
  ];
}

/** Holds what the hub and WMDA have against what was sent. Call it when all work is done. */
export async function tally(traffic: Traffic, hub: SimulatedHub, wmda: Wmda, databaseUrl: string): Promise<Tally> {
  const flagged = await query(databaseUrl, 'SELECT content FROM journal WHERE in_doubt');
  const stopped = await query(databaseUrl, "SELECT id, type, state, code FROM journal WHERE state <> 'done'");
  const inDoubt = new Set(flagged.map(({ content }) => nameOfPost(JSON.parse(unpack(content).toString()))));
  // The cancellation of a request in doubt is followed by a text about its copies.
  const doubted = await query(databaseUrl, 'SELECT ref_code FROM correlation WHERE in_doubt');
  const refCodes = new Set(doubted.map(({ ref_code }) => ref_code));
  const isAboutCopies = (body: unknown) =>
    refCodes.has(/Request (\S+) may have reached you twice/.exec(JSON.stringify(body))?.[1]);
  const posts = wmda.posted
    .filter(({ sender, body }) => sender === IONS.XA && !isAboutCopies(body))
    .map(({ body }) => nameOfPost(body));
  const due = [...traffic.toWmda, ...traffic.partnerIds.map((id) => `acknowledge ${id}`)];
  const [created, admitted] = [wmda.patients.length, traffic.hubPatients.size];
  const breaches = [
    ...stopped.map(({ id, type, state, code }) => `entry ${id} (${type}) is ${state}: ${code}`),
    ...atHub(traffic, hub),
    ...miscounted('WMDA', due, posts, inDoubt),
    ...misordered('WMDA', posts),
    ...(created === admitted ? [] : [`WMDA has ${created} patients for the hub's ${admitted}`]),
  ];
  const counts = {
    sent: traffic.count,
    hubFiles: hub.files.length,
    wmdaPosts: posts.length,
    postedAgain: posts.length - new Set(posts).size,
    inDoubt: flagged.length,
  };
  return { breaches, counts };
}
