/** Reading a large input takes seconds. So the readers yield this now and then, and their caller can let other work in. */
export const PAUSE = Symbol('pause');
export type Pause = typeof PAUSE;

const STRIDE = 256 * 1024;

/** Tells a reader when it has come far enough for a pause. */
export class Strides {
  constructor(private from = 0) {}

  ends(position: number): boolean {
    if (position - this.from < STRIDE) return false;
    this.from = position;
    return true;
  }
}

/** For a caller with nothing else to do. */
export function withoutPauses<Result>(steps: Generator<Pause, Result>): Result {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}
