import { z } from 'zod';
import type { Body } from './json';
import type { Settings } from './options';
import { checked, invalid, Refusal } from './refusal';
import { changeReason } from './rules/codes';
import { flatHla } from './rules/hla';
import { PATIENT_FACTS } from './rules/patient';
import { block, count, oneOf, upTo, wmdaId } from './rules/scalars';

export interface Patient {
  wmdaId: number;
  /** The registry that created the patient. No other can see it. */
  ion: number;
  patientId?: string;
  /** WMDA's, or ERASED for one that it has forgotten. */
  status: string;
  lastUpdated: string;
  lastViewed: string;
  /** As last created or updated. */
  body: Body;
}

/** What a patient's searches must follow. `paused` ends their automatic updates. */
export type PatientEvent = 'stopped' | 'paused' | 'retyped';

const DAY_MS = 86_400_000;
const [UNSEEN_MS, STOPPED_MS] = [42 * DAY_MS, 183 * DAY_MS];
/** Only a search takes a patient out of these. */
const WITHOUT_SEARCH = ['NEW', 'STP'];

const OPTIONAL = { ...PATIENT_FACTS, patientId: upTo(17), transplantCentreId: upTo(10), legalTerms: z.boolean() };
const creation = block({ hla: flatHla }, OPTIONAL);
const update = block({ hla: flatHla, wmdaId }, OPTIONAL);
const statusChange = z
  .strictObject({ wmdaId, newStatus: oneOf('PRE ACT SUS STP'), changeReason: changeReason.nullish() })
  .refine((change) => change.newStatus !== 'STP' || change.changeReason, {
    path: ['changeReason'],
    error: 'is required for STP',
  });
const listing = z.strictObject({
  patientId: upTo(17).nullish(),
  limit: count.nullish(),
  offset: count.nullish(),
  onlyMyPatients: z.boolean().nullish(),
});

function patientIdOf({ patientId, legalTerms }: Body): string | undefined {
  if (typeof patientId !== 'string' || !patientId.trim()) return undefined;
  if (legalTerms !== true) throw invalid('patientId: cannot be set unless legalTerms is true');
  return patientId;
}

function summary({ wmdaId, patientId, status, lastUpdated, lastViewed, body }: Patient): Body {
  const facts = { dateOfBirth: body.dateOfBirth ?? null, ethnicity: body.ethnicity ?? null };
  const use = { lastUpdated, lastViewed, assignedUserName: null, requests: [] };
  return { wmdaId, patientId: patientId ?? null, status, ...facts, ...use };
}

function searchedBy({ hla, ethnicity, poolCountryCode }: Body): string {
  return JSON.stringify([hla, ethnicity, poolCountryCode]);
}

/** The Patient API. Like WMDA's, it does nothing against duplicates. */
export class Patients {
  readonly all: Patient[] = [];
  onEvent?: (patient: Patient, event: PatientEvent) => void;
  private nextId: number;
  private readonly byWmdaId = new Map<number, Patient>();
  /** Under "ION" and under "ION patientId". */
  private readonly lists = new Map<string, Patient[]>();

  constructor(private readonly settings: Settings) {
    this.nextId = settings.firstWmdaId;
    for (const { ion, wmdaIds } of settings.registries) for (const id of wmdaIds) this.add(ion, id, {});
  }

  owns(ion: number, id: number): boolean {
    this.age(this.byWmdaId.get(id));
    return this.byWmdaId.get(id)?.ion === ion;
  }

  create(ion: number, given: unknown): Body {
    const body = checked(creation, given) as Body;
    while (this.byWmdaId.has(this.nextId)) this.nextId++;
    this.add(ion, this.nextId, body);
    return { wmdaId: this.nextId++ };
  }

  update(ion: number, given: unknown): void {
    const body = checked(update, given) as Body;
    const patient = this.view(ion, body.wmdaId as number);
    const retyped = searchedBy(body) !== searchedBy(patient.body);
    this.name(patient, patientIdOf(body));
    Object.assign(patient, { body, lastUpdated: this.timestamp() });
    if (retyped) this.onEvent?.(patient, 'retyped');
  }

