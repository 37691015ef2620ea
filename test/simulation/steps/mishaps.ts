import type { Pair } from '../model/parties';
import type { Registry } from '../registries';

export interface MishapKind {
  weight: number;
  /** Whether it can happen to what this side sends. */
  fits(sender: Registry, pair: Pair): boolean;
  /** How WMDA meets the post: whether it delivers it, its status, and the mishap that awaits the next try. */
  post?: { delivered: boolean; status: number; then?: string };
  /** The Patient API's status for the new HLA, and whether it gives that every time. */
  registration?: { status: number; lasting: boolean };
}

const throughGateway = (sender: Registry) => Boolean(sender.hasGateway);

/** What goes on EMDIS waits for no call to WMDA, so the Patient API fails only for patients who have nothing there. */
const onlyOnConnect = (sender: Registry, { contact }: Pair) =>
  throughGateway(sender) && contact.patient.contacts.every(({ registry }) => !registry.kept);

/** What can befall one message. Those without `post` or `registration` are acted out by a step or by the receiver. */
export const MISHAPS = {
  'denied by WMDA': { weight: 2, fits: throughGateway, post: { delivered: false, status: 400 } },
  'held by WMDA': { weight: 4, fits: throughGateway, post: { delivered: false, status: 409 } },
  'turned away once': { weight: 0.5, fits: throughGateway, post: { delivered: false, status: 503 } },
  'reply lost': { weight: 1.5, fits: throughGateway, post: { delivered: true, status: 504 } },
  'reply lost, then held': {
    weight: 1,
    fits: throughGateway,
    post: { delivered: true, status: 504, then: 'held by WMDA' },
  },
  'refused by the Patient API': { weight: 10, fits: onlyOnConnect, registration: { status: 400, lasting: true } },
  'held by the Patient API': { weight: 8, fits: onlyOnConnect, registration: { status: 409, lasting: false } },
  'denied by its receiver': { weight: 1.5, fits: () => true },
  'optional field missing': { weight: 10, fits: () => true },
  'DONOR_CB missing': { weight: 3, fits: (sender, { donor }) => throughGateway(sender) && donor.imported },
} satisfies Record<string, MishapKind>;

export type MishapName = keyof typeof MISHAPS;

export function mishapKind(name: string): MishapKind {
  return MISHAPS[name as MishapName];
}

const names = Object.keys(MISHAPS) as MishapName[];
export const POST_MISHAPS = names.filter((name) => mishapKind(name).post);
export const REGISTRATION_MISHAPS = names.filter((name) => mishapKind(name).registration);
