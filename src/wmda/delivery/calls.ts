import { Failure } from '../../common/failure';
import { isObject } from '../../common/json';
import { parseJson } from '../../match-connect/json';
import type { Entry } from '../../journal/journal';
import type { Receipt, WmdaCall } from '../../translation/core/delivery';
import type { Service } from '../outages';
import type { WmdaClients } from '../wmda-clients';
import { sendFiles } from './files';

export interface CallContext {
  call?: WmdaCall;
}
export type Outgoing = Entry<CallContext>;

interface Kind<Call extends WmdaCall> {
  service: Service;
  make(clients: WmdaClients, call: Call, body: Buffer): Promise<Receipt>;
}

const CALLS: { [Name in WmdaCall['name']]: Kind<Extract<WmdaCall, { name: Name }>> } = {
  send: {
    service: 'wmda-connect',
    make: ({ connect }, { path }, body) => connect.send(path, body),
  },
  sendFiles: { service: 'wmda-connect', make: sendFiles },
  download: {
    service: 'wmda-connect',
    make: async ({ files }, { path }, body) => ({ bytes: await files.download(path, body) }),
  },
  savePatient: {
    service: 'wmda-patients',
    async make({ patients }, _call, body) {
      const patient = parseJson(body.toString());
      if (!isObject(patient)) throw new Failure('JSON_MALFORMED', 'The patient is not a JSON object.');
      return { wmdaId: await patients.save(patient) };
    },
  },
};

function kindOf({ call }: CallContext): Kind<WmdaCall> | undefined {
  return call && CALLS[call.name];
}

export function serviceOf(context: CallContext): Service {
  return kindOf(context)?.service ?? 'wmda-connect';
}

export async function makeCall(clients: WmdaClients, { context, content }: Outgoing): Promise<Receipt> {
  const kind = kindOf(context);
  // A newer replica may have written it during an upgrade.
  if (!kind || !context.call) throw new Failure('WMDA_UNKNOWN_CALL', 'This version does not know the call to make.');
  return kind.make(clients, context.call, content);
}
