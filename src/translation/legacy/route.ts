import { REQUEST_FAMILIES } from '../../config/mapping';
import type { Statement, StatementType } from '../../emdis';
import type { Outbound } from '../core/outbound';
import type { TranslationContext } from '../core/translation';
import {
  ackKey,
  hasPassed,
  isNamedOnEmdis,
  isSearchingOnEmdis,
  namedRequests,
  patientOnEmdis,
  requestsOnEmdis,
} from '../directory/on-emdis';
import { allRequestsOfPair, requestsOfPair } from '../directory/requests';
import { isLive, isLiveOnEmdis } from '../directory/reservations';
import { statusOf } from '../facts/merge';
import { type Correlation, isOpen } from '../facts/records';
import { type EntryType, HUB_REQUESTS } from '../facts/request-kinds';
import { fingerprintOf } from '../flows/request';
import { statusAfter } from '../messages/patient';
import { messagesRepliedTo } from '../messages/responses';
import { partnerPatientOf } from '../parties/partner-patient';
import { stoppedRequests } from '../parties/withdraw';
import { FAMILIES, type Family, FOLLOW_UPS, kindOf, SHARED } from './kinds';
import { readOnEmdis } from './observe';

/** Which way one of the hub's statements goes. */

export type Way = 'connect' | 'emdis' | 'both';
type Rule = (t: Outbound) => Way;

const keeps = (t: Outbound, family: Family): boolean => t.partner.keepOnEmdis.includes(family);
const keepsAny = (t: Outbound): boolean => t.partner.keepOnEmdis.length > 0;
const keepsAll = (t: Outbound): boolean => REQUEST_FAMILIES.every((family) => keeps(t, family));
const emdisIf = (condition: boolean | undefined): Way => (condition ? 'emdis' : 'connect');
const bothIf = (condition: boolean | undefined): Way => (condition ? 'both' : 'connect');
const isOnEmdis = ({ detail }: Correlation): boolean => detail.onEmdis === true;

function keepsItsKind(t: Outbound): boolean {
  const kind = kindOf(t.statement);
  return kind ? keeps(t, FAMILIES[kind]) || (t.type === 'IDM_RES' && keeps(t, 'sample')) : keepsAll(t);
}

/** A REF_CODE that is in use stays where it is: Match-Connect's side refuses a different request under it. */
function request(t: Outbound): Way {
  const [first] = t.statement.fields.P_ID ? namedRequests(t, t.statement.fields) : [];
  if (!first) return emdisIf(keepsItsKind(t));
  return emdisIf(isOnEmdis(first) && (keepsItsKind(t) || first.fingerprint === fingerprintOf(t.statement)));
}

/** An unknown request of a kept kind is older than the gateway, unless it is waiting to go out. */
function followUp(t: Outbound): Way {
  const { fields } = t.statement;
  const named = namedRequests(t, fields);
  if (named.length > 0) return emdisIf(named.every(isOnEmdis));
  return emdisIf(
    keepsItsKind(t) && !stoppedRequests(t, HUB_REQUESTS).some(({ refCode }) => refCode === fields.REF_CODE),
  );
}

/** The way of the pair's latest open request, or else of its latest. */
function wayOfPair(t: Outbound, patient: string, donor: string): Way | undefined {
  const requests = allRequestsOfPair(t, { patient, donor });
  const latest = requests.findLast(isOpen) ?? requests.at(-1);
  return latest && emdisIf(isOnEmdis(latest));
}

function text(t: Outbound): Way {
  const { P_ID, D_ID, CB_ID } = t.statement.fields;
  if (namedRequests(t, t.statement.fields).length > 0) return followUp(t);
  const donor = D_ID ?? CB_ID;
  const ofPair = P_ID && donor && wayOfPair(t, P_ID, donor);
  if (ofPair) return ofPair;
  if (!keepsAny(t) && requestsOnEmdis(t, P_ID).length === 0) return 'connect';
  // Match-Connect takes no text without a donor, nor about a patient whom it does not know.
  if (!donor || !P_ID || keepsAll(t)) return 'emdis';
  const known =
    t.facts.directoryRow('hubPatient', t.local.hubCode, P_ID) ??
    t.facts.directoryRow('partnerPatient', t.partner.hubCode, P_ID)?.alias;
  return emdisIf(!known);
}

/** One that fits messages of both networks is held on Match-Connect's side. */
function complaint(t: Outbound): Way {
  const fitting = messagesRepliedTo(t);
  return fitting.length === 0 ? followUp(t) : emdisIf(fitting.every(({ detail }) => detail.onEmdis));
}

/** The gateway itself never asks for a MSG_ACK. */
function acknowledgement(t: Outbound): Way {
  const { hubCode } = t.partner;
  return emdisIf(keepsAll(t) || (!!t.ackId && !!t.facts.reference(hubCode, ackKey(hubCode, t.ackId))));
}

function patient(t: Outbound): Way {
  const { P_ID = '' } = t.statement.fields;
  if (keepsAll(t) && !t.facts.directoryRow('hubPatient', t.local.hubCode, P_ID)?.detail.registration) return 'emdis';
  return bothIf(keepsAny(t) || isLiveOnEmdis(t, P_ID));
}

