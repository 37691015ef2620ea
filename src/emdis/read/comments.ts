import { isOneWord } from '../dictionary/lookup';
import { canonicalName } from '../dictionary/renamed';
import * as C from './characters';

/** A `#` starts a comment, except inside a bare value such as `27#0001` or `room #12`. */

interface Text {
  at(position: number): number;
  word(start: number): string;
}

const BEFORE_VALUES = [C.END, C.LF, C.CR, C.COMMA, C.SEMICOLON, C.EQUALS, C.DOUBLE_QUOTE];

const isSpace = (unit: number): boolean => C.isBlank(unit) && !C.isLineBreak(unit);

/** The position of the last character before this one that is no space. */
function previous(text: Text, position: number): number {
  while (isSpace(text.at(--position)));
  return position;
}

/** Whether the bare value in which this `#` stands belongs to a field for free text. */
function isInFreeText(text: Text, hash: number): boolean {
  let position = hash - 1;
  for (; !BEFORE_VALUES.includes(text.at(position)); position--) {
    // Had the one before it started a comment, nobody would ask about this one.
    if (text.at(position) === C.HASH) return true;
  }
  if (text.at(position) !== C.EQUALS) return false;
  let start = previous(text, position);
  while (C.isNameCharacter(text.at(start - 1))) start--;
  return !isOneWord(canonicalName(text.word(start)));
}

export function isInBareValue(text: Text, hash: number): boolean {
  const position = previous(text, hash);
  const [before, after] = [text.at(position), text.at(hash + 1)];
  const standsAlone = C.isBlank(after) || after === C.END;
  if (before === C.EQUALS) return !standsAlone;
  if (BEFORE_VALUES.includes(before) || before === C.COLON || before === C.APOSTROPHE) return false;
  if (isMark(text, position)) return false;
  return position === hash - 1 || !standsAlone || isInFreeText(text, hash);
}

/** A byte-order mark or a no-break space, in UTF-8 or as one unit. */
function isMark(text: Text, position: number): boolean {
  const [unit, before] = [text.at(position), text.at(position - 1)];
  if (unit === 0xbf) return before === 0xbb && text.at(position - 2) === 0xef;
  return unit === 0xfeff || (unit === 0xa0 && (before < 0x80 || before === 0xc2));
}
