import { type Played, playBatch, type Stage } from './batch';
import { Dice } from './dice';
import type { Step } from './steps/step';

/** Shortens the stories of breaches by replaying them with steps left out, all candidates of a pass at once. */

export interface Finding {
  check: string;
  played: Played;
}

const MOST_PASSES = 3;
const RANDOM_CANDIDATES = 24;

const size = (steps: Step[]) => steps.length * 10 + steps.filter(({ mishap }) => mishap).length;

function candidates({ check, played }: Finding, dice: Dice): Step[][] {
  const { round } = played.breaches.find((breach) => breach.check === check)!;
  const steps = played.steps.filter((step) => step.round <= round);
  const spared = (step: Step): Step => ({ ...step, mishap: undefined });
  const all = [
    ...steps.map((gone) => steps.filter((step) => step !== gone)),
    ...steps.map((lucky) => steps.map((step) => (step === lucky ? spared(step) : step))),
    ...steps.map((_, first) => steps.slice(first)),
    ...Array.from({ length: RANDOM_CANDIDATES }, (_, index) => steps.filter(() => dice.chance(index % 2 ? 0.5 : 0.75))),
  ];
  const shorter = all.filter((one) => one.length > 0 && size(one) < size(played.steps));
  return [...new Map(shorter.map((one) => [JSON.stringify(one), one])).values()];
}

/** Replaces each finding's conversation with the shortest that was seen to fail the same check. */
export async function shrink(findings: Finding[], stage: Stage, progress: (words: string) => void): Promise<void> {
  const dice = new Dice(1);
  let open = findings;
  for (let pass = 1; pass <= MOST_PASSES; pass++) {
    const tries = open.flatMap((finding) => candidates(finding, dice).map((steps) => ({ finding, steps })));
    if (tries.length === 0) return;
    progress(`Shrinking ${open.length} stories, pass ${pass}: ${tries.length} replays`);
    const scripts = tries.map(({ finding, steps }) => ({ seed: finding.played.seed, steps }));
    const shortened = new Set<Finding>();
    for (const [index, played] of (await playBatch(scripts, stage)).entries()) {
      const { finding } = tries[index]!;
      const fails = played.breaches.some(({ check }) => check === finding.check);
      if (!fails || size(played.steps) >= size(finding.played.steps)) continue;
      finding.played = played;
      shortened.add(finding);
    }
    open = [...shortened];
  }
}
