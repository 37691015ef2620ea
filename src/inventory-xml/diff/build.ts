import { type InventoryRecord, textAt } from '../record';
import type { DonorChange } from './draft';
import { layoutOf, SCHEMA_VERSIONS } from './elements';
import { overlaid } from './overlay';
import { recordFaults } from './validate';
import { ION } from './values';
import { type Heading, recordXml } from './write';

export interface BuildOptions {
  /** The schema versions in which ID and GRID follow STAT_END_DATE. */
  idsLast: readonly string[];
  /** WMDA's XSD will check the record too. */
  xsd: boolean;
}

export interface Built {
  heading: Heading;
  grid?: string;
  xml: string;
  /** With any of these the record must not go to WMDA. They quote no value. */
  faults: string[];
  notes: string[];
}

/** One complete record for a DIFF, in the schema version that it was imported in. */
export function buildRecord(record: InventoryRecord, changes: readonly DonorChange[], options: BuildOptions): Built {
  const { kind, schemaVersion: version = '', header } = record;
  const heading = { kind, version, pool: header.POOL ?? '', organisation: header.LISTING_ORGANIZATION ?? '' };
  const layout = layoutOf(kind, version, options.idsLast);
  const { elements, doubts, notes } = overlaid(record, changes);
  const ions = Object.entries({ POOL: heading.pool, LISTING_ORGANIZATION: heading.organisation });
  const faults = [
    ...(SCHEMA_VERSIONS.includes(version) ? [] : [`SCHEMA_VERSION is not one of ${SCHEMA_VERSIONS.join(', ')}`]),
    ...ions.filter(([, ion]) => !ION.fits(ion)).map(([name]) => `${name} is not ${ION.what}`),
    ...[...doubts].map(([path, doubt]) => `${path} ${doubt}`),
    ...recordFaults(elements, layout, options.xsd),
  ];
  return { heading, grid: textAt(elements, 'GRID'), xml: recordXml(kind, elements, layout), faults, notes: [...notes] };
}
