import type { ConnectType, Profile } from '../../config/profile';
import type { CallGroup, Sample } from './conversation';

export const isCall = (type: Sample['type']): type is CallGroup => type === 'patientApi' || type === 'searchCalls';

/** Where the profile has the field rules of this message or call. */
export const settingOf = (type: Sample['type']): string => (isCall(type) ? type : `messages.${type}`);

export const wrapperOf = (profile: Profile, type: ConnectType | CallGroup): string =>
  isCall(type) ? '' : profile.messages[type].wrapper;

/** The tables that rename its fields. */
export function namesOf(profile: Profile, type: Sample['type']): Record<string, string>[] {
  if (!isCall(type)) return [profile.messages[type].names, profile.names];
  const anywhere = Object.entries(profile.search.names).map(([usual, written]) => [`*.${usual}`, written] as const);
  return [profile[type].names, Object.fromEntries(anywhere)];
}
