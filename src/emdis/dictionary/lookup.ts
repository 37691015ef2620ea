import { FIELD_TYPES, type FieldName } from './field-types';
import { MESSAGES } from './messages';
import { canonicalName } from './renamed';

export type MessageType = keyof typeof MESSAGES;
export type FieldKind = 'text' | 'number' | 'date' | 'bits' | 'scientific' | 'decimal';

export interface FieldSpec {
  required: boolean;
  kind: FieldKind;
  length: number;
}

interface Message {
  fields: Map<FieldName, FieldSpec>;
  listedNames: Map<string, string>;
}

const KINDS: Readonly<Record<string, FieldKind>> = {
  A: 'text',
  C: 'text',
  H: 'text',
  N: 'number',
  D: 'date',
  B: 'bits',
  F: 'scientific',
  R: 'decimal',
};

const words = (list: string): string[] => list.trim().split(/\s+/);

const fields = new Map<string, FieldSpec>();
const [coded, typings] = [new Set<string>(), new Set<string>()];
for (const [type, names] of FIELD_TYPES) {
  const kind = KINDS[type.charAt(0)] ?? 'text';
  for (const name of words(names)) {
    fields.set(name, { required: false, kind, length: Number(type.slice(1)) });
    if (type.startsWith('C')) coded.add(name);
    if (type.startsWith('H')) typings.add(name);
  }
}

function expand(list: string): Message {
  const message: Message = { fields: new Map(), listedNames: new Map() };
  for (const word of words(list)) {
    const [listed = '', length] = word.replace('!', '').split(':');
    const name = canonicalName(listed);
    const spec = fields.get(name);
    if (!spec) throw new Error(`The field ${name} needs a line in FIELD_TYPES.`);
    message.fields.set(name as FieldName, {
      ...spec,
      required: word.includes('!'),
      length: Number(length ?? spec.length),
    });
    if (listed !== name) message.listedNames.set(name, listed);
  }
  return message;
}

const messages = new Map(Object.entries(MESSAGES).map(([type, list]) => [type, expand(list)]));

export const MESSAGE_TYPES = Object.keys(MESSAGES) as readonly MessageType[];

/** A message's fields by canonical name, in the dictionary's order, without the four that address it. */
export function fieldsOf(type: MessageType | 'unknown'): ReadonlyMap<FieldName, FieldSpec> | undefined {
  return messages.get(type)?.fields;
}

/** A field as it is in whichever message has it. */
export function anyField(name: string): FieldSpec | undefined {
  return fields.get(name);
}

export function isCoded(name: string): boolean {
  return coded.has(name);
}

/** Whether the field takes HLA, a date or a code, none of which is ever a question mark. */
export function isFormal(name: string): boolean {
  return coded.has(name) || typings.has(name) || fields.get(name)?.kind === 'date';
}

/** Whether the field takes one word, such as an id or a number, and not free text. */
export function isOneWord(name: string): boolean {
  const kind = fields.get(name)?.kind ?? 'text';
  return kind !== 'text' || isFormal(name) || /^(REF_CODE|D_GRID|INST_\w+|\w+_ID)$/.test(name);
}

/** The name under which this message lists a field, which may be its older one. */
export function listedName(type: string, name: string): string {
  return messages.get(type)?.listedNames.get(name) ?? name;
}

export const isMessageType = (word: string): word is MessageType => messages.has(word);
