import type { PatientRequest } from './patient-rows';
import type { HubPatient, DirectoryRow } from '../../translation/facts/records';

const escaped = (text: string): string => text.replace(/[^\w]/g, '\\$&');

/** A field that says whose message it is, in FML or in JSON, with its value. */
const PATIENT_FIELD = /(?:\bP_ID\s*=|"(emdisPatientId|patientId|wmdaId)"\s*:)\s*(?:"([^"]*)"|'([^']*)'|([\w.-]+))/gi;
const OTHER_WMDA_ID = /wmdaId\W{1,4}(\d+)/gi;

/** The rows of a list do not name their fields, so nothing tells whose the others are. */
const LIST = /\/\s*FIELDS\b/i;

/** Whose a message is, by its text. */
export type Ownership = 'own' | 'mentions' | undefined;

/** The ids that one patient goes by, in EMDIS and in Match-Connect. */
export class Names {
  readonly wmdaIds: string[];
  private readonly ids: string[];
  private readonly anyId: RegExp;

  constructor(patient: string, directoryRows: readonly DirectoryRow[], requests: readonly PatientRequest[]) {
    const details = directoryRows.map(({ detail }) => detail as Partial<HubPatient>);
    const numbers = [...details, ...requests].map(({ wmdaId }) => wmdaId);
    const former = details.flatMap(({ formerWmdaIds = [] }) => formerWmdaIds);
    this.wmdaIds = [...new Set([...numbers, ...former].flatMap((id) => (id ? String(id) : [])))];
    this.ids = [patient, ...details.flatMap(({ patientId }) => patientId ?? [])];
    // A partner's patientId may be as short as 7, which in running text names nobody.
    const telling = this.ids.filter((id, at) => at === 0 || id.length > 4);
    this.anyId = new RegExp(`(?<=^|[^\\w-]|\\\\n)(?:${telling.map(escaped).join('|')})(?![\\w-])`, 'g');
  }

  /** An inbound lane ends in the wmdaId, also after retention has removed the body. */
  hasLane(lane: string | null): boolean {
    const [direction, , id = ''] = lane?.split(' ') ?? [];
    return direction === 'inbound' && this.wmdaIds.includes(id);
  }

  /** `others` are words that mean something else in this message, such as a D_ID that reads like the P_ID. */
  ownership(text: string, readable: boolean, others: readonly (string | null)[]): Ownership {
    const named = [...text.matchAll(this.anyId)].some(([id]) => !others.includes(id));
    const numbered = [...text.matchAll(OTHER_WMDA_ID)].some(([, id = '']) => this.wmdaIds.includes(id));
    if (!named && !numbered && !text.includes(this.ids[0] ?? '')) return undefined;
    const fields = [...text.matchAll(PATIENT_FIELD)].map(([, name = 'P_ID', ...values]) => {
      const value = values.find(Boolean) ?? '';
      return { name, ours: (/wmdaId/i.test(name) ? this.wmdaIds : this.ids).includes(value) };
    });
    // Unreadable bytes can hold several patients' statements. A patientId is not unique among registries.
    const deciding = this.wmdaIds.length > 0 ? /^(P_ID|wmdaId)$/i : /^P_ID$/i;
    const isShared = (!readable && LIST.test(text)) || fields.some(({ name, ours }) => deciding.test(name) && !ours);
    const isClaimed = fields.some(({ name, ours }) => ours && !/^patientId$/i.test(name));
    if (!isShared && (isClaimed || (named && !readable && fields.length === 0))) return 'own';
    return named || numbered || isClaimed ? 'mentions' : undefined;
  }
}
