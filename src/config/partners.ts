import { type HubChoices, type Mappings, type Partner, REQUEST_FAMILIES } from './mapping';

export function partnerByCode({ partners }: Mappings, code: string | undefined): Partner | undefined {
  return partners.find(({ hubCode }) => hubCode === code);
}

/** How the hub reads and writes for that partner. Without one, `local.yaml` says it. */
export function choicesFor(mappings: Mappings, code: string | undefined): HubChoices {
  return partnerByCode(mappings, code) ?? mappings.local;
}

/** Which way the hub's new requests of each type go. */
export type Routes = Record<'onMatchConnect' | 'keepOnEmdis', Partner['keepOnEmdis']>;

export function routesOf({ keepOnEmdis }: Partner): Routes {
  return { onMatchConnect: REQUEST_FAMILIES.filter((family) => !keepOnEmdis.includes(family)), keepOnEmdis };
}
