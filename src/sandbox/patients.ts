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
  status: string;
  lastUpdated: string;
  /** As last created or updated. */
  body: Body;
}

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

function summary({ wmdaId, patientId, status, lastUpdated, body }: Patient): Body {
  const facts = { dateOfBirth: body.dateOfBirth ?? null, ethnicity: body.ethnicity ?? null };
  const use = { lastUpdated, lastViewed: lastUpdated, assignedUserName: null, requests: [] };
  return { wmdaId, patientId: patientId ?? null, status, ...facts, ...use };
}

/** The Patient API. Like WMDA's, it does nothing against duplicates. */
export class Patients {
  readonly all: Patient[] = [];
  private nextId: number;
  private readonly byWmdaId = new Map<number, Patient>();
  /** Under "ION" and under "ION patientId". */
  private readonly lists = new Map<string, Patient[]>();

  constructor(private readonly settings: Settings) {
    this.nextId = settings.firstWmdaId;
    for (const { ion, wmdaIds } of settings.registries) for (const id of wmdaIds) this.add(ion, id, {});
  }

  owns(ion: number, id: number): boolean {
    return this.byWmdaId.get(id)?.ion === ion;
  }

  create(ion: number, given: unknown): Body {
    const body = checked(creation, given) as Body;
    while (this.byWmdaId.has(this.nextId)) this.nextId++;
    this.add(ion, this.nextId, body);
    return { wmdaId: this.nextId };
  }

  update(ion: number, given: unknown): void {
    const body = checked(update, given) as Body;
    const patient = this.find(ion, body.wmdaId as number);
    this.name(patient, patientIdOf(body));
    Object.assign(patient, { body, lastUpdated: this.timestamp() });
  }

  setStatus(ion: number, given: unknown): Body {
    const { wmdaId, newStatus: status, changeReason = null } = checked(statusChange, given);
    Object.assign(this.find(ion, wmdaId), { status, lastUpdated: this.timestamp() });
    return { wmdaId, status, changeReason };
  }

  list(ion: number, given: unknown): Body {
    const query = checked(listing, given);
    const [limit, offset] = [query.limit ?? 100, query.offset ?? 0];
    const found = this.lists.get(query.patientId ? `${ion} ${query.patientId}` : `${ion}`) ?? [];
    const patients = found.slice(offset, offset + limit).map(summary);
    return { paging: { limit, offset, totalCount: found.length }, patients };
  }

  private add(ion: number, id: number, body: Body): void {
    const patient: Patient = { wmdaId: id, ion, status: 'NEW', lastUpdated: this.timestamp(), body };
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

  private find(ion: number, id: number): Patient {
    const patient = this.byWmdaId.get(id);
    if (patient?.ion !== ion) throw new Refusal(404, `Registry ${ion} has no patient ${id}.`);
    return patient;
  }

  private timestamp(): string {
    return new Date(this.settings.now()).toISOString();
  }
}
