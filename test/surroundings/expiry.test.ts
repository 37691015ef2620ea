import { makeKey } from '../ecs/keys';
import { HubPeer } from '../ecs/peer';
import { cleanUp, tempFolder } from '../support/cleanup';
import { query } from '../support/database';
import { writeFml } from '../support/fml';
import { startGateway, type TestGateway } from '../support/gateway';
import { typingRequest } from '../support/messages';
import { until } from '../support/until';
import { IONS, startWmda, type Wmda } from '../support/wmda';
import { arrived, sendRequest, warn } from './requests';
import { reports } from './status';

/** Partner XC comes by mail, and the hub's key for it has expired. The hub fetches XB's messages by HTTP. */

const DAY = 86_400;
const inDays = (days: number) => new Date(Date.now() + days * DAY * 1000).toISOString().slice(0, 10);

let wmda: Wmda;
let gateway: TestGateway;
let peer: HubPeer;

beforeAll(async () => {
  wmda = await startWmda({ registries: [{ ion: IONS.XA }, { ion: IONS.XB }, { ion: 9993 }] });
  peer = await HubPeer.start({ partner: 'XC' });
  // Each of these keys was made a day ago.
  const lasting = (address: string, days: number) => makeKey(address, { keyExpirationTime: days * DAY });
  gateway = await startGateway({
    wmda,
    env: {
      ...peer.env,
      ECS_HUB_PUBLIC_KEY_FILE: (await lasting(peer.hubKey.address, 0.5)).publicFile,
      ECS_PRIVATE_KEY_FILE: (await lasting(peer.nodeKey.address, 11)).privateFile,
      WMDA_UPLOAD_PUBLIC_KEY_FILE: (await lasting('wmda@wmda.example', 40)).publicFile,
      BRIDGE_UPLOAD_DIR: tempFolder(),
      WMDA_CLIENT_SECRET_EXPIRES: inDays(29),
    },
    mappings: {
      'partners/XB.yaml': 'transport: http\n',
      'partners/XC.yaml': 'hubCode: XC\nion: 9993\ntransport: ecs\n',
    },
  });
});
afterAll(cleanUp);

test("an expired key stops only its partner's mail, which stays in the inbox", async () => {
  await peer.send(writeFml([typingRequest({ HUB_SND: 'XA', HUB_RCV: 'XC' })]));
  sendRequest(gateway, 'R1');
  await arrived(wmda, 'R1');
  await reports(gateway, "The hub's ECS key for partner XC has expired");
  await reports(gateway, 'the inbox is not read');
  expect(peer.servers.mailsOf(peer.nodeKey.address)).toHaveLength(1);
});

test('what expires within 30 days is announced with its day, in the status and the log', async () => {
  const { problems } = (await gateway.api.get('/health/status')).body;
  const due = [`WMDA_CLIENT_SECRET expires on ${inDays(29)}.`, `The ECS key of partner XC expires on ${inDays(10)}.`];
  expect(problems.flatMap((problem: string) => /^.* expires on [\d-]+\./.exec(problem) ?? [])).toEqual(due);
  expect(gateway.logs().flatMap(({ code, cause }) => (code === 'EXPIRY_NEAR' ? cause : []))).toEqual(
    expect.arrayContaining(due),
  );
});

test('a damaged message for a hub that fetches is held, and the next is offered', async () => {
  const offered = async () => (await gateway.api.get('/api/v1/hub/messages')).body.items.map(({ text }: any) => text);
  const request = await arrived(wmda, 'R1');
  warn(wmda, request, 'Damaged');
  await until('the offer', async () => /Damaged/.test(await offered()));
  await query(
    gateway.env.DATABASE_URL!,
    "UPDATE journal SET content = set_byte(content, 0, 255) WHERE type = 'WARNING'",
  );
  warn(wmda, request, 'Sound');
  await until('the next offer', async () => /Sound/.test(await offered()));
  expect(await gateway.api.messages('held')).toMatchObject([{ type: 'WARNING', code: 'STORED_VALUE_DAMAGED' }]);
});
