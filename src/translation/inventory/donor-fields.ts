import { Failure } from '../../common/failure';
import type { Fields } from '../../emdis';
import {
  type Element,
  type Elements,
  type InventoryRecord,
  isChildName,
  isElements,
  type RecordKind,
} from '../../inventory-xml/record';
import { LOCI } from '../fields/hla';
import { DONOR_BLOCKS, fieldsIn } from '../fields/donor-table';

/** The elements whose field is not their own name after `D_`. */
const RENAMED: Record<string, string> = {
  ATTR: 'DON_ATTR',
  COLL_DATE: 'CB_COLL_DATE',
  CMV: 'D_ANTI_CMV',
  CMV_DATE: 'D_ANTI_CMV_DATE',
  WNV: 'D_WNV_NAT',
  CHAGAS: 'D_ANTI_CHAGAS',
};

/** The field that each element gives, or the same for its children. */
type ElementMap = Map<string, string | ElementMap>;

const elementMap = (entries: Record<string, string | ElementMap>): ElementMap => new Map(Object.entries(entries));
const alleles = (stem: string): ElementMap => elementMap({ FIELD1: `D_${stem}1`, FIELD2: `D_${stem}2` });

const HLA: ElementMap = new Map(
  LOCI.map((locus) => [
    locus.key.toUpperCase(),
    elementMap({ DNA: alleles(locus.dna), ...('serology' in locus && { SER: alleles(locus.serology) }) }),
  ]),
);

function elementMapOf(fields: string[]): ElementMap {
  const plain = fields.filter((field) => field.startsWith('D_')).map((field) => [field.slice(2), field] as const);
  const own: ElementMap = new Map([...plain, ...Object.entries(RENAMED).filter(([, field]) => fields.includes(field))]);
  return new Map([...own, ['HLA', HLA], ['KIR', own], ['IDM', own]]);
}

/** Only what a donor block carries. A cord unit's MAT has no place: its HLA and markers are the mother's. */
const FIELD_OF_ELEMENT: Record<RecordKind, ElementMap> = {
  donor: elementMapOf(fieldsIn(DONOR_BLOCKS.adult)),
  cord: elementMapOf(fieldsIn(DONOR_BLOCKS.cbu)),
};

export function invalid(name: string, complaint: string): Failure {
  return new Failure('INVENTORY_VALUE', `${name} ${complaint}. Correct the record, and import it again.`);
}

/** The one value of an element, if it has any. */
export function valueOf(element: Element | undefined, name: string): string | undefined {
  if (typeof element === 'string' || element === undefined) return element?.trim() || undefined;
  if (!isElements(element)) throw invalid(name, 'is given more than once');
  if (Object.keys(element).some(isChildName)) throw invalid(name, 'has elements, not a value');
  return valueOf(element['#text'], name);
}

function emdisDate(value: string, name: string): string {
  const [, year, month, day = ''] = /^(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[1-3]\d)$/.exec(value) ?? [];
  // Every month has 28 days, and a Date is slow to make.
  const exists = day && (day <= '28' || new Date(value).getUTCDate() === Number(day));
  if (!exists) throw invalid(name, 'is not a date in the form YYYY-MM-DD');
  return `${year}${month}${day}`;
}

function collect(elements: Elements, within: ElementMap, fields: Record<string, string>): void {
  for (const name in elements) {
    const [target, element] = [within.get(name), elements[name]];
    if (typeof target === 'string') {
      const value = valueOf(element, name);
      if (value) fields[target] = target.endsWith('_DATE') ? emdisDate(value, name) : value;
    } else if (target && isElements(element)) collect(element, target, fields);
    else if (target && valueOf(element, name)) throw invalid(name, 'has a value, not elements');
  }
}

/** What the directory keeps of a record, under the names of DONOR_CB. */
export function inventoryFields({ kind, elements }: InventoryRecord, pool: string | undefined): Fields {
  const fields: Record<string, string> = pool ? { DON_POOL: pool } : {};
  collect(elements, FIELD_OF_ELEMENT[kind], fields);
  const born = kind === 'cord' && !fields.CB_COLL_DATE && valueOf(elements.BIRTH_DATE, 'BIRTH_DATE');
  if (born) fields.CB_BIRTH_DATE = emdisDate(born, 'BIRTH_DATE');
  const status = fields.D_STATUS?.toUpperCase();
  if (status && !/^(?:AV|TU|RS|RE|DE)$/.test(status)) throw invalid('STATUS', 'is none of AV, TU, RS and DE');
  if (status) fields.D_STATUS = status === 'RE' ? 'RS' : status;
  return fields;
}
