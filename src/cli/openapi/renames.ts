import { nearest } from './findings';

/** A property that we write and the document lacks. */
export interface Unknown {
  /** As the profile writes it, and as the message reference has it. */
  name: string;
  usual: string;
  /** Whether the document's property of that name would take its value. */
  fits(property: string): boolean;
}

/** What the document may call it: `sure` is fit for advice, and `possible` is for the reader to judge. */
export interface Renaming {
  sure?: string;
  possible: string[];
}

const wordsOf = (name: string): string[] =>
  (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? []).map((word) => word.toLowerCase());
const plain = (name: string): string => wordsOf(name).join('');

/** As `addressLine3` is to `addressLine1`: the next of a row, however alike they look. */
const isSibling = (one: string, other: string): boolean =>
  plain(one) !== plain(other) && plain(one).replace(/\d+/g, '#') === plain(other).replace(/\d+/g, '#');

const hasWordsOf = (whole: string, part: string): boolean =>
  ` ${wordsOf(whole).join(' ')} `.includes(` ${wordsOf(part).join(' ')} `);

type Evidence = (name: string, property: string, fits: boolean) => boolean;

/** Strongest first. */
const EVIDENCE: Evidence[] = [
  (name, property) => plain(name) === plain(property),
  (name, property, fits) => fits && (hasWordsOf(property, name) || hasWordsOf(name, property)),
  (name, property, fits) => fits && nearest(name, [property]) !== undefined,
];

/**
 * Pairs our unknown properties with those of the document that nothing writes. A wrong pair would send a value as
 * another field, so one is sure only if each is the other's only match.
 */
export function renamings(
  unknown: readonly Unknown[],
  free: readonly string[],
  required: readonly string[],
): Map<string, Renaming> {
  const found = new Map<string, Renaming>();
  const [ours, theirs] = [new Set(unknown), new Set(free)];
  const candidates = ({ name }: Unknown): string[] => [...theirs].filter((property) => !isSibling(name, property));
  const pairBy = (evidence: Evidence): void => {
    const matches = [...ours].flatMap((one) =>
      candidates(one)
        .filter((property) => [one.name, one.usual].some((name) => evidence(name, property, one.fits(property))))
        .map((property) => ({ one, property })),
    );
    for (const { one, property } of matches) {
      if (matches.filter((other) => other.one === one || other.property === property).length > 1) continue;
      found.set(one.name, { sure: property, possible: [] });
      ours.delete(one);
      theirs.delete(property);
    }
  };
  EVIDENCE.forEach(pairBy);
  // What the document requires has to be written by something.
  if (ours.size === 1) pairBy((_name, property, fits) => fits && required.includes(property));
  for (const one of ours) {
    const possible = candidates(one).filter((property) => one.fits(property) || nearest(one.name, [property]));
    found.set(one.name, { possible });
  }
  return found;
}
