import { summarise } from '../../common/failure';
import { keepAttachment, readAttachment } from '../../journal/attachments';
import type { Sql } from '../../database/database';
import { isDamage } from '../../database/encryption/stored-form';
import type { DeliveryResult, Receipt, WmdaCall } from '../../translation/core/delivery';
import { WmdaFault } from '../client/fault';
import type { WmdaClients } from '../wmda-clients';
import type { Outgoing } from './calls';

/** Each attempt uploads anew, so the message never cites a file that has expired during an outage. */
export async function sendFiles(
  clients: WmdaClients,
  { path, receiver, files }: Extract<WmdaCall, { name: 'sendFiles' }>,
  body: Buffer,
): Promise<Receipt> {
  let message = body.toString();
  for (const file of files) {
    const stored = await readAttachment(clients.database, file.id).catch((error: unknown) => {
      if (isDamage(error)) return undefined;
      throw new WmdaFault('WMDA_TRANSFER_FAILED', `A file cannot be read for its upload: ${summarise(error).cause}`);
    });
    if (!stored)
      throw new WmdaFault(
        'ATTACHMENT_GONE',
        'A file is no longer in the database, or is damaged there. Attach it again.',
      );
    const guid = await clients.files.upload(receiver, file, stored.bytes);
    message = message.replace(JSON.stringify(file.id), () => JSON.stringify(guid));
  }
  return clients.connect.send(path, Buffer.from(message));
}

/** Call it in the transaction that ends the deliveries, so that no download is done without its file. */
export async function keepDownloads(
  sql: Sql,
  ended: readonly { entry: Outgoing; result: DeliveryResult }[],
): Promise<void> {
  for (const { entry, result } of ended) {
    const { call } = entry.context;
    if (call?.name !== 'download' || result.status !== 'delivered' || !result.bytes) continue;
    const { id, sourceId = id, partner, refCode } = entry;
    await keepAttachment(
      sql,
      { ...call.file, bytes: result.bytes },
      { messageId: sourceId, direction: 'inbound', partner, refCode },
    );
  }
}
