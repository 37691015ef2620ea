import { prepareGateway, type TestGateway, TOKEN } from '../support/gateway';
import { lineTo } from '../support/line';
import * as say from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

export const VIEWER = 'viewer-token-0123456789';
export const OPERATOR = 'operator-token-0123456789';
export const HUB = 'hub-token-0123456789';
export const TOKENS = `desk:viewer:${VIEWER},on-call:operator:${OPERATOR},hub:hub:${HUB}`;

export const MARKUP = '<script>alert(1)</script><img src=x onerror=alert(2)>';
export const PDF = '%PDF-1.7\n%%EOF\n';

export interface TranslationContext {
  gateway: TestGateway;
  postgres: { cut(): void };
  /** The answered typing request. */
  correlation: string;
  /** A sample request from ION 9993, which has no mapping file. */
  stranger: string;
  /** FML from another hub than ours. */
  astray: string;
}

/** A gateway with one answered request and its attachment, two held messages and an alert. */
export async function stage(): Promise<TranslationContext> {
  const wmda = await startWmda({ registries: [{ ion: 9991 }, { ion: 9992, answers: true }, { ion: 9993 }] });
  const gateway = await prepareGateway({ wmda, env: { BRIDGE_API_TOKENS: TOKENS } });
  const postgres = await lineTo(gateway.env.DATABASE_URL!);
  await gateway.start({ DATABASE_URL: postgres.url });
  const { hub, api } = gateway;
  hub.send(say.payer(), say.patient(), say.typingRequest());
  await hub.next('TYP_RES');
  const [{ id: correlation }] = await api.correlations({ refCode: 'XA27-T1' });

  const body = new FormData();
  body.append('file', new Blob([PDF]), 'typing-order.pdf');
  const headers = { authorization: `Bearer ${TOKEN}` };
  await fetch(`${api.url}/api/v1/correlations/${correlation}/attachments`, { method: 'POST', headers, body });

  const { originalMessage } = say.exampleJson('sample-request.from-match-connect.json');
  wmda.inject(9991, 'sampleRequestRetrieve', originalMessage, { sendingRegistry: 9993 });
  wmda.inject(9991, 'AlertRetrieve', { level: 'warning', messageText: `Maintenance on Sunday. ${MARKUP}` });
  await api.postFml(`TXT_MSG: HUB_SND = "XZ", HUB_RCV = "XB", TXT_LINE1 = "${MARKUP}";`);
  await hub.next('TXT_MSG', { TXT_LINE1: 'Alert from WMDA:' });
  const held = await until('two held messages', async () => {
    const found = await api.messages('held');
    return found.length === 2 && found;
  });
  await api.settled();
  const idOf = (way: string) => held.find(({ direction }) => direction === way).id;
  return { gateway, postgres, correlation, stranger: idOf('inbound'), astray: idOf('outbound') };
}
