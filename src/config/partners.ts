import type { HubChoices, Mappings, Partner } from './mapping';

export function partnerByCode({ partners }: Mappings, code: string | undefined): Partner | undefined {
  return partners.find(({ hubCode }) => hubCode === code);
}

/** How the hub reads and writes for that partner. Without one, `local.yaml` says it. */
export function choicesFor(mappings: Mappings, code: string | undefined): HubChoices {
  return partnerByCode(mappings, code) ?? mappings.local;
}
