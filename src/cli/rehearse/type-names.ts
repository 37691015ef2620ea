import { CONNECT_TYPES, type ConnectType, type MessageProfile, type Profile } from '../../config/profile';

function namesOf({ key, send, sendCord, retrieve }: MessageProfile): (string | undefined)[] {
  const stems = retrieve.map((path) => path.replace(/Retrieve$/i, ''));
  // A result has an endpoint for donors and one for cord units, but one type.
  const shared = stems.map((stem) => stem.replace(/Donor|Cbu/, ''));
  return [key, send, sendCord, ...retrieve, ...stems, ...shared];
}

/** The type that goes by this name: our own, a key of `availableMessages`, an endpoint or its stem. */
export function typeNamed(name: string | undefined, profiles: readonly Profile[]): ConnectType | undefined {
  if (!name) return undefined;
  const fits = (other: string | undefined): boolean => other?.toLowerCase() === name.trim().toLowerCase();
  const inProfiles = profiles.flatMap(({ messages }) =>
    CONNECT_TYPES.filter((type) => namesOf(messages[type]).some(fits)),
  );
  return CONNECT_TYPES.find(fits) ?? inProfiles[0];
}
