import type { DonorFacts, DonorStatus } from '../model/message';
import type { Donor } from '../model/parties';
import { BORN, donorAllele, donorVersion, FUTURE_DAY, OTHER_HLA } from './values';

/** The inventory XML that a registry exports, and the DIFF files that the gateway makes from it. */

export type Listed = [donor: Donor, facts: DonorFacts];

const element = (name: string, ...content: string[]) => `<${name}>${content.join('')}</${name}>`;
const locus = (name: string, first: string, second: string) =>
  element(name, element('DNA', element('FIELD1', first), element('FIELD2', second)));

function record([donor, { hla, status, hepatitis }]: Listed): string {
  const { a, b, drb1 } = OTHER_HLA;
  return element(
    donor.cord ? 'CBU' : 'DONOR',
    element('ID', donor.id),
    donor.cord ? element('COLL_DATE', BORN.donor) : element('GRID', donor.connectId),
    element('BIRTH_DATE', BORN.donor),
    element('SEX', 'F'),
    element('HLA', locus('A', ...a), locus('B', ...b), locus('DRB1', drb1, donorAllele(hla!))),
    element('IDM', element('HBS_AG', hepatitis ? 'P' : 'N')),
    element('STATUS', status!),
    status === 'RS' ? element('STAT_END_DATE', FUTURE_DAY) : '',
  );
}

/** It is differential, so that it says nothing about the donors of other conversations. */
export function writeInventory(ion: number, snapshot: number, listed: Listed[]): string {
  const time = new Date(snapshot).toISOString().replace(/\.\d+/, '');
  const inventories = [false, true].flatMap((cord) => {
    const records = listed.filter(([donor]) => donor.cord === cord).map(record);
    const pool = `LISTING_ORGANIZATION="${ion}" POOL="${ion}" CONTENT_TYPE="${cord ? 'C' : 'D'}"`;
    const head = `<INVENTORY ${pool} UPDATE_MODE="DIFF" SNAPSHOT_TIME="${time}" SCHEMA_VERSION="2.2">`;
    return records.length > 0 ? [head, ...records, '</INVENTORY>'] : [];
  });
  const head = ['<?xml version="1.0" encoding="UTF-8"?>', `<INVENTORIES CREATION_TIME="${time}">`];
  return [...head, ...inventories, '</INVENTORIES>\n'].join('\n');
}

export function readInventory(xml: string): { id: string; facts: DonorFacts }[] {
  return [...xml.matchAll(/<(DONOR|CBU)>.*?<\/\1>/gs)].map(([text]) => {
    const value = (name: string) => new RegExp(`<${name}>(.*?)</${name}>`, 's').exec(text)?.[1];
    const status = value('STATUS') as DonorStatus;
    return {
      id: value('ID')!,
      facts: { hla: donorVersion(value('DRB1')), status, hepatitis: value('HBS_AG') === 'P' },
    };
  });
}
