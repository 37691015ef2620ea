import { randomUUID } from 'node:crypto';
import type { Series } from './subject';

export type Meta =
  | {
      type: 'ready';
      lastReceived?: number;
      lastSent?: number;
      lastReceivedDocument?: number;
      lastSentDocument?: number;
    }
  /** Everything up to the number is stored. */
  | { type: 'ack'; series: Series; number: number }
  | { type: 'resend'; series: Series; number: number; part?: number };

const TYPE = /^(?<doc>doc_)?((?<ack>msg_ack)|re_send)$/i;
const NUMBER = /^(?<number>\d{1,15})(:(?<part>\d{1,5}))?$/;

const counter = (text = ''): number | undefined => (/^\d{1,15}$/.test(text) ? Number(text) : undefined);

/** Gives nothing if the text is no meta message. Other lines, such as a disclaimer's, are passed over. */
export function parseMeta(text: string): Meta | undefined {
  const values = new Map<string, string>();
  for (const line of text.split(/[\r\n]+/)) {
    const [key = '', value] = line.split('#', 1)[0]!.split('=', 2);
    const name = key.trim().toLowerCase();
    if (value !== undefined && !values.has(name)) values.set(name, value.trim());
  }
  const type = values.get('msg_type') ?? '';
  if (type.toUpperCase() === 'READY') {
    const [lastReceived, lastSent] = [counter(values.get('last_recv_num')), counter(values.get('last_sent_num'))];
    const [lastReceivedDocument, lastSentDocument] = [
      counter(values.get('last_recv_doc')),
      counter(values.get('last_sent_doc')),
    ];
    return { type: 'ready', lastReceived, lastSent, lastReceivedDocument, lastSentDocument };
  }
  const [kind, sequence] = [TYPE.exec(type)?.groups, NUMBER.exec(values.get('seq_num') ?? '')?.groups];
  if (!kind || !sequence) return undefined;
  const [series, number] = [kind.doc ? 'document' : 'message', Number(sequence.number)] as const;
  if (!kind.ack) return { type: 'resend', series, number, part: counter(sequence.part) || undefined };
  // One part is not the whole message.
  return sequence.part === undefined ? { type: 'ack', series, number } : undefined;
}

function fieldsOf(meta: Meta): Record<string, string | number | undefined> {
  if (meta.type === 'ready')
    return {
      msg_type: 'READY',
      last_recv_num: meta.lastReceived,
      last_sent_num: meta.lastSent,
      last_recv_doc: meta.lastReceivedDocument,
    };
  const name = meta.type === 'ack' ? 'msg_ack' : 're_send';
  return {
    msg_type: `${meta.series === 'document' ? 'doc_' : ''}${name}`.toUpperCase(),
    seq_num: meta.type === 'resend' && meta.part ? `${meta.number}:${meta.part}` : meta.number,
  };
}

/** The random comment keeps a mail filter from taking a repeated request for a duplicate. */
export function writeMeta(meta: Meta): string {
  const fields = Object.entries(fieldsOf(meta)).filter(([, value]) => value !== undefined);
  return `${fields.map(([key, value]) => `${key}=${value}\n`).join('')}# ${randomUUID()}\n`;
}
