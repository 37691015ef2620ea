import fc from 'fast-check';
import { checkStatement, fieldsOf, VALUES } from '../../src/emdis';
import { squeezed, textOf } from '../translation/filled';
import { InMemoryGateway, type Seen } from '../translation/in-memory-gateway';
import { cordUnit, donorCb, donorSide, patientSide } from '../translation/results-setting';
import { type Edition, messageOf, type Page, pagesOf } from './pages';

const RUNS = Number(process.env.BRIDGE_TEST_FUZZ_RUNS ?? 6);
const WMDA_REMARKS = ['More than two values in drb3, drb4 and drb5', 'field2 without field1'];

/** By the specification, these are left out and named in text, since nobody may make them up. */
const NEVER_MADE_UP = ['P_SEX', 'P_BIRTH_DATE', 'P_DIAG'];

const CODES: Record<string, readonly string[]> = {
  ...VALUES,
  RESOLUT: undefined as any,
  REASON: [...VALUES.REASON_PATIENT_SIDE, ...VALUES.REASON_DONOR_SIDE],
  P_ETHN: VALUES.ETHN,
  D_ETHN: VALUES.ETHN,
  P_CMV: VALUES.IDM_BINARY,
  DON_ACCPT: VALUES.YES_NO,
  CONFIRM: VALUES.YES_NO,
};

function faultsOf({ type, ...fields }: Record<string, string>): string[] {
  const { faults } = checkStatement({ type: type as any, fields });
  const wrong = Object.entries(fields).filter(([name, value]) => {
    const spec = fieldsOf(type as any)!.get(name as any);
    return (spec?.kind === 'text' && value.length > spec.length) || CODES[name]?.includes(value) === false;
  });
  return [
    ...faults
      .filter(({ field }) => !NEVER_MADE_UP.includes(field))
      .map(({ field, cause }) => `${type} ${field} ${cause}`),
    ...wrong.map(([name, value]) => `${type} ${name} ${value}`),
  ];
}

function receive(page: Page, profile: Edition, cord: boolean, { own, envelope }: any): Seen {
  const [requester, kind] = page.after ?? [];
  const { gateway, referenceMessageId } =
    requester === 'hub'
      ? patientSide(kind!, { profile, cord })
      : kind
        ? {
            gateway: donorSide(kind, { profile, cord, known: cord ? cordUnit() : donorCb() }),
            referenceMessageId: 'in-1',
          }
        : { gateway: new InMemoryGateway({ profile }), referenceMessageId: undefined };
  const content = { referenceMessageId, ...own };
  const wmdaRemarks = WMDA_REMARKS.map((description) => ({ remarkType: 'InvalidHLA', description }));
  return gateway.partner(
    page.type,
    { ...(page.wrapper ? { [page.wrapper]: content } : content), ...envelope },
    { wmdaRemarks },
  );
}

describe.each(['v2', 'v2-early', 'v1'] as const)(
  'all that the pages of %s allow reaches the hub as valid statements',
  (profile) => {
    const cases = [false, true].flatMap((cord) =>
      pagesOf(profile, cord).map((page) => [page.type, cord ? 'cord unit' : 'donor', page, cord] as const),
    );

    test.each(cases)('%s for a %s', (_type, _donor, page, cord) => {
      const property = fc.property(messageOf(page, profile, cord), (message) => {
        const seen = receive(page, profile, cord, message);
        expect(seen.states).toEqual(['done']);
        expect(seen.hub.map(({ type }) => type)).toContain(page.becomes);
        expect(seen.hub.flatMap(faultsOf)).toEqual([]);
        for (const remark of WMDA_REMARKS) expect(textOf(seen.hub)).toContain(squeezed(remark));
      });
      fc.assert(property, { seed: 2027, numRuns: RUNS, endOnFailure: true });
    });
  },
);
