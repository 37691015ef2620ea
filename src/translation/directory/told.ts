import type { Translation } from '../core/translation';
import { sameFields } from '../facts/merge';
import type { Subject, Telling, Told, ToldValues } from '../facts/records';
import type { Version } from '../facts/version';
import type { PairIds } from './reservations';

/** The one record of what each receiver has been given. A change is measured against it. */

/** The id starts with the P_ID, by which an erasure finds the row. */
export const toldId = ({ patient = '', id = '' }: Pick<Subject, 'patient' | 'id'>): string => `${patient}\n${id}`;
const keyOf = ({ to, about }: Subject): string => `${to} ${about}`;

function rowOf(t: Translation, subject: Subject): Record<string, Told> {
  return t.facts.directoryRow('told', t.partner.hubCode, toldId(subject))?.detail ?? {};
}

export const toldOf = (t: Translation, subject: Subject): Told | undefined => rowOf(t, subject)[keyOf(subject)];

export function setTold(t: Translation, subject: Subject, told: Told): void {
  const detail = { ...rowOf(t, subject), [keyOf(subject)]: told };
  t.facts.putDirectoryRow({ kind: 'told', owner: t.partner.hubCode, id: toldId(subject), detail });
}

/** What the receiver has once the deliveries under way have arrived. */
export function knownTo(t: Translation, subject: Subject): ToldValues | undefined {
  const told = toldOf(t, subject);
  return told?.underWay?.values ?? told?.delivered;
}

export function knows(t: Translation, subject: Subject, values: ToldValues): boolean {
  const known = knownTo(t, subject);
  return known !== undefined && sameFields(known, values);
}

/** The result belongs in the `afterDelivery` of the delivery that carries the values. */
export function startTelling(t: Translation, subject: Subject, values: ToldValues, version?: Version): Telling {
  const underWay = { values, by: t.context.entry.id };
  setTold(t, subject, { ...toldOf(t, subject), underWay, version });
  return { subject, ...underWay };
}

/** A delivery that was held has lost its place in the order, so it has the last word whatever went meanwhile. */
export function noteDelivered(t: Translation, { subject, values, by }: Telling, wasHeld = false): void {
  const told = toldOf(t, subject);
  const isLatest = told?.underWay?.by === by && sameFields(told.underWay.values, values);
  if (isLatest || wasHeld)
    setTold(t, subject, { delivered: values, deliveredBy: t.context.entry.id, version: told?.version });
}

/** After a denial, a discard or a hold, the receiver counts as knowing nothing, and so gets all of it next time. */
export function forgetTold(t: Translation, subjects: readonly Subject[] = []): void {
  for (const subject of subjects) setTold(t, subject, {});
}

export const patientAt = (to: Subject['to'], patient: string): Subject => ({ to, about: 'patient', patient });

export const statusAtHub = (patient: string): Subject => ({ to: 'hub', about: 'status', patient });

export const donorAt = (to: Subject['to'], { patient, donor }: PairIds): Subject => ({
  to,
  about: 'donor',
  patient,
  id: donor,
});

export const addressAt = (to: Subject['to'], id: string): Subject => ({ to, about: 'address', id });

/** Counts the values as part of the translation's file for the hub. */
export function tellHub(t: Translation, subject: Subject, values: ToldValues): void {
  (t.afterHubDelivery.tells ??= []).push(startTelling(t, subject, values));
}
