import type { FieldName } from '../../emdis';
import { cut } from './codecs';

/** Breaks text into pieces of at most `width`, at the last `separator` that fits if there is one. */
export function breakUp(text: string, width: number, separator: string): string[] {
  const pieces: string[] = [];
  let at = 0;
  while (text.length - at > width) {
    const window = text.slice(at, at + width + 1);
    const end = window.lastIndexOf(separator);
    const piece = end > 0 ? window.slice(0, end) : cut(window, width);
    pieces.push(piece);
    at += piece.length + (end > 0 ? 1 : 0);
  }
  return [...pieces, text.slice(at)];
}

const [LINE_LENGTH, LINES] = [60, 20];

export const TEXT_LINES = Array.from({ length: LINES }, (_, at) => `TXT_LINE${at + 1}` as FieldName);

/** The TXT_LINE fields of as many TXT_MSG as the text needs. */
export function pagesOf(text: string): Record<string, string>[] {
  const lines = text
    .split('\n')
    .flatMap((line) => breakUp(line.trim(), LINE_LENGTH, ' '))
    .map((line) => line.trim())
    .filter(Boolean);
  const pages: Record<string, string>[] = [];
  lines.forEach((line, at) => ((pages[Math.floor(at / LINES)] ??= {})[TEXT_LINES[at % LINES] as string] = line));
  return pages;
}
