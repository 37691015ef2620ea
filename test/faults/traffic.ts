import type { SimulatedHub } from '../support/hub';
import type { Statement } from '../support/fml';
import { exampleJson, PAIR, patient, payer, typingRequest } from '../support/messages';
import { IONS, type Wmda } from '../support/wmda';

const THEIRS = exampleJson('sample-request.from-match-connect.json').originalMessage;

/** Each patient goes through these again and again, in both directions. */
const STEPS = ['request', 'reminder', 'cancellation'] as const;

/** Every message has a mark as its remark, which names its lane and its place there: `mark-out3-17`. */
export const MARK = /mark-((?:out|in)\d+)-\d+/;

/** Numbers from 0 up to 1 that a seed repeats (Park and Miller). */
export function seeded(seed: number): () => number {
  let state = seed;
  const next = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  // A small seed's first number is small too.
  next();
  return next;
}

interface Lane {
  sent: number;
  referenceMessageId?: string;
}

/** Requests and their follow-ups from the hub and from the partner, with a record of what must arrive. */
export class Traffic {
  /** Marks, in the order sent. */
  readonly toWmda: string[] = [];
  readonly toHub: string[] = [];
  /** The ACK_IDs that the hub has asked for, and the ids of the partner's messages. Each earns an acknowledgement. */
  readonly ackIds: string[] = [];
  readonly partnerIds: string[] = [];
  readonly hubPatients = new Map<number, Lane>();
  private readonly partnerPatients = new Map<number, Lane>();

  constructor(
    private readonly hub: SimulatedHub,
    private readonly wmda: Wmda,
    private readonly random: () => number,
    private patients: number,
  ) {
    hub.send(payer());
  }

  get count(): number {
    return this.toWmda.length + this.toHub.length;
  }

  /** Sends so many messages each way, the hub's in one file. */
  send(each: number): void {
    if (each === 0) return;
    const picks = Array.from({ length: each }, () => Math.floor(this.random() * this.patients));
    this.hub.send(...picks.flatMap((number) => this.fromHub(number)));
    for (const number of picks) this.fromPartner(number);
  }

  /** Sends the first request for a patient whom WMDA does not know yet. */
  admitPatient(): void {
    this.hub.send(...this.fromHub(this.patients++));
  }

  private fromHub(number: number): Statement[] {
    const { place, step, round } = advance(this.hubPatients, number);
    const REMARK = `mark-out${number}-${place}`;
    const P_ID = `XA${1000 + number}`;
    const about = { ...PAIR, P_ID, REF_CODE: `H${number}-${round}`, REMARK };
    this.toWmda.push(REMARK);
    if (step === 'reminder') return [{ type: 'RES_REM', ...about, REQ_DATE: '20270111', RES_TYPE: 'TYP_RES' }];
    if (step === 'cancellation') return [{ type: 'REQ_CAN', ...about, REQ_TYPE: 'TYP', REASON_CNCL: 'PDC' }];
    this.ackIds.push(about.REF_CODE);
    const request = typingRequest({ ...about, ACK_ID: about.REF_CODE });
    return place === 0 ? [patient({ P_ID }), request] : [request];
  }

  private fromPartner(number: number): void {
    const { lane, place, step, round } = advance(this.partnerPatients, number);
    const remark = `mark-in${number}-${place}`;
    const wmdaId = 700_000 + number;
    const { institutionPaying } = THEIRS.request;
    const followUp = (content: object) => ({
      message: { referenceMessageId: lane.referenceMessageId, remark, ...content },
      patient: { wmdaId },
    });
    const posts: Record<typeof step, [string, object]> = {
      request: [
        'extendedTypingRequestRequest',
        {
          request: { requestId: `P${number}-${round}`, resolutionRequired: { a: 'high' }, institutionPaying, remark },
          patient: { ...THEIRS.patient, wmdaId, patientId: `${IONS.XB}P${number}` },
        },
      ],
      reminder: ['resultReminderRequest', followUp({ resultType: 'extendedTypingResponse' })],
      cancellation: ['requestCancellationRequest', followUp({ requestType: 'extendedTypingRequest', reason: 'PDC' })],
    };
    const [path, body] = posts[step];
    const meta = this.wmda.send(IONS.XB, path, { ...body, receivingRegistry: IONS.XA, donor: THEIRS.donor });
    if (step === 'request') lane.referenceMessageId = meta.referenceMessageId;
    this.toHub.push(remark);
    this.partnerIds.push(meta.referenceMessageId);
  }
}

function advance(lanes: Map<number, Lane>, number: number) {
  const lane = lanes.get(number) ?? { sent: 0 };
  lanes.set(number, lane);
  const place = lane.sent++;
  return { lane, place, step: STEPS[place % STEPS.length]!, round: Math.floor(place / STEPS.length) };
}
