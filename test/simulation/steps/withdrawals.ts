import { about } from '../model/message';
import { isReserved, type Pair, type Request } from '../model/parties';
import { POST_MISHAPS } from './mishaps';
import { hasHeldSampleResult, isKnown, statusChange } from './patient-side';
import { patientSide, send, type StepKind, type Turn, writesFml } from './step';

/** How the registry with the patient takes back a request or a reservation. */

const stillOpen = ({ requests }: Pair) => requests.filter(({ atSender }) => atSender === 'open');

/** The finished requests that a hub can name to give up its reservation. */
function reservedUnder(pair: Pair): Request[] {
  const requests = isReserved(pair) ? pair.donor.reservation!.requests : [];
  return requests.filter(({ atSender }) => atSender === 'answered');
}

function withdraw(turn: Turn, request: Request, kind: 'cancellation' | 'release'): void {
  request.atSender = 'withdrawn';
  send(turn, patientSide(turn.pair), request.network, [{ kind, ...about(request) }]);
}

function giveUp(turn: Turn, request: Request): void {
  withdraw(turn, request, writesFml(patientSide(turn.pair), request.network) ? 'cancellation' : 'release');
}

/** Match-Connect has no STP, so a model partner withdraws there one request at a time. */
function stop(turn: Turn): void {
  const { conversation, pair } = turn;
  const side = patientSide(pair);
  if (side.hasGateway || pair.contact.sent.status === 'ACT') {
    send(turn, side, 'emdis', [statusChange(conversation, pair.contact, 'STP')]);
  }
  for (const one of pair.contact.pairs) {
    const inWorkup = stillOpen(one).some(({ kind }) => kind === 'workup');
    for (const request of stillOpen(one).filter(({ kind }) => kind !== 'workup')) {
      if (!writesFml(side, request.network)) withdraw(turn, request, 'cancellation');
      else if (!inWorkup) request.atSender = 'withdrawn';
      else request.doubtful = true;
    }
    const [cause] = inWorkup ? [] : reservedUnder(one);
    if (cause && !writesFml(side, cause.network)) giveUp(turn, cause);
  }
}

export const WITHDRAWALS: Record<string, StepKind> = {
  'cancel a request': {
    weight: 4,
    mishaps: POST_MISHAPS,
    risk: 2,
    causes: ['cancellation', 'release'],
    when: (pair) => stillOpen(pair).length > 0,
    play: (turn) => withdraw(turn, turn.dice.pick(stillOpen(turn.pair)), 'cancellation'),
  },
  'give up the reservation': {
    weight: 24,
    mishaps: POST_MISHAPS,
    risk: 3,
    causes: ['release'],
    when: (pair) => reservedUnder(pair).length > 0 && (patientSide(pair).hasGateway || stillOpen(pair).length === 0),
    play: (turn) => giveUp(turn, turn.dice.pick(reservedUnder(turn.pair))),
  },
  'stop the patient whose sample result is held': {
    weight: 40,
    when: (pair) => [true, false].some((yes) => hasHeldSampleResult(pair, yes)) && pair.contact.sent.status !== 'STP',
    play: stop,
  },
  'stop the patient': {
    weight: 3,
    mishaps: POST_MISHAPS,
    causes: ['cancellation', 'release'],
    when: (pair) => isKnown(pair) && pair.contact.sent.status !== 'STP',
    play: stop,
  },
};
