import { type Outcome, outcomeOf } from '../outcome';
import { type Scene, Translation } from '../translation';
import { savePatient } from './hub-patient';

/**
 * A patient who is known only from EMDIS is registered with WMDA when a message first waits for the wmdaId.
 * A wait undoes all that its translation did, so the call is added afterwards.
 */
export function registerOnFirstUse(outcome: Outcome, scene: Scene, patient: string | undefined): Outcome {
  if (outcome.code !== 'AWAITING_WMDA_ID' || !patient) return outcome;
  const listing = scene.facts.listing('hubPatient', scene.mappings.local.hubCode, patient);
  if (!listing || listing.detail.registration) return outcome;
  const t = new Translation(scene);
  savePatient(t, listing);
  return { ...outcome, deliveries: outcomeOf(t).deliveries };
}
