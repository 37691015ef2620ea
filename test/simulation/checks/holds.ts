import type { Conversation, Event } from '../model/conversation';
import { describe } from '../model/describe';
import { isUnavailable, type Kind } from '../model/message';
import { AVAILABILITY } from '../model/parties';
import { isObstacle } from '../steps/operator';
import { patientAllele } from '../wire/values';
import { type Check, hasUnknownDonor, heardNow, isBlocked, isCalm, losses, mishapsNamed, ofKind } from './check';
import {
  mayFindNobody,
  saidNow,
  seemsToHaveCrossed,
  senderWasTold,
  since,
  wasDenied,
  whenAsked,
  whenReceived,
} from './check';
import { donorFacts, newest, patientHla, timesHeard, timesSaid } from './facts';

/** Promise 4. */

function* oldHlaGoes(conversation: Conversation): Iterable<string> {
  // After a denial or a discard, the hub has been told that its change did not go.
  if (mishapsNamed(conversation, 'discarded', 'denied by its receiver', 'refused by the Patient API').length > 0)
    return;
  for (const { message, denied, by } of heardNow(conversation, 'request')) {
    if (denied || !message.request) continue;
    const [asked, fact] = [whenAsked(conversation, message.request), patientHla(message.contact)];
    const before = timesSaid(conversation, fact).filter((one) =>
      one.message.contact === message.contact && one.way === asked.way
        ? one.order <= asked.order
        : one.round < asked.round,
    );
    const [due, had] = [newest(before), newest(timesHeard(conversation, fact).flat())];
    if (had >= due) continue;
    const has = had < 0 ? 'without the patient' : `with ${patientAllele(had)}`;
    yield `${by.code} gets ${message.request.refCode} ${has}, though ${patientAllele(due)} was sent before it.`;
  }
}

/** Its own post, or one that it may have become, has failed in this round. */
function wasHit({ mishaps, round }: Conversation, { message }: Event): boolean {
  return mishaps.some(
    (one) =>
      one.round === round &&
      (one.name === 'discarded' || /WMDA|its receiver/.test(one.name)) &&
      (!one.message || one.message.pair === message.pair),
  );
}

function arrives(conversation: Conversation, event: Event, ...kinds: Kind[]): boolean {
  const { pair, request } = event.message;
  return ofKind(since(conversation, event).atReceiver, 'text', ...kinds).some(
    ({ message }) => message.request === request || (message.kind === 'text' && message.pair === pair),
  );
}

function* badNewsWaits(conversation: Conversation): Iterable<string> {
  for (const event of saidNow(conversation, 'text', 'rejection', 'donor')) {
    const { kind, text, pair, request, donorFacts: facts } = event.message;
    // Until the other side has the request, the gateway may have nobody to tell.
    const asked = pair!.requests.some(
      (one) => one.atSender !== 'denied' && one.atReceiver && one.atReceiver !== 'denied' && !one.doubtful,
    );
    if (!asked || wasHit(conversation, event) || wasDenied(conversation, event) || request?.doubtful) continue;
    if (mayFindNobody(conversation, event)) continue;
    const { atReceiver } = since(conversation, event);
    const waits =
      kind === 'text'
        ? !atReceiver.some(({ message }) => message.text?.includes(text!))
        : kind === 'rejection'
          ? request!.atSender === 'open' && !arrives(conversation, event, 'rejection', 'result')
          : isUnavailable(facts!.status) && conversation.held.length > 0 && neverHeardUnavailable(conversation, event);
    if (waits) yield `${event.by.code} has sent ${describe(event.message)}, and it does not arrive.`;
  }
}

function neverHeardUnavailable(conversation: Conversation, { message: { pair } }: Event): boolean {
  const [, status] = donorFacts(pair!);
  // Until it has the answer, a request is open for its sender.
  const live = pair!.requests.some(
    ({ atSender, atReceiver, doubtful }) => atSender === 'open' && atReceiver && atReceiver !== 'denied' && !doubtful,
  );
  const current = pair!.donor.availability === AVAILABILITY.unavailable;
  const heard = timesHeard(conversation, status!).flat();
  // The news may be in an earlier post that is held, but must not stay there once it is said again.
  return live && current && !heard.some(({ version }) => version === AVAILABILITY.unavailable);
}

