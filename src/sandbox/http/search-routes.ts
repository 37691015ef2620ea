import type { Patients } from '../patients';
import type { Searches } from '../search/searches';
import { type Call, json, jsonOf, type Route } from './call';

const ID = /\/(\d{1,15})$/;

/** The path as the table of routes writes it. */
export function pattern(path: string): string {
  return path.replace(ID, '/{id}');
}

function idOf({ path }: Call): number {
  return Number(ID.exec(path)?.[1]);
}

/** The Patient API and Search & Match, by method and path. */
export function searchRoutes(patients: Patients, searches: Searches): Map<string, Route> {
  return new Map<string, Route>([
    ['POST patients', (ion, call) => json(patients.create(ion, jsonOf(call)), 201)],
    [
      'PUT patients',
      (ion, call) => {
        patients.update(ion, jsonOf(call));
        return { status: 204 };
      },
    ],
    ['GET patients/{id}', (ion, call) => json(patients.describe(ion, idOf(call)))],
    ['PUT patients/status', (ion, call) => json(patients.setStatus(ion, jsonOf(call)))],
    ['POST patients/list', (ion, call) => json(patients.list(ion, jsonOf(call)))],
    ['POST searches', (ion, call) => json(searches.start(ion, jsonOf(call)), 201)],
    ['GET searches/{id}', (ion, call) => json(searches.describe(ion, idOf(call)))],
    ['GET searches/patientSearches/{id}', (ion, call) => json(searches.ofPatient(ion, idOf(call)))],
    ['POST searches/searchResults/donors', (ion, call) => json(searches.page(ion, 'donors', jsonOf(call)))],
    ['POST searches/searchResults/cbus', (ion, call) => json(searches.page(ion, 'cbus', jsonOf(call)))],
  ]);
}
