import { editDistance } from '../../config/nearest';
import type { Profile } from '../../config/profile';
import type { Sample } from './conversation';
import { isCall, settingOf } from './rules';

type SampleType = Sample['type'];

/** A field rule, which a profile can set for one message or for all. */
export interface RuleChange {
  rule: 'names' | 'types' | 'lengths' | 'absent';
  value?: string | number;
  /** Names that the document may have for it. If one is right, this change would lose the value. */
  unless?: string[];
}

export interface Mismatch {
  /** The field's path in the message reference. */
  path: string;
  problem: string;
  remedy: string | RuleChange;
}

export const NO_SETTING = 'No setting mends this: report it.';

export function set(setting: string, value: unknown): string {
  return `Set ${setting} to ${JSON.stringify(value)}.`;
}

/** The candidate that is most like a name, unless none is much like it. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const given = name.toLowerCase();
  const unlikeness = (other: string): number => {
    const share = editDistance(given, other) / Math.max(given.length, other.length);
    const contained = Math.min(given.length, other.length) > 2 && (given.includes(other) || other.includes(given));
    return contained ? share / 2 : share;
  };
  const ranked = candidates.map((candidate) => ({ candidate, by: unlikeness(candidate.toLowerCase()) }));
  return ranked.filter(({ by }) => by <= 0.5).sort((one, other) => one.by - other.by)[0]?.candidate;
}

function ruleRemedy(above: string, path: string, { rule, value, unless = [] }: RuleChange): string {
  if (unless.length > 0)
    return `If it is ${unless.join(' or ')} there, say so in ${above}names. Otherwise add "${path}" to ${above}absent.`;
  return rule === 'absent' ? `Add "${path}" to ${above}absent.` : set(above + rule, { [path]: value });
}

/** Gathers mismatches, so that one in a block which many messages share is told once. */
export class Findings {
  private readonly found = new Map<string, Mismatch & { types: Set<SampleType>; paths: Set<string> }>();
  private readonly carriers = new Map<string, Set<SampleType>>();

  constructor(private readonly profile: Profile) {}

  carries(type: SampleType, path: string): void {
    this.carriers.set(path, (this.carriers.get(path) ?? new Set<SampleType>()).add(type));
  }

  add(type: SampleType, mismatch: Mismatch): void {
    const { path, problem, remedy } = mismatch;
    // A code is wrong in every field that its table serves.
    const key = JSON.stringify([typeof remedy === 'string' ? '' : path, problem, remedy]);
    const entry = this.found.get(key) ?? { ...mismatch, types: new Set<SampleType>(), paths: new Set<string>() };
    entry.types.add(type);
    entry.paths.add(path || 'The body');
    this.found.set(key, entry);
  }

  lines(): string[] {
    return [...this.found.values()].flatMap(({ path, problem, remedy, types, paths }) => {
      const all = [...types];
      const line = (where: string[], words: string): string =>
        `${where.join(', ')}: ${[...paths].join(' or ')} ${problem}. ${words}`;
      if (typeof remedy === 'string') return line(all, remedy);
      const overridden = all.some((type) => isCall(type) || path in this.profile.messages[type][remedy.rule]);
      const everywhere = types.size > 1 && types.size === this.carriers.get(path)?.size;
      if (everywhere && !overridden) return line(all, ruleRemedy('', path, remedy));
      return all.map((type) => line([type], ruleRemedy(`${settingOf(type)}.`, path, remedy)));
    });
  }
}
