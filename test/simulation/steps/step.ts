import type { Condition } from '../calendar';
import type { Dice } from '../dice';
import type { Conversation } from '../model/conversation';
import { describe } from '../model/describe';
import { about, type Kind, type Message } from '../model/message';
import type { Network, Pair, Request } from '../model/parties';
import type { Registry } from '../registries';
import type { MishapName } from './mishaps';

export interface Turn {
  conversation: Conversation;
  pair: Pair;
  dice: Dice;
  mishap?: MishapName;
}

/** Something that a side or the operator can do. */
export interface StepKind {
  weight: number;
  /** The rounds in which it can be taken. Unset: any with beats, but not the moment before the gateway goes down. */
  during?: Condition[];
  mishaps?: MishapName[];
  /** Multiplies the chance of a mishap, for a step that is rare and whose failure matters. */
  risk?: number;
  /** The messages of the gateway's that its mishap may hit. */
  causes?: Kind[];
  /** Decides without dice, so that a replay with steps left out skips those that no longer make sense. */
  when(pair: Pair, conversation: Conversation): unknown;
  play(turn: Turn): void;
}

/** A step as it was taken, with all that a replay needs. */
export interface Step {
  round: number;
  beat: number;
  name: string;
  pair: number;
  seed: number;
  mishap?: MishapName;
}

export const patientSide = ({ contact }: Pair): Registry => contact.patient.owner;
export const donorSide = ({ donor }: Pair): Registry => donor.owner;

/** The hub's other patient who may want the same donor of a model partner's. */
export function rivalOf(pair: Pair): Pair | undefined {
  return donorSide(pair).hasGateway
    ? undefined
    : pair.contact.patient.conversation.pairs.find((one) => one !== pair && one.donor === pair.donor);
}

/** The requests that have reached the donor side and were not denied there. */
export function received({ requests }: Pair): Request[] {
  return requests.filter(({ atReceiver, atSender }) => atReceiver && atReceiver !== 'denied' && atSender !== 'denied');
}

export function writesFml(side: Registry, network: Network | undefined): boolean {
  return Boolean(side.hasGateway) || network === 'emdis';
}

/** Sends the messages and puts them into the story. */
export function send(turn: Turn, by: Registry, network: Network | undefined, messages: Message[]): void {
  const { registry, patient } = messages[0]!.contact;
  const to = by === registry ? patient.owner : registry;
  const way = by.hasGateway ? undefined : (network ?? 'connect');
  const list = messages.map((message, index) => describe(message, index === messages.length - 1 ? way : undefined));
  turn.conversation.narrate(`${by.code} sends ${to.code} ${list.join(', then ')}.`);
  turn.conversation.say(by, network, messages);
}

export function writeNote(turn: Turn, by: Registry): void {
  const request = received(turn.pair).at(-1)!;
  const text = `Note${turn.conversation.now().order}.`;
  send(turn, by, request.network, [{ kind: 'text', ...about(request), text }]);
}
