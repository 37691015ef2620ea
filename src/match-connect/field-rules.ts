import type { ConnectType, Profile } from '../config/profile';
import type { Path } from './messages';

/** Whether a profile's key, such as `remark` or `*.city`, means this path. */
export function meansPath(key: string, path: string): boolean {
  const [wanted, given] = [key.toLowerCase(), path.toLowerCase()];
  return wanted === given || (wanted.startsWith('*.') && `.${given}`.endsWith(wanted.slice(1)));
}

export interface FieldRule {
  /** The last part of the path, as the profile writes it. */
  name: string;
  absent: boolean;
  required: boolean;
  length?: number;
}

/** A whole path wins over a `*.` key, wherever it stands. */
function lookUp<V>(table: Record<string, V>, path: string): V | undefined {
  const fitting = Object.entries(table).filter(([key]) => meansPath(key, path));
  return (fitting.find(([key]) => !key.startsWith('*.')) ?? fitting[0])?.[1];
}

/** What one profile says about the fields of one message. */
export class FieldRules {
  private static readonly made = new WeakMap<Profile, Map<ConnectType, FieldRules>>();
  private readonly known = new Map<string, FieldRule>();

  private constructor(
    private readonly profile: Profile,
    private readonly type: ConnectType,
  ) {}

  static for(profile: Profile, type: ConnectType): FieldRules {
    const byType = FieldRules.made.get(profile) ?? new Map<ConnectType, FieldRules>();
    let rules = byType.get(type);
    if (!rules) FieldRules.made.set(profile, byType.set(type, (rules = new FieldRules(profile, type))));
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
    const [own, all] = [this.profile.messages[this.type], this.profile];
    const dot = path.lastIndexOf('.');
    const listed = (keys: string[]): boolean => keys.some((key) => meansPath(key, path));
    return {
      name: lookUp(own.names, path) ?? lookUp(all.names, path) ?? path.slice(dot + 1),
      absent: listed([...own.absent, ...all.absent]) || (dot > 0 && this.ofAny(path.slice(0, dot)).absent),
      required: listed([...own.required, ...all.required]),
      length: lookUp(own.lengths, path) ?? lookUp(all.lengths, path),
    };
  }
}
