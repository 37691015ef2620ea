import fc from 'fast-check';
import { fieldsOf, type Statement } from '../../src/emdis';
import { PROFILES } from '../../src/sandbox';
import { conversation, type Fields, ID_FIELDS, type Kind, saysField, textOf, WITH_DONOR } from './filled';

/** What is not clinical: the spec's deliberate drops, and what only the two ends of one hop use. */
const NOT_CLINICAL = /^(REQ_DATE|ACK_ID|P_MATCH_..|P_MAX_DON_..|P_GRAF_ID)$/;
/** Match-Connect cannot do without these, although EMDIS can. */
const NEEDED = /^([DP]_(DNA_A|DNA_B|DRB1)1|D_STATUS|D_EXTR_DATE|COLL_DATE|CB_CT_SMPL_TYPE|(PROD|QU)\d|D_GRID|CB_ID)$/;

const draws = fc.array(fc.nat(), { minLength: 61, maxLength: 61 });
const kept = fc.array(fc.boolean(), { minLength: 67, maxLength: 67 });

function thinned({ type, fields }: Statement, keep: boolean[]): Statement {
  const wanted = ([name]: string[], at: number) =>
    keep[at % keep.length] || NEEDED.test(name!) || fieldsOf(type)!.get(name as any)!.required;
  return { type, fields: Object.fromEntries(Object.entries(fields).filter(wanted)) };
}

/** The fields that the far hub has neither unchanged in the same statement, nor by name or path in text. */
function lost({ type, fields }: Statement, arrived: Fields[], reported: string[]): string[] {
  const [twin, text] = [arrived.find((one) => one.type === type), textOf(arrived)];
  return Object.entries(fields)
    .filter(([name]) => !NOT_CLINICAL.test(name) && !ID_FIELDS.includes(name))
    .filter(([name, value]) => {
      // A donor block has no version: it is always 3.
      if (twin ? twin[name] === value : type === 'DONOR_CB' && name === 'HLA_NOM_VER') return false;
      // The remark also names the days for reception.
      if (name === 'REMARK' && twin?.REMARK?.startsWith(`${value}; `)) return false;
      const additions = saysField(text, name, value) || (!twin && arrived.some((result) => result[name] === value));
      // Another value in the field itself would mislead, unless an account says that it was changed.
      return twin?.[name] === undefined ? !additions : !(additions && reported.includes(name));
    })
    .map(([name, value]) => `${type} ${name} ${value} became ${twin?.[name]}`);
}

const TYPES = [
  'PAT_UPD',
  'TYP_REQ',
  'SMP_REQ',
  'IDM_REQ',
  'RSV_REQ',
  'TYP_RES',
  'IDM_RES',
  'RSV_RES',
  'SMP_ARR',
  'SMP_RES',
];

const CASES = PROFILES.flatMap((profile) => TYPES.map((type) => [profile, type] as const));

test.each(CASES)(
  'in %s, every clinical value of any %s reaches the far hub unchanged, or is reported',
  (profile, type) => {
    // Version 1 has no cord block.
    const kinds: Kind[] = profile === 'v1' && WITH_DONOR.includes(type) ? ['adult'] : ['adult', 'cbu'];
    const property = fc.property(fc.constantFrom(...kinds), draws, kept, (kind, numbers, keep) => {
      const drawn = new Map<string, number>();
      // A result and its DONOR_CB agree on the fields that both have.
      const choose = (count: number, field: string): number => {
        drawn.set(field, drawn.get(field) ?? numbers[drawn.size % numbers.length]! + drawn.size);
        return drawn.get(field)! % count;
      };
      const { link, side, statements } = conversation(type, kind, choose, profile);
      const sent = statements.map((statement) => thinned(statement, keep));
      const { near, far, arrived } = link.send(side, ...sent);
      expect([near, ...far].flatMap(({ states }) => states).filter((state) => state !== 'done')).toEqual([]);
      const accounts = [near, ...far].flatMap(({ accounts }) => accounts);
      const reported = accounts.flatMap(({ changed = [] }) => changed.map(({ field }: Fields) => field));
      expect(sent.flatMap((statement) => lost(statement, arrived, reported))).toEqual([]);
    });
    fc.assert(property, { seed: 2027, numRuns: Number(process.env.BRIDGE_TEST_FUZZ_RUNS ?? 10), endOnFailure: true });
  },
);
