import type { Day } from '../../monitoring/activity';
import { type Html, html } from './html';
import { type Columns, table } from './parts';
import { dayAndMonth, duration, onDay } from './times';

/** Bars for each day, drawn on the server, since the pages run no script. */

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [560, 190, 36, 10, 24];
const LABEL_EVERY_DAYS = 7;

interface Series {
  name: string;
  /** The class that colours it. */
  look: 'first' | 'second';
  value(day: Day): number;
}

/** An even round number, so that the line at its half has a round one too. */
function ceilingOf(value: number): number {
  const unit = 10 ** Math.max(0, Math.floor(Math.log10(value || 1)));
  return ([1, 2, 4, 6, 8, 10].find((times) => times * unit >= Math.max(value, 2)) ?? 10) * unit;
}

function chart(title: string, days: readonly Day[], series: readonly Series[]): Html {
  const ceiling = ceilingOf(Math.max(...days.flatMap((day) => series.map(({ value }) => value(day)))));
  const [step, floor] = [(WIDTH - LEFT) / days.length, HEIGHT - BOTTOM];
  const width = (step - 4) / series.length;
  const y = (value: number): number => floor - (value / ceiling) * (floor - TOP);
  const grid = [0, ceiling / 2, ceiling].map(
    (value) =>
      html`<line x1="${LEFT}" x2="${WIDTH}" y1="${y(value)}" y2="${y(value)}" />
        <text x="${LEFT - 6}" y="${y(value) + 4}" text-anchor="end"
          >${value >= 1000 ? `${value / 1000}k` : value}</text
        >`,
  );
  const bars = days.map((day, at) => {
    const [x, label] = [LEFT + at * step + 2, dayAndMonth(new Date(day.day))];
    const own = series.map(({ name, look, value }, place) => {
      const top = y(value(day));
      return html`<rect
        class="${look}"
        x="${(x + place * width).toFixed(1)}"
        y="${top.toFixed(1)}"
        width="${width.toFixed(1)}"
        height="${(floor - top).toFixed(1)}"
        rx="1"
      >
        <title>${label}, ${name}: ${Math.round(value(day) * 10) / 10}</title></rect
      >`;
    });
    const isLabelled = (days.length - 1 - at) % LABEL_EVERY_DAYS === 0 && at > 1;
    return [
      own,
      isLabelled && html`<text x="${(x + step - 4).toFixed(1)}" y="${HEIGHT - 6}" text-anchor="end">${label}</text>`,
    ];
  });
  return html`<figure class="card stack chart">
    <figcaption class="row">
      <strong>${title}</strong> ${series.map(({ name, look }) => html`<span class="key ${look}">${name}</span>`)}
    </figcaption>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}. The table below has the figures.">
      ${grid}${bars}
    </svg>
  </figure>`;
}

const COLUMNS: Columns<Day> = {
  Day: ({ day }) => onDay(day),
  'Messages sent': ({ sent }) => sent,
  'Messages received': ({ heard }) => heard,
  'Requests made': ({ asked }) => asked,
  'Requests received': ({ wasAsked }) => wasAsked,
  Answered: ({ answered }) => answered,
  'Median answer time': ({ answerSeconds }) => answerSeconds !== null && duration(answerSeconds),
};

const UNITS = [
  [86_400, 'days'],
  [3600, 'hours'],
  [60, 'minutes'],
] as const;

export function charts(days: readonly Day[]): Html {
  const longest = Math.max(...days.map(({ answerSeconds }) => answerSeconds ?? 0));
  const [seconds, unit] = UNITS.find(([size]) => longest >= 2 * size) ?? [1, 'seconds'];
  return html`<div class="halves">
      ${chart('Messages a day', days, [
        { name: 'sent', look: 'first', value: ({ sent }) => sent },
        { name: 'received', look: 'second', value: ({ heard }) => heard },
      ])}
      ${chart("Answer time of the hub's requests", days, [
        { name: `median, in ${unit}`, look: 'first', value: ({ answerSeconds }) => (answerSeconds ?? 0) / seconds },
      ])}
    </div>
    <details>
      <summary>The figures for each day</summary>
      ${table(COLUMNS, days.toReversed())}
    </details>`;
}
