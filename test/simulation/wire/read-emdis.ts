import type { Directory } from '../model/directory';
import type { DonorStatus, Kind, Message } from '../model/message';
import type { Registry } from '../registries';
import { type Fields, readFml } from './fml';
import { BORN, donorVersion, expiryVersion, factsInText, patientVersion, REAL_NAME, REQUEST_NAMES } from './values';

/** Messages as a hub reads them. */

type Reading = Partial<Message> & { kind: Kind };

const yesNo = (letter: string | undefined) => (letter ? letter === 'Y' : undefined);
const reply = (kind: Kind) => (f: Fields) => ({ kind, about: f.MSG_CODE, text: f.REMARK });
const typing = (f: Fields) => ({ hla: donorVersion(f.D_DRB12), typedAtC: Boolean(f.D_DNA_C1) });

const READERS: Record<string, (fields: Fields) => Reading> = {
  ...Object.fromEntries(Object.values(REQUEST_NAMES).map(({ emdis }) => [emdis, () => ({ kind: 'request' })])),
  PAT_UPD: (f) => ({
    kind: 'patient',
    patientHla: patientVersion(f.P_DRB12),
    realName: f.P_LNAME === REAL_NAME,
    emdisDetails: f.P_LNAME === REAL_NAME && Boolean(f.P_WEIGHT && f.P_GRAF_ID),
    namesake: f.P_BIRTH_DATE === BORN.namesake.replaceAll('-', ''),
  }),
  PAT_STAT: (f) => ({ kind: 'status', status: f.P_NEW_STAT }),
  TYP_RES: (f) => ({ kind: 'result', donorFacts: typing(f) }),
  IDM_RES: (f) => ({ kind: 'result', donorFacts: { hepatitis: f.D_HBS_AG === 'P' } }),
  RSV_RES: (f) => ({ kind: 'result', yes: yesNo(f.CONFIRM) }),
  RSV_NOT: () => ({ kind: 'reservationNotice' }),
  DONOR_CB: (f) => ({
    kind: 'donor',
    donorFacts: { ...typing(f), status: f.D_STATUS as DonorStatus },
    emdisDetails: Boolean(f.D_ABO),
    expiry: f.D_STATUS === 'RS' ? expiryVersion(f.D_STAT_END_DATE) : undefined,
  }),
  SMP_ARR: () => ({ kind: 'arrival' }),
  SMP_INFO: () => ({ kind: 'sampleInfo' }),
  SMP_RES: (f) => ({ kind: 'sampleResult', yes: yesNo(f.DON_ACCPT) }),
  NO_RES: () => ({ kind: 'rejection' }),
  RES_REM: () => ({ kind: 'reminder' }),
  REQ_CAN: () => ({ kind: 'cancellation' }),
  MATCH_SUM: () => ({ kind: 'matchSummary' }),
  WARNING: reply('warning'),
  MSG_DEN: reply('denial'),
  TXT_MSG(f) {
    const lines = Object.entries(f).flatMap(([name, line]) => (name.startsWith('TXT_LINE') ? line : []));
    return { kind: 'text', ...factsInText(lines.join(' ')) };
  },
};

/** A generic request, and so a work-up between two gateways, reaches a hub as a text that names it. */
function requestInText(directory: Directory, text: string): Reading | undefined {
  const request = directory.requests.get(/\bOrder (R\d+-\d+)/.exec(text)?.[1] ?? '');
  return request?.kind === 'generic' || request?.kind === 'workup' ? { kind: 'request', request } : undefined;
}

function readStatement(directory: Directory, from: Registry, to: Registry, type: string, f: Fields): Message[] {
  if (type === 'MSG_ACK') {
    const { contact, request } = directory.messages.get(f.ACK_ID ?? '') ?? {};
    return contact ? [{ kind: 'acknowledgement', contact, request, ackId: f.ACK_ID }] : [];
  }
  const reading = READERS[type]?.(f);
  const request = directory.requests.get(f.REF_CODE ?? '');
  const contact = directory.contact(f.P_ID, from, to) ?? (f.P_ID ? undefined : request?.pair.contact);
  if (!reading || !contact) return [];
  const donorId = f.D_ID ?? f.CB_ID;
  const pair = donorId ? contact.pairs.find(({ donor }) => donor.id === donorId) : request?.pair;
  const inventedDonor = reading.kind === 'request' && !pair;
  const inText = reading.kind === 'text' ? requestInText(directory, reading.text!) : undefined;
  return [{ contact, pair, request, inventedDonor, ...(inText ?? reading) }];
}

export function readEmdis(directory: Directory, from: Registry, to: Registry, fml: string): Message[] {
  return readFml(fml).flatMap(([type, fields]) => readStatement(directory, from, to, type, fields));
}
