import type { Json } from '../../common/json';
import type { Fields } from '../../emdis';
import { stringifyJson } from '../../match-connect/json';
import type { Value } from '../../match-connect/read-message';

export const FATES = ['carried', 'text', 'remembered', 'dropped'] as const;
export type Fate = (typeof FATES)[number];

export function asText(value: Json): string {
  return typeof value === 'string' ? value : stringifyJson(value);
}

/** A message's values, and the fate of each so far. What has none in the end goes as text, so nothing is lost. */
export class Reading<V extends Json> {
  private readonly fates = new Map<string, Fate>();

  /** Keys are in lower case. */
  constructor(private readonly values: ReadonlyMap<string, Value<V>>) {}

  static of(fields: Fields): Reading<string> {
    const values = new Map<string, Value<string>>();
    for (const name in fields) values.set(name.toLowerCase(), { name, value: fields[name] as string });
    return new Reading(values);
  }

  peek(name: string): V | undefined {
    return this.values.get(name.toLowerCase())?.value;
  }

  take(name: string, fate: Fate = 'carried'): V | undefined {
    const key = name.toLowerCase();
    const found = this.values.get(key);
    if (found) this.fates.set(key, fate);
    return found?.value;
  }

  /** Gives a fate to each of the named values that has none. */
  settle(names: Iterable<string>, fate: Fate): void {
    for (const name of names) if (!this.fates.has(name.toLowerCase())) this.take(name, fate);
  }

  all(prefix = ''): Value<V>[] {
    const start = prefix.toLowerCase();
    const found: Value<V>[] = [];
    for (const [key, value] of this.values) if (key.startsWith(start)) found.push(value);
    return found;
  }

  rest(prefix = ''): Value<V>[] {
    if (this.fates.size === this.values.size) return [];
    return this.all(prefix).filter(({ name }) => !this.fates.has(name.toLowerCase()));
  }

  /** Gives a fate to all that has none, and returns it as lines of text. */
  takeRest(fate: Fate, prefix = ''): string[] {
    return this.rest(prefix).map(({ name }) => `${name}: ${asText(this.take(name, fate) as V)}`);
  }

  untake(name: string): void {
    this.fates.delete(name.toLowerCase());
  }

  forget(): void {
    this.fates.clear();
  }

  named(fate: Fate): string[] {
    const names: string[] = [];
    for (const [key, given] of this.fates) if (given === fate) names.push(this.values.get(key)?.name ?? key);
    return names;
  }
}
