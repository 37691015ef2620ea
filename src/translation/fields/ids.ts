import { hash } from 'node:crypto';
import { inLowerCase } from '../../common/names';
import type { Local, Mappings, Partner } from '../../config/mapping';
import { entriesOf, type Fields } from '../../emdis';

export function digestOf(...parts: unknown[]): string {
  return hash('sha256', JSON.stringify(parts), 'base64url').slice(0, 22);
}

/** The digest of named values, whatever their order. */
export function digestOfValues(values: readonly (readonly [string, string])[]): string {
  return digestOf(values.map(([name, value]) => `${inLowerCase(name)}=${value}`).sort());
}

/** Whether a partner's id can stand in FML just as it is. */
export function fitsFml(id: string, length: number): boolean {
  return id.length <= length && /^[\x20-\x7e]+$/.test(id) && !/["\\]/.test(id);
}

/** An id for a thing whose own does not fit. The same seed gives the same id, unless that one is taken. */
export function generatedId(prefix: string, length: number, seed: string, taken?: (id: string) => boolean): string {
  for (let round = 0; ; round++) {
    const letters = BigInt(`0x${hash('sha256', `${round} ${seed}`)}`).toString(36);
    const id = prefix + letters.slice(prefix.length - length).toUpperCase();
    if (!taken?.(id)) return id;
  }
}

export function ionsOf({ ion, otherIons }: Local | Partner): number[] {
  return [ion, ...otherIons];
}

export function withoutIon(id: string, registry: Local | Partner): string {
  return ionsOf(registry).some((ion) => id.startsWith(String(ion).padStart(4, '0'))) ? id.slice(4) : id;
}

/** The registry whose hub code an EMDIS id starts with. Of XA and XAB, XAB1 is XAB's. */
export function ownerOf(id: string, { local, partners }: Mappings): string | undefined {
  const codes = [local, ...partners].map(({ hubCode }) => hubCode).filter((code) => id.startsWith(code));
  return codes.sort((a, b) => b.length - a.length)[0];
}

/** The Match-Connect id of the hub's patient or institution: the local ION for the hub code. */
export function connectIdOf(id: string, length: number | undefined, { hubCode, ion }: Local): string {
  const prefix = String(ion).padStart(4, '0');
  const derived = prefix + id.slice(hubCode.length);
  const fits = id.startsWith(hubCode) && id !== hubCode && derived.length <= (length ?? Infinity);
  return fits ? derived : generatedId(prefix, length ?? 17, id);
}

/** Whether the Match-Connect id of one of the hub's ids had to be generated. */
export function isGenerated(connectId: string, id: string, { hubCode, ion }: Local): boolean {
  return connectId !== String(ion).padStart(4, '0') + id.slice(hubCode.length);
}

export const digestOfFields = (fields: Fields): string => digestOfValues(entriesOf(fields));

export type DonorType = 'adult' | 'cbu';

export interface DonorIds {
  /** D_ID. */
  id: string;
  type: DonorType;
  /** The GRID, or the cord unit's id. */
  connectId: string;
}

/** Whom and what a message is about. */
export interface MessageIds {
  patient?: string;
  wmdaId?: number;
  donor?: DonorIds;
  refCode?: string;
  requestId?: string;
  referenceMessageId?: string;
}
