import { PATIENT_ESSENTIALS } from '../../config/mapping';
import { type FieldName, type Fields, type FieldsInWork, namesOf } from '../../emdis';
import { hla, nomenclatureOf } from '../fields/hla';
import { isNewer, notBefore, type Version } from './version';

/** The one rule by which any source changes a stored fact. */

/** The ways by which a partner's blocks reach the hub. Each knows only part of the hub's record. */
export type Network = 'emdis' | 'connect' | 'list';

/** What one side says about a patient, a status, a donor or an address, under the names of EMDIS. */
export interface Fact {
  fields: Fields;
  version?: Version;
  /** For values that were said at another time, by the first name of their group. */
  versions?: Partial<Record<FieldName, Version>>;
  /** The latest block of each network. Its fields are left out while they are the fact's own. */
  blocks?: Partial<Record<Network, { version: Version; fields?: Fields }>>;
}

/** What one message says. With neither `replaces` nor `network` it is a result, which only adds. */
export interface Report {
  fields: Fields;
  version: Version;
  /** It is the owner's whole record: of the fields that it lacks, these have no value any more. */
  replaces?: (name: FieldName) => boolean;
  network?: Network;
}

export interface Merged {
  fact: Fact;
  /** The report's fields that count. */
  taken: ReadonlySet<FieldName>;
  /** The report would be wrong as the last word: something newer differs from it. */
  overtaken: boolean;
}

export const everything = (): boolean => true;

/** These never go out of date, so a block that lacks one does not clear it. */
export const LASTING = new Set<FieldName>([
  'D_BIRTH_DATE',
  'CB_BIRTH_DATE',
  'CB_COLL_DATE',
  'DON_POOL',
  ...PATIENT_ESSENTIALS,
]);

const LOCI_FIELDS = [...hla('D_'), ...hla('P_')].map(({ fields }) => fields);
const HLA = new Set(LOCI_FIELDS.flat());
/** Values that change only together: half of a locus would read as homozygous. */
const GROUPS = new Map(
  ([...LOCI_FIELDS, ['D_ABO', 'D_RHESUS'], ['D_STATUS', 'RSV_PAT']] satisfies (readonly FieldName[])[]).flatMap(
    (group) => group.map((name) => [name, group] as const),
  ),
);
/** Fields that describe another's value, and are untrue of a different one. */
const DESCRIBES: Partial<Record<FieldName, FieldName>> = {
  D_STAT_END_DATE: 'D_STATUS',
  D_STAT_REASON: 'D_STATUS',
  D_ANTI_CMV_DATE: 'D_ANTI_CMV',
  D_CMV_NAT_DATE: 'D_CMV_NAT',
  P_DIAG_TEXT: 'P_DIAG',
  P_DIAG_DATE: 'P_DIAG',
};

const groupOf = (name: FieldName): readonly FieldName[] => GROUPS.get(name) ?? [name];
const has = (fields: Fields, group: readonly FieldName[]): boolean => group.some((name) => name in fields);
const agree = (a: Fields, b: Fields, group: readonly FieldName[]): boolean =>
  group.every((name) => a[name] === b[name]);
const hasHla = (fields: Fields): boolean => namesOf(fields).some((name) => HLA.has(name));

export function sameFields(a: Fields, b: Fields): boolean {
  const names = namesOf(a);
  return a === b || (names.length === namesOf(b).length && agree(a, b, names));
}

export function versionOf(fact: Partial<Fact> | undefined, name: FieldName): Version | undefined {
  return fact?.versions?.[groupOf(name)[0] as FieldName] ?? fact?.version;
}

class Merge {
  private readonly fields: FieldsInWork;
  private readonly versions = new Map<FieldName, Version | undefined>();
  private readonly taken = new Set<FieldName>();
  private overtaken = false;
  /** The block that the report's network brought before. */
  private readonly earlier?: Fields;
  /** HLA values of two nomenclatures are never mixed. */
  private readonly otherNomenclature: boolean;

  constructor(
    private readonly stored: Fact,
    private readonly report: Report,
  ) {
    const block = report.network && stored.blocks?.[report.network];
    this.fields = { ...stored.fields };
    this.earlier = block && (block.fields ?? stored.fields);
    this.otherNomenclature = nomenclatureOf(report.fields) !== nomenclatureOf(stored.fields) && hasHla(report.fields);
  }

  run(): Merged {
    const names = Object.keys({ ...this.stored.versions, ...this.stored.fields, ...this.report.fields }) as FieldName[];
    for (const name of names) if (!(name in DESCRIBES)) this.decide(groupOf(name));
    for (const name of names) if (name in DESCRIBES) this.decide([name], groupOf(DESCRIBES[name] as FieldName));
    return { fact: this.fact(), taken: this.taken, overtaken: this.overtaken };
  }

