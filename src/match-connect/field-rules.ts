import { inLowerCase } from '../common/names';
import type { CallRules, ConnectType, JsonType, Profile } from '../config/profile';
import type { Path } from './messages';

/** Whether a profile's key, such as `remark` or `*.city`, means this path. */
export function meansPath(key: string, path: string): boolean {
  const [wanted, given] = [inLowerCase(key), inLowerCase(path)];
  return wanted === given || (wanted.startsWith('*.') && `.${given}`.endsWith(wanted.slice(1)));
}

export interface FieldRule {
  /** The last part of the path, as the profile writes it. */
  name: string;
  absent: boolean;
  required: boolean;
  length?: number;
  type?: JsonType;
}

/** A whole path wins over a `*.` key, wherever it stands. */
function lookUp<V>(table: Record<string, V>, path: string): V | undefined {
  const fitting = Object.entries(table).filter(([key]) => meansPath(key, path));
  return (fitting.find(([key]) => !key.startsWith('*.')) ?? fitting[0])?.[1];
}

/** A patient or an address is made once for all messages, so it keeps to the shortest length that any of them sets. */
const SHARED_BLOCKS = /^(patient|institution\w+)\./i;

type Rules = CallRules & Partial<Pick<Profile, 'required' | 'lengths'>>;

/** What one profile says about the fields of one message or call. */
export class FieldRules {
  private static readonly made = new WeakMap<Profile, Map<string, FieldRules>>();
  private readonly known = new Map<string, FieldRule>();

  /** The first to speak of a field wins. */
  private constructor(
    private readonly layers: Rules[],
    private readonly messages: Rules[] = [],
  ) {}

  static for(profile: Profile, type: ConnectType | 'patientApi' | 'searchCalls'): FieldRules {
    const byType = FieldRules.made.get(profile) ?? new Map<string, FieldRules>();
    let rules = byType.get(type);
    if (rules) return rules;
    rules =
      type === 'patientApi' || type === 'searchCalls'
        ? new FieldRules([profile[type]])
        : new FieldRules([profile.messages[type], profile], Object.values(profile.messages));
    FieldRules.made.set(profile, byType.set(type, rules));
    return rules;
  }

  of(path: Path): FieldRule {
    return this.ofAny(path);
  }

  /** For a path that is not written in the code. */
  ofAny(path: string): FieldRule {
    let rule = this.known.get(path);
    if (!rule) this.known.set(path, (rule = this.work(path)));
    return rule;
  }

  private work(path: string): FieldRule {
    const dot = path.lastIndexOf('.');
    const listed = (rule: 'absent' | 'required'): boolean =>
      this.layers.some((layer) => layer[rule]?.some((key) => meansPath(key, path)));
    const first = <V>(table: (layer: Rules) => Record<string, V> | undefined): V | undefined =>
      this.layers.map((layer) => lookUp(table(layer) ?? {}, path)).find((value) => value !== undefined);
    const others = SHARED_BLOCKS.test(path) ? this.messages.map(({ lengths = {} }) => lookUp(lengths, path)) : [];
    const limits = [first(({ lengths }) => lengths), ...others].filter((length) => length !== undefined);
    return {
      name: first(({ names }) => names) ?? path.slice(dot + 1),
      absent: listed('absent') || (dot > 0 && this.ofAny(path.slice(0, dot)).absent),
      required: listed('required'),
      length: limits.length > 0 ? Math.min(...limits) : undefined,
      type: first(({ types }) => types),
    };
  }
}
