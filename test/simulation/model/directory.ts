import type { Registry } from '../registries';
import type { Conversation } from './conversation';
import type { Message } from './message';
import type { Contact, Patient, Request } from './parties';

/** Finds what an id on the wire belongs to, among all the conversations that are played at once. */
export class Directory {
  /** By P_ID, `patientId` and `wmdaId`. */
  readonly patients = new Map<string, Patient>();
  /** By D_ID, GRID and cord unit's id. */
  readonly donors = new Map<string, Conversation>();
  readonly requests = new Map<string, Request>();
  /** By `referenceMessageId` and ACK_ID. */
  readonly messages = new Map<string, Message>();

  contact(patientId: unknown, one: Registry, other: Registry): Contact | undefined {
    const patient = this.patients.get(String(patientId));
    return patient?.contacts.find(({ registry }) => registry === (patient.owner === one ? other : one));
  }

  conversationOf(ids: (string | null)[]): Conversation | undefined {
    for (const id of ids) {
      if (!id) continue;
      const contact = this.requests.get(id)?.pair.contact ?? this.messages.get(id)?.contact;
      const found = (this.patients.get(id) ?? contact?.patient)?.conversation ?? this.donors.get(id);
      if (found) return found;
    }
    return undefined;
  }
}
