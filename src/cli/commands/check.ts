import { join } from 'node:path';
import type { Command } from 'commander';
import type { Mappings } from '../../config/mapping';
import { findMappings } from '../rehearse/find-mappings';

interface Options {
  mappings?: string;
  openapi?: string[];
  xsd?: string;
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('validate the mappings and run the cases beside them, with no database or network')
    .option('--mappings <dir>', 'the mapping folder (default: BRIDGE_MAPPINGS_DIR, ./mappings or the example)')
    .option(
      '--openapi <file>',
      "also check the profile against one of WMDA's OpenAPI documents (repeatable)",
      (file, files: string[] = []) => [...files, file],
    )
    .option('--xsd <file>', "also validate a sample DIFF against WMDA's XSD (default: WMDA_UPLOAD_XSD_FILE)")
    .action(check);
}

/** Any finding fails the command. */
function tell(subject: string, findings: readonly string[]): void {
  console.log([`${findings.length > 0 ? 'FAIL' : 'ok  '} ${subject}`, ...findings].join('\n       '));
  if (findings.length > 0) process.exitCode = 1;
}

async function check(options: Options): Promise<void> {
  const { loadMappings } = await import('../../config/load-mappings.js');
  const { runCases } = await import('../rehearse/run-cases.js');
  const dir = findMappings(options.mappings);
  const mappings = loadMappings(dir);
  const partners = mappings.partners.map(({ hubCode }) => hubCode).join(', ');
  tell(`${dir}: hub ${mappings.local.hubCode}, partners ${partners}, profile ${mappings.profile.name}`, []);

  const folder = join(dir, 'cases');
  const results = runCases(folder, mappings);
  for (const { file, differences } of results) tell(file, differences);
  const passed = results.filter(({ differences }) => differences.length === 0).length;
  console.log(
    results.length > 0 ? `Cases passed: ${passed} of ${results.length}.` : `There are no cases in ${folder}.`,
  );

  if (options.openapi) await checkDocuments(options.openapi, mappings);
  const xsd = options.xsd ?? process.env.WMDA_UPLOAD_XSD_FILE;
  if (!xsd) return;
  const { checkXsd } = await import('../check-xsd.js');
  const { notes, findings } = await checkXsd(xsd, mappings);
  tell(xsd, findings);
  for (const note of notes) console.log(note);
}

async function checkDocuments(files: readonly string[], mappings: Mappings): Promise<void> {
  const { APIS, checkOpenApi } = await import('../openapi/check-openapi.js');
  const unchecked = new Set(APIS.map(({ name }) => name));
  for (const file of files) {
    const { apis, findings } = await checkOpenApi(file, mappings);
    tell(file, findings);
    for (const api of apis) unchecked.delete(api);
  }
  if (unchecked.size > 0)
    console.log(`Not checked, since no document was given for them: ${[...unchecked].join(', ')}.`);
}
