import 'reflect-metadata';
import { loadMappings } from '../../config/load-mappings';
import type { Mappings } from '../../config/mapping';
import { routesOf, type Routes } from '../../config/partners';
import { inspectSettings, SETTINGS, type Settings } from '../../config/settings';
import { inspectVariables } from '../../config/settings/read-settings';
import { describeExpiry, expiriesOf, isNear } from '../../monitoring/health/expiries';
import { remedyFor } from '../../monitoring/runbook';
import { unknownSettings } from '../environment';
import { examineDatabase } from './database';
import { type Check, Examination, type Finding, report } from './examination';
import { checkFolders } from './folders';
import { examineMail, examineNoticesAndSignOn, examineWmda } from './servers';

export interface Report {
  ok: boolean;
  checks: Check[];
  findings: Finding[];
  partners: (Routes & { hubCode: string; transport: string })[];
}

async function checkKeys(settings: Settings, mappings: Mappings): Promise<string> {
  const remedy = remedyFor('EXPIRY_NEAR')?.remedy ?? '';
  const near = (await expiriesOf(settings, mappings)).filter(isNear);
  report(near.map((expiry) => ({ cause: describeExpiry(expiry, Date.now()), remedy })));
  return 'All that are named can be read, and none is known to expire within 30 days.';
}

export async function examine(): Promise<Report> {
  const exam = new Examination();
  const { settings: sound, mistakes } = inspectSettings(process.env);
  // With defaults in place of faulty values, the other checks can go on. Each looks at what it needs.
  const settings = { ...inspectVariables(SETTINGS, {}).settings, ...sound } as Settings;
  await exam.check('settings', () => {
    report([...mistakes, ...unknownSettings()]);
    return `They come from ${process.env.BRIDGE_CONFIG || 'the environment'}.`;
  });
  let mappings: Mappings | undefined;
  if (!settings.BRIDGE_MAPPINGS_DIR) exam.skip('mappings', 'It needs BRIDGE_MAPPINGS_DIR.');
  else
    await exam.check('mappings', () => {
      const { local, profile } = (mappings = loadMappings(settings.BRIDGE_MAPPINGS_DIR));
      const terms = local.legalTerms ? 'accepted' : 'not accepted';
      return `Hub ${local.hubCode}, ION ${local.ion}, profile ${profile.name}. WMDA's legal terms are ${terms}.`;
    });
  for (const [name, look] of Object.entries({ folders: checkFolders, keys: checkKeys })) {
    if (mappings) await exam.check(name, () => look(settings, mappings as Mappings));
    else exam.skip(name, 'It needs the mappings.');
  }
  if (mistakes.some(({ key }) => /^(DATABASE_URL|BRIDGE_ENCRYPTION)/.test(key ?? '')))
    exam.skip('database', 'Its settings have a mistake.');
  else await examineDatabase(exam, settings, mappings);
  await examineWmda(exam, settings, mappings);
  if (mappings) await examineMail(exam, settings, mappings);
  await examineNoticesAndSignOn(exam, settings);
  const partners = (mappings?.partners ?? []).map((one) => ({
    hubCode: one.hubCode,
    transport: one.transport,
    ...routesOf(one),
  }));
  return { ok: exam.findings.length === 0, checks: exam.checks, findings: exam.findings, partners };
}

const MARKS: Record<Check['result'], string> = { ok: 'ok  ', finding: 'FAIL', skipped: 'skip' };

export function show({ checks, findings, partners }: Report): string {
  const lines = checks.flatMap(({ name, result, note }) => [
    `${MARKS[result]} ${name}${note ? `: ${note}` : ''}`,
    ...findings.flatMap(({ check, cause, remedy }) =>
      check === name ? [`       ${cause}`, `         Remedy: ${remedy}`] : [],
    ),
  ]);
  const routes = partners.flatMap(({ hubCode, transport, onMatchConnect, keepOnEmdis }) => [
    `\nPartner ${hubCode}, whose messages reach the hub by ${transport}:`,
    `  by Match-Connect: ${onMatchConnect.join(', ').replace('workup', 'workup (as text)') || 'nothing'}`,
    `  stays on EMDIS:   ${keepOnEmdis.join(', ') || 'nothing'}`,
  ]);
  return [...lines, ...routes, `\n${findings.length > 0 ? `Findings: ${findings.length}.` : 'No findings.'}`].join(
    '\n',
  );
}
