import { about, factsOf } from '../model/message';
import { isOpen, isReserved, type Pair } from '../model/parties';
import { HUB } from '../registries';
import { answerable, changeDonor, resultFor } from './donor-side';
import { POST_MISHAPS } from './mishaps';
import { patientSide, received, send, type StepKind, type Turn } from './step';

/** What the hub says of its own cord units, beyond what it says of any donor. */

const isAskedFor = (pair: Pair) => pair.donor.owner === HUB && pair.donor.cord && received(pair).length > 0;

/** A hub's list is passed on only to those who are waiting for the unit, and only on Match-Connect. */
const isOnConnect = (pair: Pair) =>
  isAskedFor(pair) &&
  pair.requests.every(({ network }) => network === 'connect') &&
  pair.requests.some((one) => isOpen(one) && one.kind !== 'generic');

function listUnit(turn: Turn): void {
  const { pair, dice } = turn;
  // Only the partner who holds the unit is told for whom. Until the hub has named that patient once, it must.
  const named = turn.conversation.said.findLast(({ message }) => message.donorFacts?.status)?.message;
  const isKnown = named?.pair === pair && named.donorFacts!.status === 'RS';
  const inUnitList = isReserved(pair) && (!isKnown || dice.chance(0.3)) ? 'with P_ID' : 'without P_ID';
  const donorFacts = factsOf(pair.donor, pair);
  send(turn, HUB, undefined, [{ kind: 'donor', contact: pair.contact, pair, donorFacts, inUnitList }]);
}

const reservationRequest = (pair: Pair) => answerable(pair).find(({ kind }) => kind === 'reservation');

export const CORD_UNITS: Record<string, StepKind> = {
  "report a marker of the cord unit's mother": {
    weight: 8,
    during: ['plain'],
    mishaps: ['denied by WMDA'],
    risk: 2,
    causes: ['text'],
    when: (pair, { said, mishaps, round }) =>
      isAskedFor(pair) &&
      said.every(({ message }) => message.kind !== 'screening' || mishaps.some((one) => one.round === round - 1)),
    play: (turn) => send(turn, HUB, undefined, [{ kind: 'screening', contact: turn.pair.contact, pair: turn.pair }]),
  },
  'list a change of the cord unit': {
    weight: 12,
    mishaps: [...POST_MISHAPS, 'denied by its receiver'],
    risk: 2,
    causes: ['text'],
    when: isOnConnect,
    play(turn) {
      changeDonor(turn);
      listUnit(turn);
    },
  },
  'list the cord unit as it is': {
    weight: 30,
    when: (pair, { said, mishaps, round }) =>
      isOnConnect(pair) &&
      said.some(({ message }) => message.inUnitList) &&
      mishaps.some((one) => one.round === round - 1),
    play: listUnit,
  },
  'confirm, and list the cord unit without its patient': {
    weight: 25,
    when: (pair) => isOnConnect(pair) && pair.donor.imported && reservationRequest(pair),
    play(turn) {
      const { pair } = turn;
      const result = resultFor(turn, reservationRequest(pair)!, true);
      const donorFacts = factsOf(pair.donor, pair);
      send(turn, HUB, undefined, [
        result,
        { kind: 'donor', contact: pair.contact, pair, donorFacts, inUnitList: 'without P_ID' },
      ]);
    },
  },
  "answer with another unit's DONOR_CB": {
    weight: 6,
    // On EMDIS the gateway passes on the hub's own bytes.
    when: (pair) => isOnConnect(pair) && !patientSide(pair).kept && answerable(pair).length > 0,
    play(turn) {
      const request = turn.dice.pick(answerable(turn.pair));
      turn.conversation.noteMishap('contradictory DONOR_CB');
      send(turn, HUB, undefined, [resultFor(turn, request, true), { kind: 'contradiction', ...about(request) }]);
    },
  },
};
