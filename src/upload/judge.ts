import type { ErrorCode } from '../common/codes';
import { ifSound } from '../database/encryption/stored-form';
import { entriesOf } from '../emdis';
import { type BuildOptions, buildRecord, type Built } from '../inventory-xml/diff/build';
import type { DonorChange } from '../inventory-xml/diff/draft';
import { fileNameOf } from '../inventory-xml/diff/write';
import { textAt } from '../inventory-xml/record';
import { type ChangeEntry, changeIn, versionOfChange } from '../journal/donor-changes';
import type { Verdict } from '../journal/translate-queue';
import { D_ID_LENGTH } from '../translation/directory/donor-ids';
import { versionOf } from '../translation/facts/merge';
import { ARCHIVE, isNewer, type Version } from '../translation/facts/version';
import { digestOf } from '../translation/fields/ids';
import type { StoredRecord } from './inventory-records';
import type { ChangedDonor } from './queries';

export interface Rules extends BuildOptions {
  /** An earlier snapshot is too old. */
  oldest: Date;
}

/** A donor's unfinished changes, which share one verdict because they share one record. */
export interface Case {
  donor: ChangedDonor;
  entries: ChangeEntry[];
  verdict: Omit<Verdict<'checkUpload'>, 'id'>;
  /** Set while the record may go to WMDA. */
  record?: Built;
}

const IMPORT_REMEDY = 'Import the current inventory.';
const MEND_REMEDY = 'Import a mended record, or have the hub send the right values.';
const FAULTS_NAMED = 5;
const AWAITING = { state: 'waiting', code: 'AWAITING_UPLOAD', cause: 'It goes with the next DIFF file' } as const;

export function held({ donor, entries }: Pick<Case, 'donor' | 'entries'>, code: ErrorCode, cause: string): Case {
  return { donor, entries, verdict: { state: 'held', code, cause, waitKey: donor.importKey } };
}

export function heldAsInvalid(one: Pick<Case, 'donor' | 'entries'>, code: ErrorCode, faults: readonly string[]): Case {
  const more = faults.length > FAULTS_NAMED ? `; and ${faults.length - FAULTS_NAMED} more` : '';
  return held(one, code, `${faults.slice(0, FAULTS_NAMED).join('; ')}${more}. ${MEND_REMEDY}`);
}

/** Why an imported record cannot be built on, if it cannot. */
function objection(donor: ChangedDonor, stored: StoredRecord, { oldest }: Rules): [ErrorCode, string] | undefined {
  const [id, grid, status] = ['ID', 'GRID', 'STATUS'].map((name) => textAt(stored.record.elements, name));
  const alias = stored.record.kind === 'donor' ? donor.known?.alias : undefined;
  // An ID that is too long for EMDIS says nothing about the D_ID.
  if ((id && id.length <= D_ID_LENGTH && id !== donor.id) || (grid && alias && grid !== alias))
    return ['DONOR_CONTRADICTION', "The imported record's ID or GRID differs from the hub's."];
  if (!stored.listed || status === 'DE')
    return ['UPLOAD_NOT_LISTED', 'The latest inventory no longer lists the donor.'];
  if (stored.snapshotAt >= oldest) return undefined;
  return ['UPLOAD_IMPORT_STALE', 'The imported record is older than BRIDGE_UPLOAD_MAX_AGE_HOURS, or has no date.'];
}

/** The first word is the file's name. Records of different headings cannot share a file. */
function fileKey({ heading }: Built): string {
  const others = heading.otherFields ? ` ${digestOf(heading.otherFields)}` : '';
  return `${fileNameOf(heading)} ${heading.organisation} ${heading.version}${others}`;
}

interface Layer {
  change: DonorChange;
  version: Version;
  entry?: ChangeEntry;
}

/** What only an archive has said about the donor has no entry, and must not be undone by a later change's record. */
function archivedLayers({ known }: ChangedDonor): Layer[] {
  const layers = new Map<string, Layer>();
  for (const [name, value] of entriesOf(known?.fields ?? {})) {
    const version = versionOf(known, name);
    if (version?.from !== ARCHIVE || name === 'RSV_PAT') continue;
    const fields = { ...layers.get(String(version.id))?.change.fields, [name]: value };
    layers.set(String(version.id), { version, change: { fields, patient: known?.fields?.RSV_PAT } });
  }
  return [...layers.values()];
}

/** All that has been said about the donor since the snapshot, oldest first. */
function layersSince(snapshotAt: Date, donor: ChangedDonor, changes: ChangeEntry[]): Layer[] {
  const own = changes.map((entry) => ({ entry, change: changeIn(entry), version: versionOfChange(entry) }));
  return [...archivedLayers(donor), ...own]
    .filter(({ version }) => version.at >= snapshotAt.getTime())
    .sort((a, b) => Number(isNewer(a.version, b.version)) - Number(isNewer(b.version, a.version)));
}

/** `changes` are all of the donor's, the finished ones too. */
export function judge(
  donor: ChangedDonor,
  changes: ChangeEntry[],
  stored: StoredRecord | undefined,
  rules: Rules,
): Case {
  const entries = changes.filter(({ state }) => state !== 'done');
  const one = { donor, entries };
  if (donor.damaged) return held(one, 'AWAITING_RECORD', "The donor's record cannot be read from Postgres.");
  if (!stored)
    return held(one, 'UPLOAD_NOT_IMPORTED', `No readable record of the donor has been imported. ${IMPORT_REMEDY}`);
  const sound = changes.filter((entry) => !entry.damaged && ifSound(() => changeIn(entry)));
  if (changes.some((entry) => !sound.includes(entry) && entry.createdAt >= stored.snapshotAt))
    return held(one, 'STORED_VALUE_DAMAGED', `A change since the last import cannot be read. ${IMPORT_REMEDY}`);
  const [code, cause] = objection(donor, stored, rules) ?? [];
  if (code) return held(one, code, `${cause} ${IMPORT_REMEDY}`);

  const since = layersSince(stored.snapshotAt, donor, sound);
  const build = (layers: Layer[]): Built =>
    buildRecord(
      stored.record,
      layers.map(({ change }) => change),
      rules,
    );
  const record = build(since);
  // The file that let a held change go on may never have reached WMDA, and an attempt that failed may have.
  const isOwed = entries.some(({ attempts, code }) => attempts > 0 || code !== undefined);
  const sent = build(since.filter(({ entry }) => entry?.state === 'done'));
  const isNews = record.xml !== sent.xml;
  if (record.faults.length > 0) return heldAsInvalid(one, 'UPLOAD_RECORD_INVALID', record.faults);
  // With nothing else to send, a hold keeps nothing back, and shows an operator what WMDA does not get.
  const unsent = record.leftOut.filter((words) => !sent.leftOut.includes(words));
  const mayHaveGone = entries.some(({ attempts }) => attempts > 0);
  if (unsent.length > 0 && !isNews && !mayHaveGone) return heldAsInvalid(one, 'UPLOAD_RECORD_INVALID', unsent);
  const isOvertaken = entries.some((entry) => !since.some((layer) => layer.entry === entry));
  const notes = [...record.notes, ...(isOvertaken ? ['The import is newer than a change, and stands for it'] : [])];
  const account = { notes };
  if (!isNews && !isOwed) {
    return { ...one, verdict: { state: 'done', code: 'UNCHANGED', cause: 'WMDA has this record already', account } };
  }
  return { ...one, record, verdict: { ...AWAITING, waitKey: fileKey(record), account } };
}
