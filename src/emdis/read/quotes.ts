import * as C from './characters';
import { isMessageType } from '../dictionary/lookup';
import { type Pause, PAUSE, Strides } from './pauses';
import type { Source } from './source';

/** Where a quoted value ends, also when its quotes do not pair up. */

/** True if a known message type and its `:` or `/` stand here. */
export function startsStatement(source: Source, position: number): boolean {
  const word = source.word(position);
  if (!isMessageType(word)) return false;
  const next = source.at(source.skip(position + word.length));
  return next === C.COLON || next === C.SLASH;
}

/** True if what follows this quote is what follows a value. */
export function endsValue(source: Source, quote: number, list: boolean): boolean {
  const next = source.at(source.skip(quote + 1));
  return next === C.COMMA || next === C.SEMICOLON || (list && next === C.COLON);
}

/** True if this quote stands where a value begins. */
export function followsEquals(source: Source, quote: number): boolean {
  let position = quote - 1;
  while (C.isBlank(source.at(position))) position--;
  return source.at(position) === C.EQUALS;
}

/** True unless the quote that pairs with an opening one looks like the start of another value, or like text. */
export function closesValue(source: Source, quote: number, list: boolean): boolean {
  // In `A = "x, B = "#2"` the rest of the line is no comment.
  if (source.startsComment(quote + 1) && (C.isBlank(source.at(quote - 1)) || followsEquals(source, quote)))
    return false;
  if (endsValue(source, quote, list)) return true;
  if (followsEquals(source, quote)) return false;
  // A forgotten comma or semicolon casts no doubt on the quotes.
  const next = source.skip(quote + 1);
  if (next === source.length) return true;
  if (next === quote + 1) return false;
  return source.at(source.skip(next + source.word(next).length)) === C.EQUALS || startsStatement(source, next);
}

/**
 * Passes over a value whose quotes are damaged. All is taken for its text until a quote that clearly closes a value.
 * The exception is a statement that starts a line and has a quoted value: inside text, its quotes would be doubled.
 * Then `cut` is set, and `end` is the end of the statement before it.
 */
export function* skipDamagedValue(
  source: Source,
  open: number,
  list: boolean,
): Generator<Pause, { end: number; cut: boolean }> {
  const strides = new Strides(open);
  const quote = source.at(open);
  let paired = false;
  let lastQuote = C.END;
  let semicolon = C.END;
  let maybeComment = false;
  for (let position = open + 1; position < source.length; position++) {
    if (strides.ends(position)) yield PAUSE;
    const unit = source.at(position);
    if (unit === C.BACKSLASH && source.syntax.backslashEscapes) position++;
    else if (C.isLineBreak(unit)) maybeComment = false;
    else if (source.startsComment(position)) maybeComment = true;
    else if (unit === C.SEMICOLON && !maybeComment) semicolon = position;
    else if (unit === quote && source.at(position + 1) === quote) position++;
    else if (unit === quote) {
      const opens = followsEquals(source, position);
      if (!opens && endsValue(source, position, list)) return { end: position + 1, cut: false };
      if (opens && semicolon !== C.END) {
        const next = source.skip(semicolon + 1);
        const ownLine = next < position && source.hasLineBreak(semicolon, next);
        if (ownLine && startsStatement(source, next)) return { end: semicolon + 1, cut: true };
      }
      paired = !paired;
      lastQuote = paired && !opens ? position : C.END;
      semicolon = C.END;
    } else if (C.isQuote(unit) && followsEquals(source, position)) {
      position = Math.max(position, source.closingQuote(position));
      lastQuote = C.END;
    }
  }
  // With no later quote to say otherwise, `"x"y` is a closed value and some rubbish.
  return { end: lastQuote === C.END ? source.length : lastQuote + 1, cut: false };
}
