import type { Directory } from '../model/directory';
import { factsOf } from '../model/message';
import type { Donor, Pair, Patient } from '../model/parties';
import { mishapKind } from '../steps/mishaps';
import { BORN, dayFromNow, patientAllele, patientVersion } from '../wire/values';
import { donorBlock } from '../wire/write-connect';

export type Reply = [status: number, body?: object];

interface Search {
  searchId: number;
  searchType: string;
  status: 'Completed';
  patient: Patient;
}

/** WMDA's Patient API and Search & Match. A patient's matches are the donors of its conversation. */
export class SearchApi {
  /** The searches that nobody has read yet, and the rows that nobody has read since they changed. */
  readonly unread = new Set<Search>();
  readonly touched = new Set<Pair>();
  private readonly searches: Search[] = [];
  private readonly registered = new Set<Patient>();
  private readonly rows = new Map<Donor, Record<string, unknown>>();
  private readonly listed = new Set<Pair>();
  private touches = 0;

  constructor(private readonly directory: Directory) {}

  touch(pair: Pair, status?: 'RS'): void {
    const row = this.rows.get(pair.donor);
    if (!row) return;
    if (status) row.status = status;
    else row.lastContactDate = dayFromNow(-1 - (++this.touches % 3000));
    if (this.listed.has(pair)) this.touched.add(pair);
  }

  answer(path: string, body: any): Reply {
    const [, first, second] = path.split('/');
    const patient = this.directory.patients.get(String(body?.wmdaId ?? body?.patientId ?? second));
    if (path.startsWith('searches/searchResults')) return this.results(body);
    if (path.startsWith('searches/') && !second) return [200, { status: 'Completed' }];
    if (!patient) return [404];
    if (path === 'patients') return this.register(patient, body);
    if (path === 'patients/status') return [204];
    if (path === 'searches') return this.start(patient, body.searchType);
    if (first === 'patientSearches') {
      const own = this.searches.filter((search) => search.patient === patient);
      return [200, own.map((search) => ({ ...search, patient: undefined }))];
    }
    const patients = this.registered.has(patient) ? [{ wmdaId: patient.wmdaId, patientId: body.patientId }] : [];
    return [200, { paging: { totalCount: patients.length }, patients }];
  }

  private register(patient: Patient, body: any): Reply {
    const { conversation } = patient;
    const hla = patientVersion(body.hla?.drb1?.field2)!;
    const message = { kind: 'patient' as const, contact: patient.contacts[0]!, patientHla: hla };
    const earlier = conversation.mishaps.find(
      (one) => one.message?.contact.patient === patient && one.message.patientHla === hla && isLasting(one.name),
    );
    const trap = conversation.traps.find(
      (one) => one.patient === patient && one.hla === hla && mishapKind(one.name).registration,
    );
    conversation.traps = conversation.traps.filter((one) => one !== trap);
    const name = (earlier ?? trap)?.name;
    if (name) {
      conversation.noteMishap(name, message);
      conversation.narrate(`  ${patient.id} with ${patientAllele(hla)} is ${name}`);
      return [mishapKind(name).registration!.status, { message: 'The HLA is not valid' }];
    }
    conversation.registered.push({ ...conversation.now(), patient, hla });
    conversation.narrate(`  the Patient API gets ${patient.id} (${patientAllele(hla)})`);
    this.registered.add(patient);
    return body.wmdaId ? [204] : [201, { wmdaId: patient.wmdaId }];
  }

  private start(patient: Patient, searchType: string): Reply {
    const search: Search = { searchId: this.searches.length + 1, searchType, status: 'Completed', patient };
    this.searches.push(search);
    this.unread.add(search);
    patient.conversation.searches.push(patient.conversation.now());
    patient.conversation.narrate(`  Search & Match starts a search for ${patient.id}`);
    return [201, { searchId: search.searchId }];
  }

  private results({ searchId, pagination: { offset, limit }, filters }: any): Reply {
    const search = this.searches[searchId - 1];
    if (!search) return [404];
    this.unread.delete(search);
    const ions: number[] = filters?.donorRegistryIon ?? [];
    const rows = search.patient.contacts
      .filter(({ registry }) => registry.matchLists && (ions.length === 0 || ions.includes(registry.ion)))
      .flatMap(({ pairs }) => pairs.filter(({ donor }) => donor.cord === (search.searchType === 'CB')))
      .map((pair) => this.rowOf(pair));
    const paging = { offset, limit, totalCount: rows.length };
    return [200, { paging, searchResults: rows.slice(offset, offset + limit) }];
  }

  /** A row is true when a patient's list first has it. The partner does not upload again, so it falls behind. */
  private rowOf(pair: Pair): object {
    const { donor, contact } = pair;
    this.touched.delete(pair);
    if (!this.listed.has(pair)) {
      this.listed.add(pair);
      // A row may begin or end a reservation while a release is on its way.
      for (const one of contact.patient.conversation.pairs) one.undecided ||= one.reservedIn !== undefined;
      const always = { donorRegistryIon: donor.owner.ion, dateOfBirth: BORN.donor };
      this.rows.set(donor, { ...donorBlock(donor.reservation?.pair ?? pair, factsOf(donor)), ...always });
    }
    return this.rows.get(donor)!;
  }
}

function isLasting(mishap: string): boolean {
  return Boolean(mishapKind(mishap)?.registration?.lasting);
}
