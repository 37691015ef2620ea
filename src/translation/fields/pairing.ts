import type { Json } from '../../common/json';
import type { Partner } from '../../config/mapping';
import type { JsonType, Profile } from '../../config/profile';
import type { FieldName, StatementType } from '../../emdis';
import type { Path } from '../../match-connect/messages';
import type { MessageIds } from './ids';

export interface Change {
  field: string;
  how: string;
  /** What the sender is told, if the receiver's field no longer says what was sent. It quotes no value. */
  loss?: string;
}

/** What a translation has to say beside the fields. */
export class Additions {
  /** Lines of a text message that follows. */
  text: string[] = [];
  /** Words for the message's remark. They go as text if it has none. */
  remarkWords: string[] = [];
  /** For the sender. */
  warnings: string[] = [];
  /** For the journal, so without values. */
  changed: Change[] = [];
}

/** Where a value is being carried. */
export interface FieldContext {
  profile: Profile;
  partner: Partner;
  messageIds: MessageIds;
  additions: Additions;
  /** The EMDIS message. */
  type: StatementType;
  /** The value's name on the side that it comes from. */
  name: string;
  /** The most characters that its place on the other side takes. */
  maxLength: number;
  /** The type that the profile asks for, on the way out. */
  wanted?: JsonType;
}

export type Maybe<T> = T | undefined;

/** One line of a message's table: EMDIS fields, their JSON paths, and the way between them in both directions. */
export interface Pairing<P extends string = Path> {
  fields: readonly FieldName[];
  paths: readonly P[];
  /** For the message reference. */
  rule: string;
  /** Match-Connect cannot do without it. */
  required?: boolean;
  /**
   * The message would mean something else without it, so a value that does not fit is refused. With `outbound`, the
   * handler of the partner's message makes up for it.
   */
  decisive?: boolean | 'outbound';
  /** It may give a value even when there is none to carry. */
  always?: boolean;
  toJson(values: Maybe<string>[], fieldContext: FieldContext): Maybe<Json>[];
  toFml(values: Maybe<Json>[], fieldContext: FieldContext): Maybe<string>[];
}

export interface Codec {
  rule: string;
  toJson(value: string, fieldContext: FieldContext): Maybe<Json>;
  toFml(value: Json, fieldContext: FieldContext): Maybe<string>;
}

export interface Options extends Pick<Pairing, 'required' | 'decisive'> {
  /** The EMDIS value that an absent field stands for. */
  absent?: (fieldContext: FieldContext) => Maybe<string>;
}

export const REQUIRED: Options = { required: true };
export const DECISIVE: Options = { decisive: true };

export function changed(fieldContext: FieldContext, how: string): void {
  fieldContext.additions.changed.push({ field: fieldContext.name, how });
}

/** A change by which meaning is lost. The caller tells the receiver, and the sender is warned when the message ends. */
export function lost({ additions, name }: Pick<FieldContext, 'additions' | 'name'>, how: string, words: string): void {
  additions.changed.push({ field: name, how, loss: `${name} ${words}` });
}

/** The value has no form on the other side, and so keeps no fate. */
export function lostToText(place: Pick<FieldContext, 'additions' | 'name'>, cause: string): void {
  lost(place, `${cause}: left out, said in text`, `${cause}, so it goes only as text`);
}

export function pair<const P extends string>(
  field: FieldName,
  path: P,
  codec: Codec,
  { absent, ...options }: Options = {},
): Pairing<P> {
  return {
    fields: [field],
    paths: [path],
    rule: codec.rule,
    always: absent !== undefined,
    ...options,
    toJson: ([given], fieldContext) => {
      const value = given ?? absent?.(fieldContext);
      if (value === undefined) return [];
      if (given === undefined) changed(fieldContext, 'defaulted');
      return [codec.toJson(value, fieldContext)];
    },
    toFml: ([value], fieldContext) => (value === undefined ? [] : [codec.toFml(value, fieldContext)]),
  };
}

/** The same pairings, inside a block of the JSON. */
export function under<const Block extends string, const Table extends readonly Pairing<string>[]>(
  block: Block,
  table: Table,
): Pairing<`${Block}.${Table[number]['paths'][number]}`>[] {
  return table.map((pairing) => ({ ...pairing, paths: pairing.paths.map((path) => `${block}.${path}` as const) }));
}
