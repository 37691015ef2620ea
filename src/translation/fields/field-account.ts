import type { Json } from '../../common/json';
import { inLowerCase } from '../../common/names';
import { type FieldName, type Fields, namesOf } from '../../emdis';
import { stringifyJson } from '../../match-connect/json';
import type { Path } from '../../match-connect/messages';
import type { Value } from '../../match-connect/read-message';

export const FATES = ['carried', 'text', 'remembered', 'dropped'] as const;
export type Fate = (typeof FATES)[number];

export function asText(value: Json): string {
  return typeof value === 'string' ? value : stringifyJson(value);
}

/** A message's values, and the fate of each so far. What has none in the end goes as text, so nothing is lost. */
export class FieldAccount<V extends Json, Name extends string> {
  private readonly fates = new Map<string, Fate>();

  /** Keys are in lower case. */
  constructor(private readonly values: ReadonlyMap<string, Value<V, Name>>) {}

  static of(fields: Fields): FmlAccount {
    const values = new Map<string, Value<string, FieldName>>();
    for (const name of namesOf(fields)) values.set(inLowerCase(name), { name, value: fields[name] as string });
    return new FieldAccount(values);
  }

  peek(name: Name): V | undefined {
    return this.values.get(inLowerCase(name))?.value;
  }

  hasAny(names: readonly Name[]): boolean {
    for (const name of names) if (this.peek(name) !== undefined) return true;
    return false;
  }

  take(name: Name, fate: Fate = 'carried'): V | undefined {
    const key = inLowerCase(name);
    const found = this.values.get(key);
    if (found) this.fates.set(key, fate);
    return found?.value;
  }

  /** Gives a fate to each of the named values that has none. */
  takeEach(names: Iterable<Name>, fate: Fate): void {
    for (const name of names) if (!this.fates.has(inLowerCase(name))) this.take(name, fate);
  }

  all(prefix: Prefix<Name> = ''): Value<V, Name>[] {
    const start = prefix.toLowerCase();
    const found: Value<V, Name>[] = [];
    this.values.forEach((value, key) => key.startsWith(start) && found.push(value));
    return found;
  }

  rest(prefix: Prefix<Name> = ''): Value<V, Name>[] {
    if (this.fates.size === this.values.size) return [];
    return this.all(prefix).filter(({ name }) => !this.fates.has(inLowerCase(name)));
  }

  /** Gives a fate to all that has none, and returns it as lines of text. */
  takeRest(fate: Fate, prefix: Prefix<Name> = ''): string[] {
    return this.rest(prefix).map(({ name }) => `${name}: ${asText(this.take(name, fate) as V)}`);
  }

  untake(name: Name): void {
    this.fates.delete(inLowerCase(name));
  }

  forget(): void {
    this.fates.clear();
  }

  named(fate: Fate): Name[] {
    const names: Name[] = [];
    this.fates.forEach((given, key) => given === fate && names.push((this.values.get(key) as Value<V, Name>).name));
    return names;
  }
}

export type FmlAccount = FieldAccount<string, FieldName>;
export type JsonAccount = FieldAccount<Json, Path>;

/** All values, those inside a block, or the INST_IDs. */
type Prefix<Name extends string> = '' | `${Name}.` | (Name extends FieldName ? 'INST_' : never);
