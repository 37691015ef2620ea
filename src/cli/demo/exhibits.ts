import type { Sandbox } from '../../sandbox';
import { searchMessages } from '../../api/search/search';
import type { Gateway } from '../gateway';
import type { DemoHub } from './hub';
import { awaitStep } from './play';

const ALERT = { level: 'info', messageText: 'Made-up alert: the sandbox is down for maintenance on Sunday morning.' };

/** No file in `mappings` has this ION. */
const STRANGER = 9993;

/** Gives the console something to show: an alert, and a message that needs an operator. */
export async function stageExhibits(sandbox: Sandbox, ion: number, hub: DemoHub, gateway: Gateway): Promise<void> {
  const text = { receivingRegistry: ion, request: { text: 'Greetings from a registry that is new to you.' } };
  sandbox.inject(ion, 'infoMessageRetrieve', text, { sendingRegistry: STRANGER });
  sandbox.inject(ion, 'AlertRetrieve', ALERT);
  await awaitStep("WMDA's alert", () => hub.collect('TXT_MSG:', 'Made-up alert'));
  await awaitStep('the held message', async () => {
    return (await searchMessages(gateway.dataSource, { state: 'held', limit: 1 })).items[0]?.id;
  });
}
