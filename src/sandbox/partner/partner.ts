import type { Delivery, Exchange } from '../exchange';
import type { Files } from '../files';
import type { Body } from '../json';
import type { Kind } from '../rules/messages';
import type { Pool } from '../search/pool';
import { type Answer, ANSWERS } from './answers';
import { CORD_REPORT } from './made-up';
import { type Subject, subjectOf } from './subject';

/** A made-up registry that has every donor it is asked for. Its messages pass the same checks as any other's. */
export class Partner {
  /** By donorId, so that a later result does not call a reserved donor available. */
  private readonly reservations = new Map<unknown, Body>();

  constructor(
    private readonly ion: number,
    private readonly exchange: Exchange,
    private readonly files: Files,
    private readonly pool: Pool,
    private readonly now: () => number,
  ) {}

  receive(delivery: Delivery): void {
    const { endpoint, message, meta } = delivery;
    const { messageSequenceNumber } = meta;
    this.exchange.inbox(this.ion).retrieve(endpoint.retrieve, { limit: 1, shouldPeek: false, messageSequenceNumber });
    if (!endpoint.kind || endpoint.kind === 'messageResponse') return;
    if (endpoint.kind === 'release') this.reservations.delete(message.donor?.donorId);

    const donorType = message.donor?.donorType;
    const subject = subjectOf(this.pool, this.ion, message.donor?.donorId);
    const answer = ANSWERS[endpoint.kind]?.({
      request: message.request ?? {},
      cord: donorType === 'cbu',
      subject,
      version: this.exchange.version,
      inDays: (days) => `${new Date(this.now() + days * 86_400_000).toISOString().slice(0, 10)}T00:00:00Z`,
    });
    if (answer && !this.canGive(answer, donorType)) {
      return this.respond(delivery, { responseType: 'deny', remark: `No answer fits donorType ${donorType}.` });
    }
    this.respond(delivery, { responseType: 'acknowledge' });
    if (answer) this.give(answer, subject, delivery);
  }

  /** No result has a block for an ADCU, v1 has none for a cord unit, and only a cord unit has a report. */
  private canGive({ kind, donor, withReport }: Answer, donorType: string | undefined): boolean {
    if (withReport && donorType !== 'cbu') return false;
    return !donor || (donorType !== 'adcu' && this.pathOf(kind) !== '');
  }

  private respond({ meta }: Delivery, response: Body): void {
    const retrievedAtUtc = new Date(this.now()).toISOString();
    this.exchange.post(this.ion, this.pathOf('messageResponse'), {
      receivingRegistry: meta.sendingRegistry,
      organisationResponse: { retrievedAtUtc, referenceMessageId: meta.referenceMessageId, ...response },
    });
  }

  private give(answer: Answer, subject: Subject, { message, meta }: Delivery): void {
    const { profile, patientId, reservedPatientId } = this.exchange.version;
    const { request, patient, donor = {} } = message;
    const v1 = profile === 'v1';
    if (answer.reservedUntil) {
      const holder = v1 ? { [reservedPatientId]: patient?.[patientId] } : { reservedPatientWmdaId: patient?.wmdaId };
      this.reservations.set(donor.donorId, { status: 'RS', statusEndDate: answer.reservedUntil, ...holder });
    }
    const requestId = v1 && request?.requestId ? { requestId: request.requestId } : {};
    this.exchange.post(this.ion, this.pathOf(answer.kind), {
      [answer.wrapper]: { ...requestId, referenceMessageId: meta.referenceMessageId, ...answer.content },
      receivingRegistry: meta.sendingRegistry,
      patient: { wmdaId: patient?.wmdaId },
      donor: answer.donor ? { ...this.donorBlock(donor, subject), ...answer.donor } : donor,
      ...(answer.withReport && { attachment: [this.report(meta.sendingRegistry)] }),
    });
  }

  private donorBlock({ donorType, donorId }: Body, subject: Subject): Body {
    const { cordId = 'cordId' } = this.exchange.version;
    const { dateOfBirth, dateCollected, sex, bloodGroup, hla, status } = subject;
    const identity =
      donorType === 'cbu'
        ? { [cordId]: donorId, dateCollected, cbbIon: this.ion }
        : { grid: donorId, dateOfBirth, sex, ...bloodGroup, donorRegistryIon: this.ion };
    return { ...identity, hla, status, ...this.reservations.get(donorId) };
  }

  private report(receivingRegistry: number): Body {
    const described = { attachmentDescription: 'cbuReport', fileName: 'cord-report.pdf' };
    const { attachmentGuid } = this.files.upload({ ...described, receivingRegistry, file: CORD_REPORT });
    return { attachmentGuid, ...described };
  }

  private pathOf(kind: Kind): string {
    return this.exchange.endpoints.find((endpoint) => endpoint.kind === kind)?.send ?? '';
  }
}
