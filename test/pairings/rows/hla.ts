import { type Row, row } from '../row';

/** The field less its prefix, a value, the path in Match-Connect's `hla`, and the inventory's element. */
type Typing = [field: string, value: string, path: string, element: string];

const DNA: Typing[] = [
  ['DNA_A1', '01:128', 'a.dna.field1', 'HLA/A/DNA/FIELD1'],
  ['DNA_A2', '24:02', 'a.dna.field2', 'HLA/A/DNA/FIELD2'],
  ['DNA_B1', '08:15', 'b.dna.field1', 'HLA/B/DNA/FIELD1'],
  ['DNA_B2', '07:02', 'b.dna.field2', 'HLA/B/DNA/FIELD2'],
  ['DNA_C1', '07:01:01G', 'c.dna.field1', 'HLA/C/DNA/FIELD1'],
  ['DNA_C2', '04:ABCD', 'c.dna.field2', 'HLA/C/DNA/FIELD2'],
  ['DRB11', '03:01', 'drb1.dna.field1', 'HLA/DRB1/DNA/FIELD1'],
  ['DRB12', '15:46', 'drb1.dna.field2', 'HLA/DRB1/DNA/FIELD2'],
  ['DRB31', '01:01', 'drb3.dna.field1', 'HLA/DRB3/DNA/FIELD1'],
  ['DRB32', '03:25', 'drb3.dna.field2', 'HLA/DRB3/DNA/FIELD2'],
  ['DRB41', '01:03', 'drb4.dna.field1', 'HLA/DRB4/DNA/FIELD1'],
  ['DRB42', 'NNNN', 'drb4.dna.field2', 'HLA/DRB4/DNA/FIELD2'],
  ['DRB51', '02:10', 'drb5.dna.field1', 'HLA/DRB5/DNA/FIELD1'],
  ['DRB52', '01:XX', 'drb5.dna.field2', 'HLA/DRB5/DNA/FIELD2'],
  ['DQA11', '01:02', 'dqa1.dna.field1', 'HLA/DQA1/DNA/FIELD1'],
  ['DQA12', '05:05', 'dqa1.dna.field2', 'HLA/DQA1/DNA/FIELD2'],
  ['DQB11', '02:01', 'dqb1.dna.field1', 'HLA/DQB1/DNA/FIELD1'],
  ['DQB12', '06:02', 'dqb1.dna.field2', 'HLA/DQB1/DNA/FIELD2'],
  ['DPA11', '01:04', 'dpa1.dna.field1', 'HLA/DPA1/DNA/FIELD1'],
  ['DPA12', '02:20', 'dpa1.dna.field2', 'HLA/DPA1/DNA/FIELD2'],
  ['DPB11', '04:01', 'dpb1.dna.field1', 'HLA/DPB1/DNA/FIELD1'],
  ['DPB12', '87:01', 'dpb1.dna.field2', 'HLA/DPB1/DNA/FIELD2'],
];

const SEROLOGY: Typing[] = [
  ['A1', '1', 'a.serology.field1', 'HLA/A/SER/FIELD1'],
  ['A2', '3', 'a.serology.field2', 'HLA/A/SER/FIELD2'],
  ['B1', '8', 'b.serology.field1', 'HLA/B/SER/FIELD1'],
  ['B2', '7', 'b.serology.field2', 'HLA/B/SER/FIELD2'],
  ['C1', '2', 'c.serology.field1', 'HLA/C/SER/FIELD1'],
  ['C2', '4', 'c.serology.field2', 'HLA/C/SER/FIELD2'],
  ['DR1', '4', 'drb1.serology.field1', 'HLA/DRB1/SER/FIELD1'],
  ['DR2', '9', 'drb1.serology.field2', 'HLA/DRB1/SER/FIELD2'],
  ['DQ1', '5', 'dqb1.serology.field1', 'HLA/DQB1/SER/FIELD1'],
  ['DQ2', '6', 'dqb1.serology.field2', 'HLA/DQB1/SER/FIELD2'],
];

export const TYPINGS = [...DNA, ...SEROLOGY];

function inJson(prefix: string, typings: Typing[]): Row[] {
  return typings.map(([field, value, path]) => row(prefix + field, value, `hla.${path}`, value));
}

export const PATIENT_HLA = inJson('P_', TYPINGS);
export const DONOR_HLA = inJson('D_', TYPINGS);
export const DONOR_DNA = inJson('D_', DNA);

/** A search result may leave the method out of the path. */
export const FLAT_HLA = inJson(
  'D_',
  TYPINGS.map(([field, value, path, element]) => [field, value, path.replace(/\.(dna|serology)/, ''), element]),
);

export const INVENTORY_HLA = TYPINGS.map(([field, value, , element]) => row(`D_${field}`, value, element, value));
