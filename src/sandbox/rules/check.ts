import type { z } from 'zod';
import type { Body } from '../json';
import { checked, invalid } from '../refusal';
import { type Hla, hlaRemarks, type Remark } from './hla';
import type { Version } from './versions';

/** What the sandbox itself reads in a message that has passed its schema. */
export interface Message extends Body {
  receivingRegistry?: number | string | null;
  patient?: (Body & { wmdaId: number; hla?: Hla }) | null;
  donor?: Body & { donorType?: string; donorId?: string; hla?: Hla };
  request?: Body;
  response?: Body & { hla?: Hla | null };
  organisationResponse?: { referenceMessageId: string };
}

function missingQuantities({ request, donor }: Message): string[] {
  return ['prod1', 'prod2', 'prod3', 'prod4'].flatMap((name) => {
    const wanted = request?.[name] as Body | null | undefined;
    const cordDna = name === 'prod1' && wanted?.product === 'DNA' && donor?.donorType === 'cbu';
    return !wanted || cordDna || wanted.quantity != null ? [] : `request.${name}.quantity: is required`;
  });
}

function foreignPatientId({ patient }: Message, sender: number, { patientId }: Version): string[] {
  const id = patient?.[patientId];
  if (typeof id !== 'string' || id.startsWith(String(sender))) return [];
  return [`patient.${patientId}: does not start with the sender's ION`];
}

/** Throws the hard fails, and returns the soft ones. */
export function check(schema: z.ZodType, body: unknown, sender: number, version: Version): Remark[] {
  checked(schema, body);
  const message = body as Message;
  const errors = [...missingQuantities(message), ...foreignPatientId(message, sender, version)];
  if (errors.length > 0) throw invalid(...errors);
  return (['patient', 'donor', 'response'] as const).flatMap((part) => hlaRemarks(`${part}.hla`, message[part]?.hla));
}
