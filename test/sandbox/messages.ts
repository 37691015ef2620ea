import { readFileSync } from 'node:fs';
import { join } from 'node:path';

function example(name: string): any {
  return JSON.parse(readFileSync(join(__dirname, '../../examples', name), 'utf8'));
}

/** From 9991 to 9992. */
export const TYPING = example('typing-request.to-match-connect.json');
/** From 9992 to 9991. */
export const SAMPLE = example('sample-request.from-match-connect.json').originalMessage;

export const ID = '3f0c8a52-6c1e-4b0e-9d53-0a7d2f9b6e11';
export const DAY = '2027-02-01T00:00:00Z';
export const CORD = { donorType: 'cbu', donorId: 'CB1234567' };

/** A copy with the given paths set; `undefined` takes a field out of the JSON. */
export function changed(message: object, changes: Record<string, unknown>): any {
  const copy = JSON.parse(JSON.stringify(message));
  for (const [path, value] of Object.entries(changes)) {
    const parts = path.split('.');
    const last = parts.pop()!;
    parts.reduce((place, part) => (place[part] ??= {}), copy)[last] = value;
  }
  return JSON.parse(JSON.stringify(copy));
}

/** The typing request's parties, in that profile's spelling, with another content. */
export function request(content: object, profile = 'v2', donor: object = TYPING.donor): any {
  const renamed = { 'patient.patientId': undefined, 'patient.connectPatientId': '9991000123' };
  return changed(TYPING, { request: content, donor, ...(profile === 'v2-early' && renamed) });
}

export function followUp(wrapper: string, content: object, donor: object = TYPING.donor): any {
  const parties = { receivingRegistry: 9992, patient: { wmdaId: 654321 }, donor };
  return { [wrapper]: { referenceMessageId: ID, ...content }, ...parties };
}

const hla = {
  a: { dna: { field1: '01:01' } },
  b: { dna: { field1: '08:01' } },
  drb1: { dna: { field1: '03:01' } },
};
export const ADULT_BLOCK = {
  grid: '9991012070433202000',
  dateOfBirth: '1990-12-31',
  hla,
  donorRegistryIon: 9991,
  status: 'RS',
};
export const CORD_BLOCK = { cordId: 'CB1234567', dateCollected: '2015-01-02', hla, cbbIon: 9991, status: 'AV' };
