import type { ErrorCode } from '../common/codes';
import type { FieldName } from './dictionary/field-types';
import type { MessageType } from './dictionary/lookup';

/** Names are upper case and values trimmed, with `\n` for a line break. A field with no value is absent. */
export type Fields = Readonly<FieldsInWork>;
export type FieldsInWork = { [Name in FieldName]?: string };

/** For the compiler, `unknown` stands for any type that the dictionary lacks. The statement keeps its own word. */
export type StatementType = MessageType | 'unknown';

export interface Statement {
  type: StatementType;
  fields: Fields;
}

export interface FmlFault {
  code: ErrorCode;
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
  /** The fields in which control characters became spaces. */
  blanked?: string[];
  fault?: FmlFault;
}

/** The fields that say who sends a statement to whom. */
export const ADDRESSING: readonly FieldName[] = ['HUB_SND', 'HUB_RCV', 'REG_SND', 'REG_RCV'];

export function only(fields: Fields, wanted: (name: FieldName) => boolean): Fields {
  return Object.fromEntries(entriesOf(fields).filter(([name]) => wanted(name)));
}

/** A field that the dictionary lacks is among them, and goes its way under its own name. */
export const namesOf = (fields: Fields): FieldName[] => Object.keys(fields) as FieldName[];
export const entriesOf = (fields: Fields): [FieldName, string][] => Object.entries(fields) as [FieldName, string][];

/** Like `includes`, but a name that the value can never have is a compile error. */
export function isOneOf<Name extends string>(name: Name | undefined, ...names: NoInfer<Name>[]): boolean {
  return name !== undefined && names.includes(name);
}