/** A finished request may have left a donor reserved without a word on EMDIS, so STP follows it while ECS runs. */
function patientStatus(t: Outbound): Way {
  const { P_ID, P_NEW_STAT } = t.statement.fields;
  if (statusAfter(t).overtaken) return 'connect';
  const status = statusOf(patientOnEmdis(t, P_ID)?.status);
  const stops = P_NEW_STAT === 'STP' && status !== 'STP' && !t.context.withoutEcs;
  return bothIf(keepsAny(t) || isLiveOnEmdis(t, P_ID) || (stops && (!!status || requestsOnEmdis(t, P_ID).length > 0)));
}

function address(t: Outbound): Way {
  return keepsAll(t) ? 'emdis' : bothIf(keepsAny(t) || isNamedOnEmdis(t, t.statement.fields.INST_ID));
}

/** A search is answered where it came, whatever has moved since. An ALM_REQ or a PAT_UPD asks for a list too. */
function awaitsList(t: Outbound): boolean {
  const { P_ID = '' } = t.statement.fields;
  const status = statusOf(patientOnEmdis(t, P_ID)?.status);
  const asked = status ? status !== 'STP' : !!partnerPatientOf(t, P_ID)?.detail.preferences;
  return keeps(t, 'search') || (asked && !t.context.withoutEcs);
}

/** Match-Connect's side always sees it, for the directory and the upload, and posts only under a request of its own. */
function donorUpdate(t: Outbound): Way {
  const { P_ID = '', D_ID, CB_ID = '' } = t.statement.fields;
  const isListed = requestsOfPair(t, P_ID, D_ID ?? CB_ID).length === 0 || isSearchingOnEmdis(t, P_ID);
  if (keeps(t, 'search') || (isListed && awaitsList(t))) return 'both';
  const requests = requestsOnEmdis(t, P_ID, D_ID ?? CB_ID);
  if (requests.some((one) => isLive(t, one) || one.detail.donorDue)) return 'both';
  return bothIf(requests.length > 0 && !t.context.withoutEcs && wayOfPair(t, P_ID, D_ID ?? CB_ID) === 'emdis');
}

/** Only EMDIS has ALM_REQ, so its answer goes there if the request is known. */
const alternativeMatch: Rule = (t) => {
  const { REF_CODE = '', P_ID = '' } = t.statement.fields;
  return emdisIf(awaitsList(t) || t.facts.inboundFitting(t.partner.hubCode, 'ALM_REQ', { REF_CODE, P_ID }).length > 0);
};
const cordList: Rule = (t) => bothIf(keeps(t, 'search'));
const each = (types: readonly EntryType[], rule: Rule): Record<string, Rule> =>
  Object.fromEntries(types.map((type) => [type, rule]));

const RULES: Partial<Record<StatementType, Rule>> = {
  ...each(HUB_REQUESTS, request),
  ...each(FOLLOW_UPS, followUp),
  ...each(['WARNING', 'MSG_DEN'], complaint),
  ...each(['MATCH_SUM', 'PHEN_LIST'], (t) => emdisIf(awaitsList(t))),
  ALM_REQ: (t) => emdisIf(keeps(t, 'search')),
  ...each(['CBU_FULL', 'CBU_DIFF'], cordList),
  ALM_RES: alternativeMatch,
  TXT_MSG: text,
  MSG_ACK: acknowledgement,
  PAT_UPD: patient,
  PAT_STAT: patientStatus,
  NEW_ADD: address,
  DONOR_CB: donorUpdate,
};

/** ADMIN, and a type that the dictionary lacks, mean something only on EMDIS. */
const other: Rule = (t) => emdisIf(keepsAny(t) || namedRequests(t, t.statement.fields).some(isOnEmdis));

/** These come without a patient, or are rare enough to be looked at every time. */
const ALWAYS_ROUTED: StatementType[] = ['MSG_ACK', 'WARNING', 'MSG_DEN', 'RES_REM'];

/** For a gateway with nothing on EMDIS, this is all that routing costs: one more key in a query that is made anyway. */
function mayConcernEmdis(
  { type, fields: { P_ID, INST_ID } }: Statement,
  { facts, partner }: Pick<TranslationContext, 'facts' | 'partner'>,
): boolean {
  const [kind, id] = type === 'NEW_ADD' ? (['emdisInstitution', INST_ID] as const) : (['emdisPatient', P_ID] as const);
  const listed = id !== undefined && !id.includes('\0') && facts.directoryRow(kind, partner.hubCode, id) !== undefined;
  return listed || partner.keepOnEmdis.length > 0 || ALWAYS_ROUTED.includes(type);
}

export function routeOf(
  statement: Statement,
  context: TranslationContext,
): { way: 'connect' } | { way: 'emdis' | 'both'; t: Outbound } {
  if (!mayConcernEmdis(statement, context)) return { way: 'connect' };
  const t = readOnEmdis(statement, context);
  const way = SHARED.includes(t.type) && hasPassed(context) ? 'both' : (RULES[t.type] ?? other)(t);
  return way === 'connect' ? { way } : { way, t };
}
