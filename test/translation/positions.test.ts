import fc from 'fast-check';
import { InMemoryGateway } from './in-memory-gateway';

const SET_UP = `
  NEW_ADD: INST_ID = XAFIN1, INST_TYPE = FIN, ADDR_1 = Accounts, ZIP = 1, CITY = Dresden, COUNTRY = DE, PHONE = 1;
  PAT_UPD: P_ID = XA1, P_A1 = 1, P_B1 = 8, P_DR1 = 3;`;
const IDS = 'P_ID = XA1, D_ID = XB4711, D_GRID = 9992000000000471131, REF_CODE = R1, INST_PAY = XAFIN1';

/** Takes a request from hub XA to JSON text, and from there to hub XB. */
function across(type: 'typingRequest' | 'sampleRequest', statement: string) {
  const { body } = new InMemoryGateway().hub(SET_UP + statement).posts[0]!;
  const far = new InMemoryGateway({ local: { hubCode: 'XB', ion: 9992 }, partner: { hubCode: 'XA', ion: 9991 } });
  return { request: body.request, arrived: far.partner(type, body).hub.find(({ type }) => type?.endsWith('_REQ'))! };
}

test('any RESOLUT names its loci in JSON and comes back unchanged', () => {
  const loci = 'a b c drb1 drb3 drb4 drb5 dqa1 dqb1 dpa1 dpb1'.split(' ');
  const words = { L: 'low', M: 'medium', H: 'high', '-': undefined };
  const letters = fc.array(fc.constantFrom('L', 'M', 'H', '-'), { minLength: 11, maxLength: 11 });
  const property = fc.property(letters, (resolut) => {
    fc.pre(resolut.some((letter) => letter !== '-'));
    const { request, arrived } = across('typingRequest', `TYP_REQ: ${IDS}, RESOLUT = "${resolut.join('')}";`);
    expect(request.resolutionRequired).toEqual(Object.fromEntries(loci.map((key, at) => [key, words[resolut[at]!]])));
    expect(arrived.RESOLUT).toBe(resolut.join(''));
  });
  fc.assert(property, { seed: 2027, numRuns: 200 });
});

test('all 128 ACC_DAYS values travel as an integer and come back unchanged', () => {
  for (let n = 0; n < 128; n++) {
    const bits = n.toString(2).padStart(7, '0');
    const wanted = `PROD1 = EDTA, QU1 = 10, REC_DATE1 = 20270119, INST_SMP_SENT = XAFIN1, ACC_DAYS = "${bits}"`;
    const { request, arrived } = across('sampleRequest', `SMP_REQ: ${IDS}, ${wanted};`);
    expect(request.acceptableReceptionDaysOfWeek).toBe(parseInt(bits, 10));
    expect(request.remark !== undefined).toBe(bits[0] === '0');
    expect(arrived.ACC_DAYS).toBe(bits);
  }
});