function* badNewsIsHeld(conversation: Conversation): Iterable<string> {
  const [mishap, another] = conversation.mishaps.filter(({ round }) => round === conversation.round);
  if (!mishap || !['held by WMDA', 'denied by WMDA'].includes(mishap.name) || another) return;
  for (const event of saidNow(conversation, 'result', 'rejection')) {
    const { request, donorFacts: facts } = event.message;
    if (
      request === mishap.message!.request &&
      isUnavailable(facts?.status) &&
      neverHeardUnavailable(conversation, event)
    )
      yield `The post of ${describe(event.message)} is ${mishap.name}, and with it the donor's status.`;
  }
}

/** Nothing but a result that went as text has gone wrong, so all else must go as if nothing had. */
function* needlessWait(conversation: Conversation): Iterable<string> {
  const harmless = ['optional field missing', 'turned away once'];
  if (hasUnknownDonor(conversation) || conversation.mishaps.some(({ name }) => !harmless.includes(name))) return;
  for (const event of saidNow(conversation, 'request', 'result', 'arrival', 'sampleInfo', 'sampleResult', 'reminder')) {
    const { kind, request } = event.message;
    if (request!.atSender === 'withdrawn' || request!.doubtful) continue;
    if (event.message.yes && wasDenied(conversation, event) && seemsToHaveCrossed(conversation, request!.pair))
      continue;
    const stoppedSince = conversation.said.some(
      ({ message, order }) => message.status === 'STP' && order > event.order,
    );
    const arrived = kind === 'request' ? request!.atReceiver : arrives(conversation, event, kind);
    if (!arrived && !stoppedSince)
      yield `${event.by.code} has sent ${describe(event.message)}, and it does not arrive.`;
  }
}

function* needlessHold(conversation: Conversation): Iterable<string> {
  if (!isCalm(conversation)) return;
  for (const { type, code } of conversation.held.filter(isObstacle))
    yield `${type} is held as ${code}, though nothing went wrong.`;
}

function* senderUntold(conversation: Conversation): Iterable<string> {
  const incomplete = mishapsNamed(conversation, 'optional field missing').map(({ message }) => message);
  const heldPosts = mishapsNamed(conversation, 'held by WMDA').filter(({ round }) => round === conversation.round);
  const lacksDonor = conversation.held.some(({ code }) => code === 'DONOR_UNKNOWN');
  for (const event of saidNow(conversation, 'request', 'result', 'sampleResult')) {
    const { kind, request } = event.message;
    // A gateway that is killed before it has stored the 409 posts again, and then nothing is held.
    const cameThrough = kind === 'request' ? request!.atReceiver : arrives(conversation, event, kind);
    const ownPost =
      !cameThrough && heldPosts.some(({ message }) => message!.kind === kind && message!.request === request);
    const first = request!.pair.requests[0] === request;
    const unknown =
      kind === 'request' && first && lacksDonor && event.way === 'connect' && !whenReceived(conversation, request!);
    const isHeld = incomplete.includes(event.message) ? !isBlocked(conversation) : ownPost || unknown;
    if (!isHeld || request!.atSender === 'withdrawn' || senderWasTold(conversation, event)) continue;
    if (losses(conversation).some(({ round }) => round === conversation.round)) continue;
    yield `${event.by.code} is not told that ${describe(event.message)} is held.`;
  }
}

export const HOLDS: Check[] = [
  { promise: 4, name: 'a request passes the PAT_UPD before it', find: oldHlaGoes },
  { promise: 4, name: 'text or bad news does not get through', find: badNewsWaits },
  { promise: 4, name: 'bad news is lost with the result that has it', find: badNewsIsHeld },
  { promise: 4, name: 'a sound message does not get through', find: needlessWait },
  { promise: 4, name: 'a message is held for no reason', find: needlessHold },
  { promise: 4, name: 'the sender of a held message is not told', find: senderUntold },
];
