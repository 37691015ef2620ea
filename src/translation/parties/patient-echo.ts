import { isObject, type Json } from '../../common/json';
import type { Inbound } from '../core/inbound';
import { patientBlock } from '../directory/hub-patient';

function dropEqual(t: Inbound, path: string, ours: Json | undefined): void {
  if (isObject(ours)) for (const key in ours) dropEqual(t, `${path}.${key}`, ours[key]);
  else if (t.from.peek(path) === ours) t.from.settle([path], 'dropped');
}

/** A partner may repeat the hub's patient. What differs from the hub's own data keeps no fate, and so goes as text. */
export function dropPatientEcho(t: Inbound, patient: string): void {
  if (t.from.rest('patient.').length === 0) return;
  const listing = t.facts.listing('hubPatient', t.local.hubCode, patient);
  if (listing) dropEqual(t, 'patient', patientBlock(t, listing).json);
}
