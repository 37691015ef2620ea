import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { settingDeclarations } from '../../src/config/settings';
import { anyField, fieldsOf } from '../../src/emdis/dictionary/lookup';

const SRC = join(__dirname, '../../src');

/** The runbook itself, WMDA's stand-in, and the vocabularies of FML and of the inventory's XML. */
const SKIPPED = /^(monitoring\/runbook|sandbox|emdis\/dictionary|inventory-xml\/diff)\//;

/** Words that look like a code, and belong to FML, the inventory's XML or a library. */
const OTHER_WORDS =
  /^(BLOCK_(BEGIN|END)|(HUB|REG)_(SND|RCV)|TXT_LINE|DNA_[A-C]|RSV_PAT|STAT_END_DATE|(ERR|FST|UND|Z)_\w+)$/;

/** Where any word in capitals is a code: in a failure's constructor, as a `code`, or in a constant of its own name. */
const PLACES = [
  /new \w*(?:Failure|Fault|Flaw|Hold|Refusal|Wait)\(\s*'(?<code>[A-Z][A-Z0-9_]+)'/g,
  /\bcode(?::| =) '(?<code>[A-Z][A-Z0-9_]+)'/g,
  /\bconst (?<code>[A-Z][A-Z0-9_]+) = '\k<code>'/g,
];

/** Anywhere else, as in a table or a helper's arguments, it takes an underscore and no other meaning. */
const ANYWHERE = /['"`](?<code>[A-Z][A-Z0-9]*(?:_[A-Z0-9]+)+)['"`]/g;

const SETTINGS = new Set(settingDeclarations().flatMap(({ variable }) => [variable, `${variable}_FILE`]));

const isOtherWord = (word: string) => OTHER_WORDS.test(word) || SETTINGS.has(word) || anyField(word) || fieldsOf(word);

export function codesIn(source: string): string[] {
  const text = source.replace(/^\s*(\/\/|\/?\*).*$/gm, '');
  const matches = (pattern: RegExp) => [...text.matchAll(pattern)].map(({ groups }) => groups!.code!);
  return [...new Set([...PLACES.flatMap(matches), ...matches(ANYWHERE).filter((word) => !isOtherWord(word))])];
}

/** Each code, with a file that has it. */
export function codesInSource(): Map<string, string> {
  const files = readdirSync(SRC, { recursive: true, encoding: 'utf8' });
  return new Map(
    files
      .filter((file) => file.endsWith('.ts') && !SKIPPED.test(file))
      .flatMap((file) => codesIn(readFileSync(join(SRC, file), 'utf8')).map((code) => [code, file] as const)),
  );
}
