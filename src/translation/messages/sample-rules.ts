import type { Fields } from '../../emdis';
import type { Outbound } from '../core/outbound';
import { hubInstitutionOf } from '../directory/institutions';

/** The rules that WMDA's pages give in prose for a sample request. National rules may differ, so the request goes anyway. */

const MOST_ML = 100;

const POST_BOX = new RegExp(
  [
    'P\\.?\\s?O\\.?\\s?B(ox)?',
    'Post\\s?(office\\s)?(box|boks|bus|fach)',
    '(GPO\\s)?Box(?=\\W*\\d)',
    'B\\.?P(?=\\W*\\d)',
    '(Bo[iî]te|Case|Casella|Caixa)\\spostale?',
    'Apartado',
    'Skrytka',
    '(Locked|Private)\\sbag',
  ]
    .map((words) => `\\b${words}(?![a-z])`)
    .join('|'),
  'i',
);

/** QU is the amount in each tube. DNA is not measured in ml. */
function millilitres(fields: Fields): number {
  return ([1, 2, 3, 4] as const)
    .filter((n) => fields[`PROD${n}`] !== 'DNA')
    .reduce((sum, n) => sum + Number(fields[`QU${n}`] ?? 0) * Number(fields[`NBT${n}`] ?? 1), 0);
}

export function brokenSampleRules(t: Outbound): string[] {
  const { fields } = t.statement;
  const { REC_DATE1 = '', REC_DATE2 = REC_DATE1, INST_SMP_SENT = '' } = fields;
  const { ADDR_1, ADDR_2, ADDR_3 } = hubInstitutionOf(t, INST_SMP_SENT)?.detail.fields ?? {};
  const rules: [isBroken: boolean, words: string][] = [
    [
      POST_BOX.test([ADDR_1, ADDR_2, ADDR_3].join('\n')),
      'INST_SMP_SENT is a post box, which WMDA forbids for a laboratory',
    ],
    [millilitres(fields) > MOST_ML, `It asks for ${millilitres(fields)} ml in all, and WMDA's limit is ${MOST_ML} ml`],
    [REC_DATE2 < REC_DATE1, 'REC_DATE2 is before REC_DATE1'],
  ];
  return rules.flatMap(([isBroken, words]) => (isBroken ? `${words}. It was sent as it is` : []));
}
