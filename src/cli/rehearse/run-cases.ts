import { dirname, isAbsolute, join } from 'node:path';
import { Failure } from '../../common/failure';
import { ConfigError, describeMistake, type Mistake } from '../../config/config-error';
import type { Mappings } from '../../config/mapping';
import { yamlFiles } from '../../config/yaml/files';
import { type Case, readCase } from './case-file';
import { converse } from './conversation';
import { compareOutputs, compareStops } from './expectations';
import { type Input, readInput } from './input';
import { typeNamed } from './type-names';

export interface CaseResult {
  file: string;
  differences: string[];
}

function differencesOf(caseFile: string, mappings: Mappings): string[] {
  const { date, given, expect, stops } = readCase(caseFile);
  const beside = (file: string): string => (isAbsolute(file) ? file : join(dirname(caseFile), file));

  function inputOf({ file, text = '', type: name, partner }: Case['given'][number], at: number): Input {
    const options = { type: typeNamed(name, mappings.profiles), partner: partner?.toUpperCase() };
    if (name && !options.type) throw new Failure('TYPE_UNKNOWN', `given.${at}.type: No profile has this type.`);
    if (partner && !mappings.partners.some(({ hubCode }) => hubCode === options.partner)) {
      throw new Failure('PARTNER_UNKNOWN', `given.${at}.partner: No partner has this hub code.`);
    }
    return file ? readInput(beside(file), options) : { file: `given.${at}.text`, bytes: Buffer.from(text), ...options };
  }

  const reports = converse(given.map(inputOf), mappings, new Date(`${date}T12:00:00Z`));
  const expected = expect.map((one) => ({ ...one, file: one.file ? readInput(beside(one.file)) : undefined }));
  const outputs = reports.flatMap((report) => report.outputs);
  return [...compareStops(stops, reports), ...compareOutputs(expected, outputs, mappings)];
}

/** A case that cannot be read fails, and stops no other. */
function runCase(file: string, mappings: Mappings): CaseResult {
  try {
    return { file, differences: differencesOf(file, mappings) };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { file, differences: error instanceof ConfigError ? error.mistakes.map(describeMistake) : [error.cause] };
  }
}

/** Runs each YAML file in the folder as a conversation of its own. */
export function runCases(folder: string, mappings: Mappings): CaseResult[] {
  const mistakes: Mistake[] = [];
  const files = [...yamlFiles(folder, mistakes).values()];
  if (mistakes.length > 0) throw new ConfigError(mistakes);
  return files.map((file) => runCase(file, mappings));
}
