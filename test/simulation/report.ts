import type { Played } from './batch';
import { CALENDAR, CONDITION_WORDS, MOVE } from './calendar';
import { CHECKS, PROMISES } from './checks';
import type { Finding } from './shrink';

/** What a run found, in words. */

const failing = (all: Played[], fits: (check: string) => boolean) =>
  all.filter(({ breaches }) => breaches.some(({ check }) => fits(check)));

export function summary(all: Played[]): string {
  const lines = PROMISES.flatMap((title, index) => {
    const names = CHECKS.filter(({ promise }) => promise === index + 1).map(({ name }) => name);
    const row = (count: number, words: string) => `${String(count).padStart(6)}  ${words}`;
    const details = names.flatMap((name) => {
      const seeds = failing(all, (check) => check === name).map(({ seed }) => seed);
      return seeds.length > 0 ? row(seeds.length, `      ${name} (${seeds.slice(0, 5).join(', ')})`) : [];
    });
    return [row(failing(all, (check) => names.includes(check)).length, `${index + 1}. ${title}`), ...details];
  });
  const steps = all.reduce((sum, played) => sum + played.steps.length, 0);
  const broken = failing(all, () => true).length;
  return [...lines, `${broken} of ${all.length} conversations, with ${steps} steps in all, broke a promise.`].join(
    '\n',
  );
}

/** How often each step and mishap occurred, which shows what a run has tried. */
export function coverage(all: Played[]): string {
  const counts = new Map<string, number>();
  for (const { steps, mishaps } of all) {
    for (const name of [...steps.map((step) => `step: ${step.name}`), ...mishaps.map((one) => `mishap: ${one}`)]) {
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  return [...counts.keys()]
    .sort()
    .map((name) => `${String(counts.get(name)).padStart(6)}  ${name}`)
    .join('\n');
}

/** For each check that failed, the conversations with the fewest steps before the breach. */
export function findingsIn(all: Played[], most: number): Finding[] {
  return CHECKS.flatMap(({ name }) => {
    const length = ({ steps, breaches }: Played) =>
      steps.filter(({ round }) => round <= breaches.find(({ check }) => check === name)!.round).length;
    const shortest = failing(all, (check) => check === name).sort((one, other) => length(one) - length(other));
    return shortest.slice(0, most).map((played) => ({ check: name, played }));
  });
}

export function story({ story: lines }: Played, lastRound = Infinity): string {
  const rounds = [...new Set(lines.map(({ round }) => round))].filter((round) => round <= lastRound);
  return rounds
    .flatMap((round, index) => {
      const words = round < 0 ? '' : CONDITION_WORDS[CALENDAR[round]!.condition];
      const moved = round > MOVE && (rounds[index - 1] ?? -1) < MOVE ? ['  (keepOnEmdis has changed)'] : [];
      const heading = `  ${round < 0 ? 'Beforehand' : `Round ${round + 1}`}${words && `: ${words}`}`;
      return [...moved, heading, ...lines.filter((line) => line.round === round).map((line) => `    ${line.words}`)];
    })
    .join('\n');
}

export function account({ check, played }: Finding): string {
  const { promise, round, words } = played.breaches.find((breach) => breach.check === check)!;
  return [`Promise ${promise}, ${check} (seed ${played.seed})`, story(played, round), `  Breach: ${words}\n`].join(
    '\n',
  );
}
