import type { Slot } from './queries/pieces';
import { MOST_NUMBERS } from './node-context';

type Piece = Pick<Slot, 'number' | 'parts' | 'part'>;

export interface Missing {
  number: number;
  /** 0 for the whole message. */
  part: number;
}

/** The pieces that make up a number, in order, once all are there. Parts of different cuts never mix. */
export function completeSet<Kind extends Piece>(waiting: readonly Kind[], number: number): Kind[] | undefined {
  const own = waiting.filter((piece) => piece.number === number);
  const cuts = [...new Set(own.map(({ parts }) => parts))].map((cut) => own.filter(({ parts }) => parts === cut));
  return cuts.find((set) => set.length === set[0]!.parts)?.sort((a, b) => a.part - b.part);
}

function missingOf(waiting: readonly Piece[], number: number): Missing[] {
  if (completeSet(waiting, number)) return [];
  const own = waiting.filter((piece) => piece.number === number);
  const parts = own[0]?.parts ?? 0;
  // A subject is not signed: where the cut is in doubt or mostly missing, one request for the whole is safer.
  if (parts === 0 || parts - own.length > MOST_NUMBERS || own.some((piece) => piece.parts !== parts))
    return [{ number, part: 0 }];
  const all = Array.from({ length: parts }, (_, at) => ({ number, part: at + 1 }));
  return all.filter(({ part }) => !own.some((piece) => piece.part === part));
}

/** What to ask for: the lowest numbers and parts that are lacking after `received`, up to the highest known. */
export function missing(received: number, claimed: number, waiting: readonly Piece[]): Missing[] {
  const last = waiting.reduce((highest, { number }) => Math.max(highest, number), claimed);
  const found: Missing[] = [];
  for (let number = received + 1; number <= last && found.length < MOST_NUMBERS; number++)
    found.push(...missingOf(waiting, number));
  return found.slice(0, MOST_NUMBERS);
}

/** Whether a request for this is still of use. */
export function lacks(received: number, waiting: readonly Piece[], { number, part }: Missing): boolean {
  if (number <= received || completeSet(waiting, number)) return false;
  return !waiting.some((piece) => piece.number === number && piece.part === part);
}
