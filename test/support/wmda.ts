import { type Sandbox, type SandboxOptions, startSandbox } from '../../src/sandbox';
import { onCleanUp } from './cleanup';
import { ScriptedPartner } from './partner';

export const IONS = { XA: 9991, XB: 9992 };

export interface Wmda extends Sandbox {
  /** Registry XB, played by the test. It takes messages from the queue, so it cannot stand beside a gateway of XB. */
  partner: ScriptedPartner;
}

/** A sandbox in the test's own process, with XA, XB and the patient of the sample example. Nobody answers by itself. */
export async function startWmda(options: SandboxOptions = {}): Promise<Wmda> {
  const registries = [{ ion: IONS.XA }, { ion: IONS.XB, wmdaIds: [654321] }];
  const sandbox = await startSandbox({ registries, ...options });
  onCleanUp(() => sandbox.close());
  return { ...sandbox, partner: new ScriptedPartner(sandbox.env(IONS.XB)) };
}
