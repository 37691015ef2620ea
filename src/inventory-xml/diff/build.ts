import type { Profile } from '../../config/profile';
import { type CmvSpelling, cmvSpellingIn, type InventoryRecord, textAt } from '../record';
import { type DonorChange, Draft } from './draft';
import { layoutOf } from './elements';
import { overlay } from './overlay';
import { faultsOfWritten, gapsOf } from './validate';
import { ION } from './values';
import { type Heading, recordXml } from './write';

export interface BuildOptions extends Pick<Profile, 'uploadPlainCmv' | 'uploadCordMarkers' | 'uploadSchemaVersion'> {
  /** What other records of the same export have shown. */
  cmv?: CmvSpelling;
}

export interface Built {
  heading: Heading;
  grid?: string;
  xml: string;
  /** With any of these the record must not go to WMDA. They quote no value. */
  faults: string[];
  /** The changes that the record goes without, and why. */
  leftOut: string[];
  notes: string[];
}

/** One complete record for a DIFF: the imported one, with only the changed values replaced. */
export function buildRecord(record: InventoryRecord, changes: readonly DonorChange[], options: BuildOptions): Built {
  const { kind, schemaVersion: version = '', header, otherFields } = record;
  const [pool = '', organisation = ''] = [header.POOL, header.LISTING_ORGANIZATION];
  const usual = version === '' || options.uploadPlainCmv.includes(version) ? 'CMV' : 'ANTI_CMV';
  const cmv = cmvSpellingIn(record.elements) ?? options.cmv ?? usual;
  const layout = layoutOf(kind, record.elements, cmv);
  const draft = new Draft(kind, record.elements, layout, cmv);
  overlay(draft, changes, { pool, cordMarkers: options.uploadCordMarkers });
  const { elements, doubts } = draft;
  const ions = Object.entries({ POOL: pool, LISTING_ORGANIZATION: organisation });
  const faults = [
    ...ions.filter(([, ion]) => !ION.fits(ion)).map(([name]) => `${name} is not ${ION.what}`),
    ...[...doubts].map(([path, doubt]) => `${path} ${doubt}`),
    ...gapsOf(kind, version, elements),
    ...faultsOfWritten(draft),
  ];
  const heading = { kind, pool, organisation, version: options.uploadSchemaVersion ?? version, otherFields };
  const leftOut = [...draft.leftOut].map(([path, cause]) => `${path} ${cause}`);
  const notes = [...draft.notes, ...leftOut.map((words) => `${words}, so that change was left out`)];
  return { heading, grid: textAt(elements, 'GRID'), xml: recordXml(kind, elements), faults, leftOut, notes };
}
