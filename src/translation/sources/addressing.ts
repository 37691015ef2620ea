import type { Mappings, Partner } from '../../config/mapping';
import type { ConnectType } from '../../config/profile';
import type { Statement } from '../../emdis';
import type { Path } from '../../match-connect/messages';
import type { ConnectMessage } from '../../match-connect/read-message';
import { DONOR_IDS } from '../core/inbound';
import { laneOf, type Nature, type Queued, type Traits } from '../facts/lanes';
import { type EntryType, REPLIES } from '../facts/request-kinds';
import { ionsOf } from '../fields/ids';
import { Hold, Refusal } from '../fields/stops';

/** Who a message is from or for, and its place in the journal. Without a partner there is nobody to answer as. */
export interface Address extends Queued, Traits {
  partner?: Partner;
  fault?: Hold | Refusal;
  lane?: string;
  patient?: string;
  /** It is PAT_STAT with STP. */
  stops?: boolean;
  /** The referenceMessageId that a partner's follow-up is about. */
  cites?: string;
}

const NATURES: Partial<Record<EntryType, Nature>> = {
  PAT_UPD: 'directory',
  NEW_ADD: 'directory',
  CBU_FULL: 'directory',
  CBU_DIFF: 'directory',
  REQ_CAN: 'withdrawal',
  cancellation: 'withdrawal',
  release: 'withdrawal',
  NO_RES: 'badNews',
  rejection: 'badNews',
  TXT_MSG: 'text',
  text: 'text',
};

function natureOf(type: EntryType = 'unknown', donorStatus = ''): Nature {
  if (Object.hasOwn(NATURES, type)) return NATURES[type] as Nature;
  return ['TU', 'DE'].includes(donorStatus.toUpperCase()) ? 'badNews' : 'other';
}

function checkSender({ fields }: Statement, { local }: Mappings): Hold | Refusal | undefined {
  const byCode = fields.HUB_SND === undefined ? undefined : fields.HUB_SND.toUpperCase() === local.hubCode;
  const byIon = fields.REG_SND === undefined ? undefined : ionsOf(local).includes(Number(fields.REG_SND));
  if (byCode !== false && byIon !== false) return undefined;
  if (byCode || byIon) return new Refusal('ADDRESS_MISMATCH', 'HUB_SND and REG_SND name different registries');
  return new Hold('SENDER_UNKNOWN', 'HUB_SND or REG_SND is not the registry in local.yaml');
}

function findReceiver(
  { fields }: Statement,
  { partners }: Mappings,
  folder?: string,
): Pick<Address, 'partner' | 'fault'> {
  const { HUB_RCV, REG_RCV } = fields;
  const byCode = partners.find(({ hubCode }) => hubCode === HUB_RCV?.toUpperCase());
  const byIon = partners.find((partner) => ionsOf(partner).includes(Number(REG_RCV)));
  const byFolder = partners.find(({ hubCode }) => hubCode === folder);
  const partner = HUB_RCV || REG_RCV ? (byCode ?? byIon) : byFolder;
  if (!partner)
    return { fault: new Hold('PARTNER_UNKNOWN', 'HUB_RCV or REG_RCV names no partner that has a mapping file') };
  if (HUB_RCV && REG_RCV && byCode !== byIon) {
    const fault = new Refusal('ADDRESS_MISMATCH', 'HUB_RCV and REG_RCV name different registries');
    return { partner: byFolder ?? partner, fault };
  }
  if (byFolder && byFolder !== partner) {
    return {
      partner: byFolder,
      fault: new Refusal('ADDRESS_MISMATCH', `HUB_RCV or REG_RCV is not ${folder}, whose folder it was in`),
    };
  }
  return { partner };
}

/** `folder` is the partner whose `to_XX` the statement came from. */
export function addressFromHub(statement: Statement, mappings: Mappings, folder?: string): Address {
  const { type, fields } = statement;
  const { partner, fault } = findReceiver(statement, mappings, folder);
  const sender = checkSender(statement, mappings);
  // A reply is about a message that is finished, so it neither waits for others nor holds them up.
  const inLane = partner && fields.P_ID && !REPLIES.includes(type) && !(sender instanceof Hold);
  return {
    type,
    partner,
    fault: sender instanceof Hold ? sender : (fault ?? sender),
    lane: inLane ? laneOf('outbound', partner.hubCode, fields.P_ID) : undefined,
    patient: fields.P_ID,
    donor: fields.D_ID ?? fields.CB_ID,
    refCode: fields.REF_CODE,
    nature: natureOf(type, fields.D_STATUS),
    stops: type === 'PAT_STAT' && fields.P_NEW_STAT?.toUpperCase() === 'STP',
    hasGrid: fields.D_GRID !== undefined,
  };
}

function findSender(
  type: ConnectType | undefined,
  { sender }: ConnectMessage,
  { local, partners }: Mappings,
): Partner | undefined {
  const partner = partners.find((one) => sender !== undefined && ionsOf(one).includes(sender));
  const speaker = partners.find(({ hubCode }) => hubCode === local.alertsFrom) ?? partners[0];
  if (type === 'alert' || type === 'alertUpdate') return speaker;
  return type === 'ping' ? (partner ?? speaker) : partner;
}

export function addressFromPartner(
  type: ConnectType | undefined,
  message: ConnectMessage,
  mappings: Mappings,
): Address {
  const text = (path: Path): string | undefined => {
    const value = message.values.get(path.toLowerCase())?.value;
    return value === undefined || typeof value === 'object' ? undefined : String(value);
  };
  const partner = findSender(type, message, mappings);
  const [wmdaId, receiver] = [text('patient.wmdaId'), text('receivingRegistry')];
  const fromWmda = type === 'alert' || type === 'alertUpdate' || type === 'ping';
  const faults = [
    !type && new Hold('TYPE_UNKNOWN', 'No profile has this type of message'),
    !partner && new Hold('PARTNER_UNKNOWN', `sendingRegistry ${message.sender} has no mapping file`),
    !fromWmda && !message.id && new Hold('UNREADABLE', 'metaInformation has no referenceMessageId'),
    !fromWmda && message.values.size === 0 && new Hold('UNREADABLE', 'It has no originalMessage'),
    !fromWmda &&
      receiver &&
      !ionsOf(mappings.local).includes(Number(receiver)) &&
      new Hold('RECEIVER_UNKNOWN', 'receivingRegistry is not the registry in local.yaml'),
  ];
  return {
    type: type ?? (message.messageType?.replace(/\W/g, '').slice(0, 60) as 'unknown' | undefined) ?? 'unknown',
    partner,
    fault: faults.find((fault) => fault instanceof Hold),
    lane: partner && wmdaId ? laneOf('inbound', partner.hubCode, wmdaId) : undefined,
    donor: DONOR_IDS.map(text).find(Boolean)?.toUpperCase(),
    refCode: text('requestId'),
    cites: text('referenceMessageId'),
    nature: natureOf(type, text('donor.status')),
  };
}
