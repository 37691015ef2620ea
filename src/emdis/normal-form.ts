import { anyField, isCoded } from './dictionary/lookup';

/** Only ASCII, because `toUpperCase` would turn `ß` into two letters. */
function upperCase(value: string): string {
  return /[a-z]/.test(value) ? value.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : value;
}

/** The one spelling of a value that has several. HLA, ids, free text and unknown fields have only their own. */
export function normalForm(field: string, value: string): string {
  const kind = anyField(field)?.kind;
  if (kind === 'date') return value.replace(/^(\d{4})-(\d\d)-(\d\d)$/, '$1$2$3');
  return kind === 'scientific' || isCoded(field) ? upperCase(value) : value;
}
