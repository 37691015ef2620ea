import { gridCheckDigits } from '../../src/emdis';
import { confirm, inDays, reservationRequest, respond } from '../console/partner';
import { TOKENS } from '../console/scene';
import { Dice } from '../simulation/dice';
import { query } from '../support/database';
import { startGateway } from '../support/gateway';
import { SimulatedHub } from '../support/hub';
import { exampleJson, JSON_DONOR, lab, patient, payer, sampleRequest, typingRequest } from '../support/messages';
import { until } from '../support/until';
import { startWmda } from '../support/wmda';

const PARTNERS = { XB: 9992, XC: 9993, XD: 9994 };
/** The urgent request that nobody acknowledges. */
const SILENT = 70;
const gridOf = (ion: number, number: number) => {
  const start = `${ion}${String(number).padStart(13, '0')}`;
  return start + gridCheckDigits(start);
};

/** About a dozen requests on a working day. Each has a day, and the days until its answer, if it has had one. */
function planMonth() {
  const dice = new Dice(14);
  const plans = [];
  for (let age = 29; age >= 0; age--) {
    const isWeekend = age > 0 && [0, 6].includes(new Date(inDays(-age)).getUTCDay());
    for (let count = isWeekend ? dice.pick([0, 1, 2]) : dice.pick([8, 10, 12, 15]); count > 0; count--) {
      const partner = dice.pick(['XB', 'XB', 'XC', 'XD'] as const);
      const number: number = plans.length + 1;
      const ids = {
        P_ID: `XA${dice.pick([2, 3, 4, 5])}0${dice.pick([11, 27, 38, 64, 95])}`,
        D_ID: `${partner}${7000 + number}`,
        D_GRID: gridOf(PARTNERS[partner], 7000 + number),
      };
      const kind =
        number === SILENT
          ? 'typing'
          : dice.pick(['typing', 'typing', 'typing', 'typing', 'typing', 'reservation', 'sample']);
      const takes = kind === 'typing' ? dice.pick([2, 3, 4, 5, 6]) : dice.pick([1, 2]);
      const fate =
        number === SILENT
          ? 'silent'
          : number % 41 === 0
            ? 'denied'
            : takes > age || kind === 'sample' || number % 67 === 0
              ? 'open'
              : 'answered';
      const URGENT = fate === 'silent' || dice.chance(0.1) ? 'Y' : 'N';
      plans.push({
        age,
        partner,
        ids,
        kind,
        takes: fate === 'denied' ? 0 : takes,
        fate,
        URGENT,
        refCode: `XA26-${String(number).padStart(4, '0')}`,
      });
    }
  }
  return plans;
}

/** The gateway carries the month in seconds. Its records are then dated back, since its clock cannot be set. */
async function dateBack(url: string, plans: ReturnType<typeof planMonth>) {
  const plan = 'json_to_recordset($1) AS plan ("refCode" text, age integer, takes integer)';
  const [opened, answered] = ["age * interval '1 day'", "(age - takes) * interval '1 day'"];
  const back = `CASE WHEN type ~ 'Res(ult|ponse)|_RES' AND type <> 'messageResponse' THEN ${answered} ELSE ${opened} END`;
  const values = [JSON.stringify(plans)];
  await query(
    url,
    `UPDATE journal SET created_at = created_at - ${back}, finished_at = finished_at - ${back} FROM ${plan} WHERE ref_code = "refCode"`,
    values,
  );
  await query(
    url,
    `UPDATE correlation SET created_at = created_at - ${opened}, closed_at = closed_at - ${answered} FROM ${plan} WHERE ref_code = "refCode"`,
    values,
  );
  await query(
    url,
    `DELETE FROM traffic;
     INSERT INTO traffic SELECT (created_at AT TIME ZONE 'UTC')::date, partner, CASE queue WHEN 'wmda' THEN 'sent' ELSE 'heard' END, count(*), max(created_at)
     FROM journal WHERE ref_code IS NOT NULL AND type <> 'patient' AND ((queue = 'wmda' AND type <> 'messageResponse') OR (queue = 'translate' AND direction = 'inbound')) GROUP BY 1, 2, 3`,
  );
}

/** A month of made-up traffic with three partners, of whose requests one is held for an unknown donor. */
export async function stageMonth() {
  const wmda = await startWmda({
    registries: [{ ion: 9991 }, { ion: 9992, wmdaIds: [654321] }, { ion: 9993 }, { ion: 9994 }],
  });
  const mappings = { 'partners/XC.yaml': 'hubCode: XC\nion: 9993\n', 'partners/XD.yaml': 'hubCode: XD\nion: 9994\n' };
  const gateway = await startGateway({
    wmda,
    mappings,
    env: { BRIDGE_API_TOKENS: TOKENS, BRIDGE_WAIT_MS: '500', WMDA_RETRIEVE_LIMIT: '1000' },
  });
  const plans = planMonth();
  for (const code of Object.keys(PARTNERS)) {
    const own = plans.filter(({ partner }) => partner === code);
    const requests = own.map(({ kind, ids, refCode: REF_CODE, URGENT }) =>
      kind === 'reservation'
        ? reservationRequest(REF_CODE, ids)
        : (kind === 'typing' ? typingRequest : sampleRequest)({ ...ids, REF_CODE, URGENT }),
    );
    const patients = [...new Set(own.map(({ ids }) => ids.P_ID))].map((P_ID) => patient({ P_ID }));
    new SimulatedHub(gateway.hub.spool, 'XA', code).send(payer(), lab(), ...patients, ...requests);
  }
  const posted = await until('the requests to be posted', async () => {
    const { items } = (await gateway.api.get('/api/v1/correlations?limit=1000')).body;
    return items.filter((one: any) => one.referenceMessageId).length === plans.length && items;
  });
  for (const { refCode, partner, ids, kind, fate, age } of plans.filter((plan) => plan.fate !== 'silent')) {
    const { referenceMessageId } = posted.find((one: any) => one.refCode === refCode);
    const [ion, donor] = [PARTNERS[partner], { ...JSON_DONOR, grid: ids.D_GRID, donorRegistryIon: PARTNERS[partner] }];
    const [type, remark] = fate === 'denied' ? ['deny', 'donor on holiday'] : ['acknowledge'];
    respond(wmda, referenceMessageId, type!, remark, ion);
    if (fate === 'answered' && kind === 'reservation')
      confirm(wmda, referenceMessageId, inDays(33 - age), { ...donor, status: 'RS' }, ion);
    if (fate === 'answered' && kind === 'typing')
      wmda.inject(
        9991,
        'extendedTypingDonorResponseRetrieve',
        { receivingRegistry: 9991, response: { referenceMessageId, hla: donor.hla }, donor },
        { sendingRegistry: ion },
      );
  }
  const { originalMessage } = exampleJson('sample-request.from-match-connect.json');
  const unknownDonor = gridOf(9995, 815);
  await wmda.partner.send('sampleRequestRequest', originalMessage);
  await wmda.partner.send('sampleRequestRequest', {
    ...originalMessage,
    request: { ...originalMessage.request, requestId: 'VT-2027-18' },
    donor: { donorType: 'adult', donorId: unknownDonor },
  });
  await until('the queue to be empty', () => wmda.unread(9991) === 0);
  await gateway.api.settled();
  await dateBack(gateway.env.DATABASE_URL!, plans);
  return { gateway, wmda, plans };
}
