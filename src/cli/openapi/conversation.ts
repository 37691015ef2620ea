import type { JsonObject } from '../../common/json';
import { localSchema, type Mappings, partnerSchema } from '../../config/mapping';
import type { ConnectType } from '../../config/profile';
import { isMessageType, writeFml } from '../../emdis';
import { stringifyJson } from '../../match-connect/json';
import type { DonorType } from '../../translation/fields/ids';
import { acceptingReceiver, Rehearsal } from '../../translation/rehearsal/rehearsal';
import { filled } from './filled';

export type Profiles = Pick<Mappings, 'profile' | 'profiles'>;
/** XA has the patient and XB the donor. */
export type Side = 'XA' | 'XB';

export type CallGroup = 'patientApi' | 'searchCalls';

export interface Sample {
  type: ConnectType | CallGroup;
  donor: DonorType;
  /** POST, if unset. */
  method?: string;
  path: string;
  body: JsonObject;
}

const IONS: Record<Side, number> = { XA: 9991, XB: 9992 };
const NOW = new Date('2027-01-12T09:30:00Z');
const RESERVED = { D_STATUS: 'RS' };

/** Who speaks, the statements, the request that they belong to, and values other than the usual ones. */
const SCRIPT: [Side, string, string, Record<string, string>?][] = [
  // Most requests have no CB_ID, so a text first tells XA's gateway that the donor is a cord unit.
  ['XA', 'NEW_ADD PAT_UPD TXT_MSG TYP_REQ', 'typing'],
  ['XA', 'RES_REM', 'typing'],
  ['XB', 'WARNING TYP_RES DONOR_CB', 'typing'],
  ['XA', 'SMP_REQ', 'sample'],
  ['XB', 'SMP_INFO SMP_ARR', 'sample'],
  ['XA', 'SMP_RES', 'sample'],
  ['XA', 'IDM_REQ', 'idm'],
  ['XB', 'IDM_RES DONOR_CB', 'idm'],
  ['XA', 'RSV_REQ', 'reservation'],
  ['XB', 'RSV_RES DONOR_CB', 'reservation', RESERVED],
  ['XA', 'REQ_CAN', 'reservation', { REQ_TYPE: 'RSV' }],
  ['XA', 'TYP_REQ REQ_CAN', 'cancelled'],
  ['XA', 'TYP_REQ', 'rejected', { URGENT: 'N' }],
  ['XB', 'NO_RES', 'rejected'],
  ['XA', 'CBR_REQ', 'report'],
  ['XA', 'WOR_REQ', 'workup'],
  ['XA', 'PAT_UPD', 'update', { P_WEIGHT: '3' }],
];

function gateway(local: Side, partner: Side, profiles: Profiles): Rehearsal {
  const identity = (side: Side): object => ({ hubCode: side, ion: String(IONS[side]) });
  const reports = { cordReportEmail: 'reports@example.org', cordReportFax: '+47 5550101' };
  const mappings = {
    ...profiles,
    local: { ...localSchema.parse(identity(local)), legalTerms: true },
    partners: [partnerSchema.parse({ ...identity(partner), ...reports })],
  };
  return new Rehearsal(mappings, NOW);
}

/** Two made-up registries whose gateways, one in each role, exchange every message fully filled. */
export class Conversation {
  readonly samples: (Sample & { type: ConnectType })[] = [];
  /** As the translation hands them to the Patient API's client. */
  readonly patients: JsonObject[] = [];
  readonly gateways: Record<Side, Rehearsal>;
  private readonly underWay: (() => void)[] = [];

  constructor(
    private readonly donor: DonorType,
    private readonly near: Profiles,
    far = near,
  ) {
    this.gateways = { XA: gateway('XA', 'XB', near), XB: gateway('XB', 'XA', far) };
    // One receiver for both, so that no id is given twice.
    const accept = acceptingReceiver();
    for (const side of ['XA', 'XB'] as const) {
      this.gateways[side].receiver = (delivery) => {
        const result = accept(delivery);
        if (delivery.queue === 'wmda' && delivery.call.name === 'savePatient') this.patients.push(delivery.body);
        if (delivery.queue === 'wmda' && delivery.call.name === 'send' && result?.status === 'delivered') {
          const sample = { type: delivery.type as ConnectType, donor, path: delivery.call.path, body: delivery.body };
          this.samples.push(sample);
          this.underWay.push(() => this.pass(side, sample, result.referenceMessageId));
        }
        return result;
      };
    }
  }

  play(): this {
    const cord = this.donor === 'cbu';
    this.say('XB', cord ? 'CBU_FULL' : 'DONOR_CB', {});
    for (const [side, types, request, values] of SCRIPT) {
      if (this.isPossible(types)) this.say(side, types, { REF_CODE: request.padEnd(15, '0'), ...values });
    }
    return this;
  }

  /** Without a cord block a cord unit's result is held, and would keep back all that follows. */
  private isPossible(types: string): boolean {
    const { cordUnits, messages } = this.near.profile;
    if (types === 'CBR_REQ') return this.donor === 'cbu' && Boolean(messages.cordReportRequest.send);
    return this.donor === 'adult' || cordUnits || !types.includes('DONOR_CB');
  }

  private say(side: Side, types: string, values: Record<string, string>): void {
    const statements = types
      .split(' ')
      .filter(isMessageType)
      .map((type) => filled(type, this.donor, this.near.profile, values));
    this.gateways[side].fromHub(writeFml(statements).bytes, side === 'XA' ? 'XB' : 'XA');
    while (this.underWay.length > 0) this.underWay.shift()?.();
  }

  private pass(from: Side, { type, body }: Sample & { type: ConnectType }, referenceMessageId?: string): void {
    const metaInformation = { referenceMessageId, sendingRegistry: IONS[from], deliveredAtUtc: NOW.toISOString() };
    const bytes = Buffer.from(stringifyJson({ originalMessage: body, metaInformation }));
    this.gateways[from === 'XA' ? 'XB' : 'XA'].fromPartner(bytes, type);
  }
}