  setStatus(ion: number, given: unknown): Body {
    const { wmdaId, newStatus: status, changeReason = null } = checked(statusChange, given);
    const patient = this.view(ion, wmdaId);
    if (status !== patient.status && WITHOUT_SEARCH.includes(patient.status)) {
      throw invalid(`newStatus: the status of a ${patient.status} patient cannot be set; start a search`);
    }
    if (status !== patient.status) this.move(patient, status);
    return { wmdaId, status, changeReason };
  }

  describe(ion: number, id: number): Body {
    const patient = this.view(ion, id);
    return { ...patient.body, ...summary(patient) };
  }

  beginSearch(ion: number, id: number): void {
    const patient = this.view(ion, id);
    if (WITHOUT_SEARCH.includes(patient.status)) this.move(patient, 'PRE');
  }

  find(ion: number, id: number): Patient {
    if (!this.owns(ion, id)) throw new Refusal(404, `Registry ${ion} has no patient ${id}.`);
    return this.byWmdaId.get(id) as Patient;
  }

  /** Finds it, and gives it another 42 days. */
  view(ion: number, id: number): Patient {
    return Object.assign(this.find(ion, id), { lastViewed: this.timestamp() });
  }

  erase(id: number): void {
    const patient = this.byWmdaId.get(id);
    if (!patient) throw new Refusal(404, `The sandbox has no patient ${id}.`);
    this.byWmdaId.delete(id);
    this.move(patient, 'ERASED');
  }

  list(ion: number, given: unknown): Body {
    const query = checked(listing, given);
    const [limit, offset] = [query.limit ?? 100, query.offset ?? 0];
    const listed = this.lists.get(query.patientId ? `${ion} ${query.patientId}` : `${ion}`) ?? [];
    const found = listed.filter(({ wmdaId }) => this.owns(ion, wmdaId));
    const patients = found.slice(offset, offset + limit).map(summary);
    return { paging: { limit, offset, totalCount: found.length }, patients };
  }

  private add(ion: number, id: number, body: Body): void {
    const now = this.timestamp();
    const patient: Patient = { wmdaId: id, ion, status: 'NEW', lastUpdated: now, lastViewed: now, body };
    this.name(patient, patientIdOf(body));
    this.all.push(patient);
    this.byWmdaId.set(id, patient);
    this.enlist(`${ion}`, patient);
  }

  private name(patient: Patient, patientId: string | undefined): void {
    if (patientId === undefined || patientId === patient.patientId) return;
    if (patient.patientId) throw invalid('patientId: cannot be changed once it is set');
    patient.patientId = patientId;
    this.enlist(`${patient.ion} ${patientId}`, patient);
  }

  private enlist(key: string, patient: Patient): void {
    const list = this.lists.get(key) ?? [];
    list.push(patient);
    this.lists.set(key, list);
  }

  private move(patient: Patient, status: string, lastUpdated = this.timestamp()): void {
    if (status === 'STP' || status === 'ERASED') this.onEvent?.(patient, 'stopped');
    else if (patient.status === 'ACT') this.onEvent?.(patient, 'paused');
    Object.assign(patient, { status, lastUpdated });
  }

  /** WMDA's clean-up, done when somebody asks for the patient. */
  private age(patient: Patient | undefined): void {
    if (!patient || patient.status === 'NEW') return;
    const [now, stopsAt] = [this.settings.now(), Date.parse(patient.lastViewed) + UNSEEN_MS];
    if (patient.status !== 'STP' && now > stopsAt) this.move(patient, 'STP', new Date(stopsAt).toISOString());
    if (patient.status === 'STP' && now > Date.parse(patient.lastUpdated) + STOPPED_MS) this.erase(patient.wmdaId);
  }

  private timestamp(): string {
    return new Date(this.settings.now()).toISOString();
  }
}