  private decide(group: readonly FieldName[], described?: readonly FieldName[]): void {
    const { stored, report } = this;
    const key = group[0] as FieldName;
    if (this.versions.has(key)) return;
    const before = this.versionBefore(group);
    const wins = !before || !isNewer(before, report.version);
    const fitsDescribed = !described || !has(report.fields, described) || agree(report.fields, this.fields, described);
    const outdated = described && has(stored.fields, described) && !agree(stored.fields, this.fields, described);
    this.versions.set(key, before);
    if (!wins && report.network !== 'list' && !agree(stored.fields, report.fields, group)) {
      this.overtaken ||= has(report.fields, group) || !!report.replaces || !!report.network;
    }
    if (!outdated && !(wins && fitsDescribed && this.speaksFor(group, before))) return;
    this.versions.set(key, report.version);
    for (const name of group) {
      const value = report.fields[name];
      if (value === undefined) delete this.fields[name];
      else {
        this.fields[name] = value;
        this.taken.add(name);
      }
    }
  }

  /** Nothing, if nobody has said that the group has or lacks a value. */
  private versionBefore(group: readonly FieldName[]): Version | undefined {
    const { fields, versions, version } = this.stored;
    const key = group[0] as FieldName;
    if (this.otherNomenclature && HLA.has(key) && hasHla(fields)) return versionOf(this.stored, 'HLA_NOM_VER');
    return versions?.[key] ?? (has(fields, group) || this.report.replaces?.(key) ? version : undefined);
  }

  private speaksFor(group: readonly FieldName[], before: Version | undefined): boolean {
    const { earlier, stored, report } = this;
    const key = group[0] as FieldName;
    if (this.otherNomenclature && (HLA.has(key) || key === 'HLA_NOM_VER')) return true;
    // A list is read again and again, and lags behind the partner's own messages.
    if (report.network === 'list' && earlier && agree(earlier, report.fields, group)) return false;
    // A row that only catches up with a reservation does not know its patient or its end.
    const isUnnamed = key === 'D_STATUS' && report.fields.D_STATUS === 'RS' && !report.fields.RSV_PAT;
    if (report.network === 'list' && isUnnamed && stored.fields.D_STATUS === 'RS') return false;
    if (key === 'HLA_NOM_VER' && !hasHla(report.fields) && hasHla(stored.fields) && !report.replaces) return false;
    if (has(report.fields, group)) return true;
    // A DONOR_CB does not clear what the result has said with which it went out.
    if (before?.id !== undefined && before.id === report.version.id) return false;
    if (report.replaces) return report.replaces(key);
    return !!earlier && !LASTING.has(key) && has(earlier, group) && agree(earlier, stored.fields, group);
  }

  private fact(): Fact {
    const { stored, report } = this;
    const fields = sameFields(this.fields, stored.fields) ? stored.fields : this.fields;
    const isWhole = !!report.replaces || (!!report.network && !(report.network === 'list' && this.earlier));
    const version =
      isWhole && !(stored.version && isNewer(stored.version, report.version)) ? report.version : stored.version;
    const apart = [...this.versions].filter(([key, own]) => {
      // That a block has cleared a value must be remembered, or an older one would bring it back.
      const cleared = !report.replaces && !has(fields, groupOf(key));
      return own && (cleared || (own !== version && JSON.stringify(own) !== JSON.stringify(version)));
    });
    const versions = apart.length > 0 ? (Object.fromEntries(apart) as Fact['versions']) : undefined;
    return { fields, version, versions, blocks: blocksAfter(stored, report, fields) };
  }
}

function blocksAfter(stored: Partial<Fact>, { network, ...report }: Report, fields: Fields): Fact['blocks'] {
  if (!stored.blocks && !network) return undefined;
  const blocks = Object.entries({ ...stored.blocks, ...(network && { [network]: report }) });
  return Object.fromEntries(
    blocks.map(([name, { version, fields: own = stored.fields ?? {} }]) => [
      name,
      { version, fields: sameFields(own, fields) ? undefined : own },
    ]),
  );
}

export function merge(stored: Partial<Fact> | undefined, given: Report): Merged {
  if (!stored?.fields && (given.replaces || given.network)) {
    const { fields, version } = given;
    const fact = { fields, version, versions: undefined, blocks: blocksAfter({}, given, fields) };
    return { fact, taken: new Set(namesOf(fields)), overtaken: false };
  }
  const { fields = {}, version, versions, blocks } = stored ?? {};
  const fact = { fields, version, versions, blocks };
  const block = given.network && blocks?.[given.network];
  if (block && isNewer(block.version, given.version)) {
    return { fact, taken: new Set(), overtaken: !sameFields(block.fields ?? fields, given.fields) };
  }
  const follows = version?.from === given.version.from && isNewer(given.version, version);
  const report = follows && version?.from ? { ...given, version: notBefore(given.version, version) } : given;
  return new Merge(fact, report).run();
}

/** The fields with some values in place of their own, for a message that is not stored as a fact. */
export function overlay(older: Fields, newer: Fields): Fields {
  return merge({ fields: older }, { fields: newer, version: { at: 0 } }).fact.fields;
}

/** A patient's status is a fact of one field. */
export function mergeStatus(stored: Fact | undefined, status: string, version: Version): Merged {
  return merge(stored, { fields: { P_NEW_STAT: status }, version, replaces: everything });
}

export const statusOf = (fact: Fact | undefined): string | undefined => fact?.fields.P_NEW_STAT;

export const isSearching = (status: string | undefined): boolean => status === 'PRE' || status === 'ACT';
