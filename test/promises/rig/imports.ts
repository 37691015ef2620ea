import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sent, writeFiles } from '../../history/archive';
import { tempFolder } from '../../support/cleanup';
import type { Statement } from '../../support/fml';
import { hoursAgo, type Pair } from './ids';

/** An old ECS's folder, with one file that the hub sent to XB at that time. */
export function archiveOf(time: Date, ...statements: Statement[]): string {
  const name = `mboxes/out_XB/${time.getUTCFullYear()}000001.msg`;
  return writeFiles({ [name]: [sent(statements, time.toUTCString()), time.toISOString()] });
}

type Listed = Pick<Pair, 'D_ID' | 'D_GRID'> & { status?: string };

function record({ D_ID, D_GRID, status = 'AV' }: Listed): string {
  const locus = (name: string, first: string, second: string) =>
    `<${name}><DNA><FIELD1>${first}</FIELD1><FIELD2>${second}</FIELD2></DNA></${name}>`;
  return [
    '<DONOR><BIRTH_DATE>1990-12-31</BIRTH_DATE><SEX>F</SEX>',
    `<HLA>${locus('A', '01:01', '24:02')}${locus('B', '08:01', '07:02')}${locus('DRB1', '03:01', '13:01')}</HLA>`,
    `<IDM><HBS_AG>N</HBS_AG></IDM><STATUS>${status}</STATUS><ID>${D_ID}</ID><GRID>${D_GRID}</GRID></DONOR>`,
  ].join('');
}

/** The registry's full inventory of an hour ago. Every donor is negative for HBsAg. */
export function inventoryOf(...donors: Listed[]): string {
  const time = hoursAgo(1).toISOString();
  const path = join(tempFolder(), 'ION-9991-D.xml');
  const header = 'LISTING_ORGANIZATION="9991" POOL="9991" CONTENT_TYPE="D" UPDATE_MODE="FULL" SCHEMA_VERSION="2.3"';
  const lines = [
    `<INVENTORIES CREATION_TIME="${time}">`,
    `<INVENTORY ${header} SNAPSHOT_TIME="${time}">`,
    ...donors.map(record),
    '</INVENTORY></INVENTORIES>',
  ];
  writeFileSync(path, lines.join('\n'));
  return path;
}
