import { z } from 'zod';
import type { JsonObject } from '../../common/json';
import type { Profile } from '../../config/profile';
import { CallSpelling } from '../../match-connect/calls';
import { anyCase, ifReadable, wholeNumber } from '../../match-connect/envelope';
import type { Api } from './api';
import { asFault, WmdaFault } from './fault';
import { readReply } from './reply';

const PAGE = 100;
const MOST_PAGES = 100;

const created = anyCase({ wmdaId: wholeNumber });
const page = anyCase({
  paging: ifReadable(anyCase({ totalCount: wholeNumber })),
  patients: z.array(anyCase({ wmdaId: wholeNumber, patientId: z.string().nullish() })).nullish(),
}).refine(({ paging, patients }) => patients || paging?.totalCount === 0);

/** The Patient API. Every method throws a `WmdaFault` when it fails. */
export class PatientClient {
  private readonly paths: Profile['paths'];
  private readonly calls: CallSpelling;
  constructor(
    private readonly api: Pick<Api, 'call' | 'post'>,
    profile: Profile,
  ) {
    this.paths = profile.paths;
    this.calls = new CallSpelling(profile, 'patientApi');
  }

  /**
   * Creates or updates the patient and gives its wmdaId. WMDA does nothing against duplicates, so a patient is looked
   * up before it is created; that also finds one whose creation lost its reply.
   */
  async save({ wmdaId, ...patient }: JsonObject): Promise<number> {
    const known = wholeNumber.safeParse(wmdaId).data;
    if (known !== undefined && (await this.update(patient, known))) return known;
    const found = typeof patient.patientId === 'string' ? await this.lookUp(patient.patientId) : [];
    for (const other of found) {
      if (other !== known && (await this.update(patient, other))) return other;
    }
    const reply = await this.api.post(this.paths.patients, this.calls.write(patient));
    return readReply(this.calls.reading(created), reply, this.paths.patients).wmdaId;
  }

  /** False if the patient is gone, as happens six months after a stop. */
  private async update(patient: JsonObject, wmdaId: number): Promise<boolean> {
    try {
      await this.api.call('PUT', this.paths.patients, this.calls.write({ ...patient, wmdaId }));
      return true;
    } catch (error) {
      if (asFault(error).code === 'WMDA_NOT_FOUND') return false;
      throw error;
    }
  }

  /** The wmdaIds under a patientId, newest first. */
  async lookUp(patientId: string): Promise<number[]> {
    const found: number[] = [];
    for (let offset = 0, pages = 0; pages < MOST_PAGES; pages++) {
      const { paging, patients } = await this.list(patientId, offset);
      // The pages do not say that the filter matches whole ids, and a near match is somebody else.
      for (const patient of patients ?? []) if (patient.patientId === patientId) found.push(patient.wmdaId);
      offset += patients?.length ?? 0;
      const more = paging ? offset < paging.totalCount : patients?.length === PAGE;
      if (!more || !patients?.length) return found.sort((a, b) => b - a);
    }
    throw new WmdaFault('WMDA_LOOKUP_FAILED', `${this.paths.patientList} does not seem to filter by patientId.`);
  }

  private async list(patientId: string, offset: number): Promise<z.output<typeof page>> {
    const path = this.paths.patientList;
    try {
      return readReply(
        this.calls.reading(page),
        await this.api.post(path, this.calls.write({ patientId, limit: PAGE, offset })),
        path,
      );
    } catch (error) {
      const { handling, message, retryAfterMs } = asFault(error);
      // A look-up changes nothing, so its lost reply leaves no doubt.
      throw handling === 'doubt' ? new WmdaFault('WMDA_LOOKUP_FAILED', message, { retryAfterMs }) : error;
    }
  }
}
