import { isMessageType } from '../dictionary/lookup';
import * as C from './characters';
import type { LooseQuotes } from './loose-quotes';
import { type Pause, PAUSE, Strides } from './pauses';
import { closesValue, endsValue, followsEquals, skipDamagedValue, startsStatement } from './quotes';
import type { Source } from './source';

/** The extent of one statement, good or bad, found without decoding it. */
export interface Span {
  start: number;
  end: number;
  keyword: string;
  /** More than one only in the list form. */
  rows: number;
  /** It ends in a `;` outside quotes. */
  ended: boolean;
  /** Its quotes do not pair up. */
  damaged: boolean;
  /** The first quote that closes a value which nothing opened, or END. */
  orphan: number;
  /** Its last value is quoted. */
  endsQuoted: boolean;
  /** A value ends in `=`, as one does that ran on to the opening quote of the next. */
  runOn: boolean;
}

/** Takes in the quote at `position` with all that belongs to it, and returns the position after that, unless its value is damaged. */
function passQuote(source: Source, span: Span, position: number, opens: boolean, list: boolean): number | undefined {
  if (!opens && endsValue(source, position, list)) {
    span.damaged = true;
    if (span.orphan === C.END) span.orphan = position;
    return position + 1;
  }
  const before = source.at(position - 1);
  const inWord = C.isNameCharacter(before) || before > 0x7f;
  if (!opens && inWord && source.at(position) === C.APOSTROPHE) return position + 1;

  const close = source.closingQuote(position);
  if (close !== C.END && closesValue(source, close, list)) {
    span.endsQuoted = true;
    span.runOn ||= followsEquals(source, close);
    span.damaged ||= !opens;
    return close + 1;
  }
  return undefined;
}

function* passDamagedValue(source: Source, span: Span, position: number, list: boolean): Generator<Pause, number> {
  span.damaged = true;
  const { end, cut } = yield* skipDamagedValue(source, position, list);
  span.ended = cut;
  return end;
}

/** Takes a semicolon or comment for text if the rest of the line shows that it stands in a value that lost a quote. */
function passLooseText(span: Span, looseQuotes: LooseQuotes): void {
  const loose = span.endsQuoted && !span.runOn ? C.END : looseQuotes.after(span.end);
  if (loose === C.END) return;
  Object.assign(span, { end: loose + 1, ended: false, damaged: true });
  if (span.orphan === C.END) span.orphan = loose;
}

/** Whether what stands after a list's semicolon is its next row, and not a statement, good or bad. */
function isRow(source: Source, from: number): boolean {
  const start = source.skip(from);
  const word = source.word(start);
  const after = source.skip(start + word.length);
  const next = source.at(after);
  if (start >= source.length || word.startsWith('BLOCK_') || (word && [C.COLON, C.EQUALS].includes(next))) return false;
  if (next === C.SLASH) return !source.word(source.skip(after + 1)).startsWith('FIELD');
  return !isMessageType(word) || next === C.COMMA || next === C.SEMICOLON;
}

/** Takes in the semicolons after the last, which say nothing and are not worth an operator's time. */
function passSurplus(source: Source, span: Span): void {
  while (source.at(source.skip(span.end)) === C.SEMICOLON) span.end = source.skip(span.end) + 1;
}

export function* scanSpan(source: Source, start: number, looseQuotes: LooseQuotes): Generator<Pause, Span> {
  const keyword = source.word(start);
  const list = source.at(source.skip(start + keyword.length)) === C.SLASH;
  const span = {
    start,
    end: start,
    keyword,
    rows: 1,
    ended: false,
    damaged: false,
    orphan: C.END,
    endsQuoted: false,
    runOn: false,
  };
  let [colons, semicolons] = [0, 0];
  let previous = C.END;
  const strides = new Strides(start);
  for (let position = start; position < source.length && !span.ended; position = source.skip(span.end)) {
    if (strides.ends(position)) yield PAUSE;
    const unit = source.at(position);
    const opens = previous === C.EQUALS || (list && [C.COMMA, C.COLON, C.SEMICOLON].includes(previous));
    // A message type at the start of a line ends a statement that lacks its semicolon.
    if (!list && !opens && source.hasLineBreak(span.end, position) && startsStatement(source, position)) break;
    span.end = position + 1;
    if (C.isQuote(unit))
      span.end =
        passQuote(source, span, position, opens, list) ?? (yield* passDamagedValue(source, span, position, list));
    else if (unit === C.SEMICOLON) span.ended = true;
    else if (unit === C.COLON) colons++;
    else if (unit !== C.COMMA) span.endsQuoted = false;
    if (C.isNameCharacter(unit)) while (C.isNameCharacter(source.at(span.end))) span.end++;
    if (unit === C.SEMICOLON || source.startsComment(source.skipBlanks(span.end))) passLooseText(span, looseQuotes);
    if (span.ended) passSurplus(source, span);
    if (list && span.ended && !span.damaged && colons === 1 && isRow(source, span.end)) {
      span.ended = false;
      semicolons++;
    }
    previous = unit;
  }
  if (list) span.rows = Math.max(colons, 1) + semicolons;
  return span;
}
