import type { Body } from '../json';
import { MARKERS } from '../rules/codes';
import type { Kind } from '../rules/messages';
import type { Version } from '../rules/versions';
import { idmOf } from './made-up';
import type { Subject } from './subject';

export interface Question {
  request: Body;
  cord: boolean;
  subject: Subject;
  version: Version;
  /** Midnight, so many days from now. */
  inDays(days: number): string;
}

export interface Answer {
  kind: Kind;
  wrapper: 'response' | 'message';
  content: Body;
  /** What the donor block says beyond the usual. Without it the answer only names the donor. */
  donor?: Body;
  reservedUntil?: string;
  withReport?: boolean;
}

const remark = 'Made up by the sandbox';

function typing({ request, cord, subject, version }: Question): Answer {
  const asked = Object.entries(request.resolutionRequired as Body).filter(([, resolution]) => resolution);
  const hla = subject.type(asked.map(([locus]) => locus));
  return {
    kind: cord ? 'cordTypingResult' : 'typingResult',
    wrapper: 'response',
    content: { hlaNomenclatureVersion: '3', ...(version.profile !== 'v1' && { hla }), remark },
    donor: { hla: { ...subject.hla, ...hla } },
  };
}

function sample({ request, cord, version, inDays }: Question): Answer {
  const earliest = request.earliestDateCanReceive as string;
  const days = String(request.acceptableReceptionDaysOfWeek).padStart(7, '0');
  const week = Array.from({ length: 7 }, (_, day) => new Date(Date.parse(earliest.slice(0, 10)) + day * 86_400_000));
  // The bits start on Monday, and getUTCDay on Sunday.
  const arrival = week.find((day) => days[(day.getUTCDay() + 6) % 7] === '1') ?? week[0];
  const arrivalDate = `${arrival?.toISOString().slice(0, 10)}T00:00:00Z`;
  return {
    kind: 'sampleArrival',
    wrapper: 'message',
    content: {
      arrivalDate,
      collectionDate: [inDays(0), arrivalDate].sort()[0],
      labelId: 'SANDBOX-1',
      [version.arrivalSampleType]: cord ? 'ED' : 'WB',
      remark,
    },
  };
}

function markers({ request, cord, subject, version, inDays }: Question): Answer {
  const given = request.marker as string[] | Record<string, boolean>;
  const asked = Array.isArray(given) ? given : Object.keys(given).filter((name) => given[name]);
  const idm = idmOf(asked, subject.idm);
  const marker = cord ? Number(MARKERS.map((name) => Number(asked.includes(name))).join('')) : asked;
  const bloodGroup = asked.includes('bloodGroup') && version.profile !== 'v1' && subject.bloodGroup;
  return {
    kind: cord ? 'cordIdmResult' : 'idmResult',
    wrapper: 'response',
    content: { marker, sampleExtractionDate: inDays(0), idm, ...bloodGroup, remark },
    donor: { idm },
  };
}

function reservation({ request, cord, inDays }: Question): Answer {
  const expirationDate = (request.expirationDate as string | null | undefined) ?? inDays(60);
  return {
    kind: cord ? 'cordReservationResponse' : 'reservationResponse',
    wrapper: 'response',
    content: { confirmed: true, expirationDate, remark },
    donor: {},
    reservedUntil: expirationDate.slice(0, 10),
  };
}

export const ANSWERS: Partial<Record<Kind, (question: Question) => Answer>> = {
  typingRequest: typing,
  sampleRequest: sample,
  idmRequest: markers,
  reservationRequest: reservation,
  cordReportRequest: (question) => ({ ...reservation(question), kind: 'cordReport', withReport: true }),
};
