import { isObject, type Json } from '../common/json';
import type { JsonType } from '../config/profile';

const DAY = /^(\d{4})-(\d\d)-(\d\d)(?=$|T00:00:00Z$)/;

const FLAGS: Partial<Record<string, boolean>> = { Y: true, N: false };

/** Each gives nothing for a value that has no such form, or would lose something by it. */
const CONVERSIONS: Record<JsonType, (value: Json) => Json | undefined> = {
  string: (value) => {
    if (typeof value === 'boolean') return value ? 'Y' : 'N';
    return typeof value === 'object' ? undefined : String(value);
  },
  integer: (value) =>
    typeof value === 'boolean' || (typeof value === 'string' && /^(0|[1-9]\d{0,14})$/.test(value))
      ? Number(value)
      : undefined,
  boolean: (value) => (typeof value === 'string' && Object.hasOwn(FLAGS, value) ? FLAGS[value] : undefined),
  date: (value) => (typeof value === 'string' ? DAY.exec(value)?.[0] : undefined),
  'date-time': (value) => (typeof value === 'string' ? DAY.exec(value)?.[0].concat('T00:00:00Z') : undefined),
  array: (value) => (Array.isArray(value) ? value : [value]),
  object: (value) => {
    const [, year, month, day] = (typeof value === 'string' && DAY.exec(value)) || [];
    return year ? { year: Number(year), month: Number(month), day: Number(day) } : undefined;
  },
};

/** The value in the type that a profile asks for. One that has no such form stays as it is, for WMDA to judge. */
export function inType(value: Json, type: JsonType | undefined): Json {
  return (type && CONVERSIONS[type](value)) ?? value;
}

/** The way back from the two types that change a value's shape. Every reader of a single value takes the others. */
export function outOfType(value: Json, type: JsonType | undefined): Json {
  if (type === 'array' && Array.isArray(value) && value.length === 1) return value[0] as Json;
  if (type !== 'object' || !isObject(value)) return value;
  const parts = [value.year, value.month, value.day];
  const isDay = Object.keys(value).length === parts.length && parts.every(Number.isInteger);
  return isDay ? parts.map((part) => String(part as number).padStart(2, '0')).join('-') : value;
}
