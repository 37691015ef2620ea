import type { InMemoryGateway } from '../translation/in-memory-gateway';
import { answer, cordUnit, donorCb, donorSide, OUR_CORD_IDS } from '../translation/results-setting';

/** The fields of each change that messages of this type have reported. */
function reported(gateway: InMemoryGateway, type: string) {
  const entries = gateway.rehearsal.entries.filter(({ source }) => source.address.type === type);
  return entries.flatMap(({ outcome }) => outcome?.donorChanges ?? []).map(({ fields }) => fields);
}

test('an IDM result reports its markers once it goes out, and nothing about the request', () => {
  const gateway = donorSide('idm');
  gateway.hub(answer('IDM_RES', { MARKER: '0100000000000', D_EXTR_DATE: '20270110', D_ANTI_CMV: 'P', REMARK: 'Fine' }));
  expect(reported(gateway, 'IDM_RES')).toEqual([]);
  gateway.hub(donorCb({ D_STATUS: 'TU' }));
  expect(reported(gateway, 'IDM_RES')).toEqual([{ D_ANTI_CMV: 'P' }]);
  expect(reported(gateway, 'DONOR_CB').map(({ D_STATUS }) => D_STATUS)).toEqual(['AV', 'TU']);
});

test.each([
  ['Y', [{ D_STATUS: 'RS', D_STAT_END_DATE: '20270301' }]],
  ['N', []],
])('RSV_RES %s without a DONOR_CB', (CONFIRM, changes) => {
  const gateway = donorSide('reservation');
  gateway.hub(answer('RSV_RES', { CONFIRM, EXPI_DATE: '20270301' }));
  expect(gateway.expire().states).toEqual(['done']);
  expect(reported(gateway, 'RSV_RES')).toEqual(changes);
});

test('RSV_NOT reports the reservation of a cord unit', () => {
  const gateway = donorSide('typing', { cord: true, known: cordUnit() });
  gateway.hub(answer('RSV_NOT', { EXPI_DATE: '20270301' }, { P_ID: OUR_CORD_IDS.P_ID, CB_ID: OUR_CORD_IDS.D_ID }));
  expect(reported(gateway, 'RSV_NOT')).toEqual([{ D_STATUS: 'RS', D_STAT_END_DATE: '20270301' }]);
});

test('a refused result reports nothing', () => {
  const gateway = donorSide('idm');
  const { states } = gateway.hub(answer('IDM_RES', { REF_CODE: 'R2', MARKER: '0100000000000', D_ANTI_CMV: 'P' }));
  expect(states).toEqual(['refused REQUEST_UNKNOWN']);
  expect(reported(gateway, 'IDM_RES')).toEqual([]);
});
