import { parse, stringify } from 'lossless-json';
import { Refusal } from './refusal';

export type Body = Record<string, unknown>;

const MAY_HOLD_LONG_INTEGER = /[:,[]\s*-?\d{16}/;

function exactNumber(digits: string): number | bigint {
  return /^-?\d+$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits);
}

/** A cord's marker can have 19 digits, which a double would round, so such an integer becomes a bigint. */
export function readJson(text: string): unknown {
  try {
    return MAY_HOLD_LONG_INTEGER.test(text) ? parse(text, null, exactNumber) : JSON.parse(text);
  } catch {
    throw new Refusal(400, 'The body is not JSON.');
  }
}

/** The native writer comes first: lossless-json's strings take several times the memory in a long queue. */
export function writeJson(value: unknown): string {
  try {
    const text = JSON.stringify(value ?? null);
    if (!text.includes('"isLosslessNumber"')) return text;
  } catch {
    // It cannot write a bigint.
  }
  return stringify(value) ?? 'null';
}
