import { systemCode } from '../common/files';
import type { Mappings } from '../config/mapping';
import type { Profile } from '../config/profile';
import { buildRecord, type Built } from '../inventory-xml/diff/build';
import type { DonorChange } from '../inventory-xml/diff/draft';
import type { HeaderForm } from '../inventory-xml/diff/write';
import { HEADER, Xsd } from '../inventory-xml/diff/xsd';
import type { CmvSpelling, InventoryRecord, RecordKind } from '../inventory-xml/record';
import { filled } from './openapi/filled';
import { set } from './openapi/findings';
import { type Fit, fitOf } from './xsd-fit';

/** Made-up DIFF records with every element that the gateway can write, put to the registry's XSD. */

/** Schema 2.0 names no version. */
const VERSIONS = ['2.4', '2.3', '2.2', '2.1', ''];
const KINDS = { donor: 'donor', cord: 'cord unit' } as const satisfies Record<RecordKind, string>;

/** What a real DIFF takes from the registry's export, and a sample must try in turn. */
interface Variant {
  kind: RecordKind;
  cmv: CmvSpelling;
  idsLast: boolean;
}

const VARIANTS: Variant[] = (['donor', 'cord'] as const).flatMap((kind) =>
  (['ANTI_CMV', 'CMV'] as const).flatMap((cmv) => [false, true].map((idsLast) => ({ kind, cmv, idsLast }))),
);

function sampleRecord({ kind, cmv, idsLast }: Variant, schemaVersion: string, profile: Profile): Built {
  const ids = { ID: 'XB4711', ...(kind === 'donor' && schemaVersion > '2.1' && { GRID: '9992000000000471131' }) };
  const own = { BIRTH_DATE: '1990-02-03', HLA: '', STATUS: 'AV' };
  const elements = idsLast ? { ...own, ...ids } : { ...ids, ...own };
  const header = { POOL: '9992', LISTING_ORGANIZATION: '9992' };
  const record: InventoryRecord = { kind, schemaVersion, header, elements };
  const values = { D_STATUS: 'TU', D_STAT_REASON: 'OT', CB_REDUCTION: 'HES' };
  const changes: DonorChange[] = (['DONOR_CB', 'IDM_RES'] as const).map((type) =>
    filled(type, kind === 'cord' ? 'cbu' : 'adult', profile, values),
  );
  return buildRecord(record, changes, { ...profile, cmv });
}

/** A header's form and version, with the variant of each kind of record that fits best under it. */
interface Attempt {
  form: HeaderForm;
  best: (Variant & Fit)[];
  distance: number;
}

const closest = <One extends { distance: number }>(all: One[]): One =>
  all.reduce((best, one) => (one.distance < best.distance ? one : best));

async function attempt(xsd: Xsd, version: string, form: HeaderForm, profile: Profile): Promise<Attempt> {
  const best: Attempt['best'] = [];
  for (const kind of ['donor', 'cord'] as const) {
    const variants = VARIANTS.filter((variant) => variant.kind === kind);
    const fits = await fitOf(
      xsd,
      variants.map((variant) => sampleRecord(variant, version, profile)),
      form,
    );
    best.push(closest(variants.map((variant, at) => ({ ...variant, ...(fits[at] as Fit) }))));
  }
  return { form, best, distance: best.reduce((sum, { distance }) => sum + distance, 0) };
}

/** What the schema has against the other attempts comes of our own guesses, and is not told. */
async function bestAttempt(xsd: Xsd, profile: Profile): Promise<Attempt> {
  const attempts: Attempt[] = [];
  for (const form of new Set<HeaderForm>([profile.uploadHeader, 'attributes', 'elements'])) {
    for (const version of profile.uploadSchemaVersion ? [profile.uploadSchemaVersion] : VERSIONS) {
      const made = await attempt(xsd, version, form, profile);
      if (made.distance === 0) return made;
      attempts.push(made);
    }
  }
  return closest(attempts);
}

export async function checkXsd(file: string, { profile }: Mappings): Promise<{ notes: string[]; findings: string[] }> {
  const xsd = await Xsd.read(file).catch((error: unknown) => systemCode(error) ?? 'it is no valid schema');
  if (typeof xsd === 'string') {
    const remedy = "Name WMDA's Inventories.xsd, and put the files that it includes in its folder.";
    return { notes: [], findings: [`The file cannot be used (${xsd}). ${remedy}`] };
  }
  const { form, best } = await bestAttempt(xsd, profile);
  const [passed, refused] = [
    best.filter(({ distance }) => distance === 0),
    best.filter(({ distance }) => distance > 0),
  ];
  const findings = refused.map(
    ({ kind, places }) =>
      `It refuses a sample ${KINDS[kind]} at ${places.join(', and at ')}. ` +
      'With WMDA_UPLOAD_XSD_FILE set, a real record that fails is held and never uploaded. If this is the main file of the schema, Inventories.xsd, please report it.',
  );
  if (form !== profile.uploadHeader && best.some(({ places }) => !places.includes(HEADER)))
    findings.unshift(`Its header fields are ${form}. ${set('uploadHeader', form)}`);
  const notes = passed.map(({ kind, cmv }) => `A sample ${KINDS[kind]} passes, with the element ${cmv}.`);
  return { notes, findings };
}
