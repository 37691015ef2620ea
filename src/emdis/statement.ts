/** Names are upper case and values trimmed, with `\n` for a line break. A field with no value is absent. */
export type Fields = Readonly<Record<string, string>>;

export interface Statement {
  type: string;
  fields: Fields;
}

export interface FmlFault {
  code: string;
  /** Never quotes the message, so it is safe to log. */
  cause: string;
  line: number;
  field?: string;
}

/** A statement alone is good. With a fault it can be answered with MSG_DEN. A fault alone is to be held. */
export interface FmlItem {
  /** Reading these bytes in this encoding gives the statement again. */
  bytes: Buffer;
  encoding: string;
  line: number;
  statement?: Statement;
  fault?: FmlFault;
}

/** The fields that say who sends a statement to whom. */
export const ADDRESSING = ['HUB_SND', 'HUB_RCV', 'REG_SND', 'REG_RCV'];
