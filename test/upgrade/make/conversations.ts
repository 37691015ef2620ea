import { inventoryOf } from '../../promises/rig/imports';
import { hubAsks, hubReserves, partnerAsks } from '../../promises/rig/openings';
import type { Site } from '../../promises/rig/site';
import * as say from '../../promises/rig/statements';
import { CORD, PAIRS, SEARCHING } from '../setting';

/** Ordinary conversations, each left at a point from which it can go on. */

export async function importInventory({ operator }: Site): Promise<void> {
  const own = Object.values(PAIRS).filter((pair) => pair.D_ID.startsWith('XA') && pair !== PAIRS.ownUnlisted);
  await operator.import(inventoryOf(...own));
}

export async function askForDonors(site: Site): Promise<void> {
  const { hub, partner } = site;
  await hubAsks(site, 'typingRequest', PAIRS.typing, 'T1');
  await hubAsks(site, 'idmRequest', PAIRS.typing, 'I1');
  await hubAsks(site, 'sampleRequest', PAIRS.sample, 'S2');
  await hubReserves(site, PAIRS.reserved, 'R3');

  const report = { type: 'CBR_REQ', ...CORD, REF_CODE: 'C4', EMAIL: 'search@xa.example', FAX: '+49-351-000001' };
  hub.XB.send(say.patient(CORD), report, say.typingRequest(CORD, 'T4'));
  await partner.XB.request('T4');

  await hubAsks(site, 'typingRequest', PAIRS.atXb, 'T5');
  await hubAsks(site, 'typingRequest', PAIRS.atNo, 'T5');

  hub.XB.send(say.patient(SEARCHING, { P_MAX_DON_CB: '0' }), say.status(SEARCHING, 'ACT'));
  await hub.XB.next('MATCH_SUM', SEARCHING);

  await hubAsks(site, 'typingRequest', PAIRS.updateInOutage, 'T12');
  await hubReserves(site, PAIRS.releaseInOutage, 'R13');
  await hubAsks(site, 'typingRequest', PAIRS.resultForHub, 'T14');
  hub.XB.send(say.patient(PAIRS.requestInOutage));
}

export async function beAskedForDonors(site: Site): Promise<void> {
  await partnerAsks(site, 'typingRequest', PAIRS.ownTyping, 'T21');
  await partnerAsks(site, 'reservationRequest', PAIRS.ownReserved, 'R22');
  const reserved = say.donor(PAIRS.ownReserved, { D_STATUS: 'RS', D_STAT_END_DATE: '20991231' });
  site.hub.XB.send(say.reservationResult(PAIRS.ownReserved, 'R22'), reserved);
  await partnerAsks(site, 'sampleRequest', PAIRS.ownSample, 'S23');
  await partnerAsks(site, 'typingRequest', PAIRS.ownWithoutDonorCb, 'T25');
}

export async function talkOnEmdis({ hub, ecs }: Site): Promise<void> {
  const { onEmdis, ownOnEmdis } = PAIRS;
  const [patient, active] = [
    say.patient(onEmdis, { P_MAX_DON_CB: '0', P_MAX_DON_DR: '0' }),
    say.status(onEmdis, 'ACT'),
  ];
  hub.XC.send(say.payer(), say.lab(), patient, active, say.sampleRequest(onEmdis, 'S6'));
  await ecs.XC.gets('SMP_REQ', onEmdis);

  const request = say.idmRequest(ownOnEmdis, 'I26', { INST_PAY: 'XCFIN1' });
  ecs.XC.bring(say.patient(ownOnEmdis), say.status(ownOnEmdis, 'ACT'), request);
  await hub.XC.next('IDM_REQ');
}
