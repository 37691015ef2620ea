import { fieldsFor, valuesFor } from './carry';
import { flatten } from './paths';
import { fromWmda, toWmda } from './row';
import { PAT_STAT } from './rows/messages';
import { MARKER_POSITIONS, RECEPTION_DAYS } from './rows/positions';
import { InMemoryGateway, FIELDS_OF_MARKER, IDM_REQUEST, SAMPLE_REQUEST, TYPING_REQUEST } from './source';
import { TABLES } from './tables';

// A table serves both directions, so a round trip would undo a swap. Here each direction meets a literal.
describe.each(Object.entries(TABLES))('%s', (_, table) => {
  test.each(toWmda(table.rows))('to WMDA, %s', (_, { fields, values }) => {
    expect(valuesFor(table, fields)).toEqual({ ...table.defaultValues, ...values });
  });

  test.each(fromWmda(table.rows))('from WMDA, %s', (_, { fields, values }) => {
    expect(fieldsFor(table, values)).toEqual({ ...table.defaultFields, ...fields });
  });
});

test('each institution of a request has its own block', () => {
  const payer = { field: 'INST_PAY', path: 'institutionPaying' };
  const laboratory = { field: 'INST_SMP_SENT', path: 'institutionToSendSampleTo' };
  expect(TYPING_REQUEST.institutions).toEqual([payer]);
  expect(IDM_REQUEST.institutions).toEqual([payer]);
  expect(SAMPLE_REQUEST.institutions).toEqual([laboratory, payer]);
});

test.each(RECEPTION_DAYS)('ACC_DAYS %s is %s', (ACC_DAYS, day) => {
  expect(valuesFor(TABLES['sample request']!, { ACC_DAYS })['request.remark']).toContain(day);
});

test('each position of MARKER is answered by its own fields', () => {
  expect(FIELDS_OF_MARKER).toEqual(MARKER_POSITIONS.map(([, , results]) => results));
});

// This table is private to the stop, and has one direction.
test.each(toWmda(PAT_STAT))("in a stopped patient's cancellation, %s", (_, { fields, values }) => {
  const gateway = new InMemoryGateway();
  gateway.hub(`PAT_UPD: P_ID = XA1, P_A1 = 1, P_B1 = 8, P_DR1 = 3;
    RSV_REQ: P_ID = XA1, D_ID = XB4711, D_GRID = 9992000000000471131, REF_CODE = R1;`);
  const given = Object.entries(fields).map(([field, value]) => `${field} = "${value}"`);
  const { message } = gateway.hub(`PAT_STAT: P_ID = XA1, P_NEW_STAT = STP, ${given.join(', ')};`).posts[0]!.body;
  const { referenceMessageId, requestType, ...carried } = flatten(message);
  expect(carried).toEqual(values);
});
