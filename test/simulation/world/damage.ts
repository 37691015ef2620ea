import { query } from '../../support/database';
import { describe } from '../model/describe';
import { HUB, REGISTRIES } from '../registries';
import { readConnect } from '../wire/read-connect';
import type { World } from './world';

/** The stored form is one byte, and then the JSON. */
const read = (stored: Buffer) => JSON.parse(stored.subarray(1).toString());

/** While WMDA is down, it damages in Postgres the waiting posts that WMDA would otherwise have held. */
export async function damagePosts({ gateways: [gateway], directory }: World): Promise<void> {
  const url = gateway!.databaseUrl;
  const waiting = "queue = 'wmda' AND state = 'pending'";
  for (const row of await query(
    url,
    `SELECT id, partner, content, context FROM journal WHERE ${waiting} ORDER BY id`,
  )) {
    const [{ call }, to] = [read(row.context), REGISTRIES.find(({ code }) => code === row.partner)!];
    const message = call.name === 'send' && readConnect(directory, HUB, to, call.path, read(row.content));
    const conversation = message ? message.contact.patient.conversation : undefined;
    if (!message || !conversation?.spring(['held by WMDA'], message)) continue;
    await query(url, 'UPDATE journal SET content = set_byte(content, 0, 255) WHERE id = $1', [row.id]);
    // To both sides it is a post that is held, and that can only be discarded.
    conversation.noteMishap('held by WMDA', message);
    conversation.narrate(`  the post of ${describe(message)} is damaged in Postgres`);
  }
}
