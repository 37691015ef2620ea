import { type Html, html } from './html';

const UNITS: [seconds: number, name: string][] = [
  [86_400, 'day'],
  [3600, 'hour'],
  [60, 'minute'],
  [1, 'second'],
];

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function duration(seconds: number): string {
  const [size, name] = UNITS.find(([unit]) => seconds >= unit) ?? [1, 'second'];
  return counted(Math.floor(seconds / size), name);
}

/** In UTC, as the log is: without a script the server cannot know the reader's zone. */
function clock(date: Date): string {
  return `${dayAndMonth(date)} ${date.getUTCFullYear()}, ${date.toISOString().slice(11, 19)} UTC`;
}

export const dayAndMonth = (date: Date): string => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

export function onDay(time: Date | string): Html {
  const date = new Date(time);
  return html`<time datetime="${date.toISOString().slice(0, 10)}">${dayAndMonth(date)} ${date.getUTCFullYear()}</time>`;
}

export function exactly(time: Date | string): Html {
  const date = new Date(time);
  return html`<time datetime="${date.toISOString()}">${clock(date)}</time>`;
}

export function relatively(time: Date | string): Html {
  const date = new Date(time);
  const seconds = (Date.now() - date.getTime()) / 1000;
  const span = duration(Math.abs(seconds));
  const words = Math.abs(seconds) < 2 ? 'just now' : seconds > 0 ? `${span} ago` : `in ${span}`;
  return html`<time datetime="${date.toISOString()}" title="${clock(date)}">${words}</time>`;
}
