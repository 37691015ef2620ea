import { CALENDAR } from '../calendar';
import { Dice } from '../dice';
import { cast } from '../model/cast';
import { Conversation, type Outside } from '../model/conversation';
import { CORD_UNITS } from './cord-units';
import { DONOR_SIDE } from './donor-side';
import { mishapKind, type MishapName } from './mishaps';
import { OPERATOR } from './operator';
import { PATIENT_SIDE } from './patient-side';
import { donorSide, patientSide, type Step, type StepKind } from './step';
import { WITHDRAWALS } from './withdrawals';

export const STEPS: Record<string, StepKind> = {
  ...PATIENT_SIDE,
  ...WITHDRAWALS,
  ...DONOR_SIDE,
  ...CORD_UNITS,
  ...OPERATOR,
};

/** The seed decides who takes part. It also decides the steps, unless they are given. */
export interface Script {
  seed: number;
  steps?: Step[];
}

/** Many conversations get none, since some promises can be checked only where nothing is in doubt. */
const MISHAP_RATES = [0, 0, 0.25, 0.5];

/** Takes one conversation's steps, and notes them for a replay. */
export class Player {
  readonly conversation: Conversation;
  readonly taken: Step[] = [];
  readonly dice: Dice;
  private readonly mishapRate: number;

  constructor(
    readonly script: Script,
    number: number,
    outside: Outside,
    withMishaps: boolean,
  ) {
    this.dice = new Dice(new Dice(script.seed).next());
    this.conversation = new Conversation(number, outside);
    cast(this.conversation, this.dice);
    this.mishapRate = this.dice.pick(MISHAP_RATES) * Number(withMishaps);
  }

  takeStep(beat: number): void {
    const { conversation, script } = this;
    if (conversation.confused || conversation.silent) return;
    const { round } = conversation;
    const step = script.steps
      ? script.steps.find((one) => one.round === round && one.beat === beat)
      : this.choose(beat);
    if (!step || !this.isPossible(step.name, step.pair)) return;
    const { play, causes = [] } = STEPS[step.name]!;
    const pair = conversation.pairs[step.pair]!;
    const { patient } = pair.contact;
    this.taken.push(step);
    // Any post of this round may be sent twice, and two gateways would settle that out of sight.
    if (conversation.condition === 'crash') conversation.noteMishap('caught in the crash');
    play({ conversation, pair, dice: new Dice(step.seed), mishap: step.mishap });
    if (step.mishap) conversation.traps.push({ name: step.mishap, kinds: causes, patient, hla: patient.hla });
  }

  private isPossible(name: string, pair: number): boolean {
    const { conversation } = this;
    const { during, when } = STEPS[name]!;
    const fitsRound = during ? during.includes(conversation.condition!) : conversation.condition !== 'stopping';
    return fitsRound && Boolean(when(conversation.pairs[pair]!, conversation));
  }

  private choose(beat: number): Step | undefined {
    const { conversation } = this;
    const { round, pairs, unfinished } = conversation;
    // Each beat has dice of its own, so that a race that goes the other way changes as little as it can.
    const dice = new Dice(new Dice(this.script.seed ^ Math.imul(round * 8 + beat + 1, 0x85ebca6b)).next());
    const mustFinish = unfinished && conversation.condition === 'down' && beat === 0;
    if (!dice.chance(CALENDAR[round]!.bustle) && !mustFinish) return undefined;
    const options = Object.entries(STEPS).flatMap(([name, { weight }]) =>
      pairs.flatMap((_, pair) => (this.isPossible(name, pair) ? { name, pair, weight } : [])),
    );
    const chosen = dice.weighted(options);
    if (!chosen) return undefined;
    const { name, pair } = chosen;
    return { round, beat, name, pair, seed: dice.next(), mishap: this.chooseMishap(name, pair, dice) };
  }

  private chooseMishap(name: string, index: number, dice: Dice): MishapName | undefined {
    const pair = this.conversation.pairs[index]!;
    const sender = name in DONOR_SIDE || name in CORD_UNITS ? donorSide(pair) : patientSide(pair);
    const { mishaps = [], risk = 1 } = STEPS[name]!;
    const possible = mishaps.map((mishap) => ({ mishap, ...mishapKind(mishap) }));
    const chosen = dice.weighted(possible);
    return chosen?.fits(sender, pair) && dice.chance(this.mishapRate * risk) ? chosen.mishap : undefined;
  }
}
