import { join } from 'node:path';
import { checkOneToOne, checkTableNames, checkTablesPresent } from './code-tables';
import { ConfigError, type Mistake } from './config-error';
import { suggest } from './nearest';
import { type Profile, profileSchema } from './profile';
import { readTree, yamlFiles } from './yaml/files';
import { child, entriesOf, merge, mistakeAt, type Path, textOf, type Tree } from './yaml/tree';
import { validate } from './yaml/validate';

const BUILT_IN = join(__dirname, '..', '..', 'mappings', 'profiles');
const REMOVABLE = ['wrapper', 'send', 'sendCord'];

/** A profile's files: the built-in one, the registry's, or both in that order. An unreadable one is `undefined`. */
type Sources = Map<string, (Tree | undefined)[]>;

function takesOut([section, , key, ...deeper]: Path): boolean {
  if (key === undefined || deeper.length > 0) return false;
  return section === 'codes' || (section === 'messages' && REMOVABLE.includes(String(key)));
}

function addFolder(folder: string, to: Sources, mistakes: Mistake[]): Sources {
  const sources = new Map(to);
  for (const [name, file] of yamlFiles(folder, mistakes)) {
    sources.set(name, [...(to.get(name) ?? []), readTree(file, profileSchema, mistakes)]);
  }
  return sources;
}

/** Every file that makes up a profile, from its furthest ancestor on; nothing if the chain is broken. */
function layersOf(name: string, sources: Sources, mistakes: Mistake[], heirs: string[] = []): Tree[] | undefined {
  const own = sources.get(name) ?? [];
  if (!own.every((tree) => tree !== undefined)) return undefined;
  const link = own
    .map((tree) => child(tree, 'extends'))
    // Over a built-in profile, `extends` with the file's own name only says what happens anyway.
    .findLast((tree, at) => textOf(tree) && !(at > 0 && textOf(tree)?.toLowerCase() === name));
  const parent = textOf(link)?.toLowerCase();
  if (!link || !parent) return own;
  const chain = [...heirs, name];
  if (!sources.has(parent)) {
    mistakes.push(mistakeAt(link, ['extends'], `There is no profile ${parent}.`, suggest(parent, [...sources.keys()])));
  } else if (chain.includes(parent)) {
    const circle = [name, ...chain.slice(chain.indexOf(parent))].join(' extends ');
    mistakes.push(mistakeAt(link, ['extends'], `${circle}: that is a circle.`, 'Extend a profile outside it.'));
  } else {
    const inherited = layersOf(parent, sources, mistakes, chain);
    return inherited && [...inherited, ...own];
  }
  return undefined;
}

function tableNames(trees: readonly (Tree | undefined)[]): string[] {
  return [...new Set(trees.flatMap((tree) => [...entriesOf(child(tree, 'codes')).keys()]))];
}

/** Every profile by name; one that has mistakes is `undefined`. */
export function readProfiles(folder: string | undefined, mistakes: Mistake[]): Map<string, Profile | undefined> {
  const builtIn = addFolder(BUILT_IN, new Map(), mistakes);
  const sources = folder ? addFolder(folder, builtIn, mistakes) : builtIn;
  const builtInTrees = [...builtIn.values()].flat();
  const knownTables = tableNames(builtInTrees);
  const neededTables = tableNames(builtInTrees.filter((tree) => !child(tree, 'extends')));

  function resolve(name: string): Profile | undefined {
    const layers = layersOf(name, sources, mistakes);
    if (!layers) return undefined;
    const merged = layers.reduce((under, over) => merge(under, over, takesOut));
    const files = layers.map((tree) => tree.place.file);
    checkTableNames(merged, knownTables, mistakes);
    checkTablesPresent(merged, neededTables, mistakes);
    checkOneToOne(merged, files, mistakes);
    const profile = validate(merged, profileSchema, mistakes);
    return profile && { ...profile, name };
  }

  return new Map([...sources.keys()].sort().map((name) => [name, resolve(name)]));
}

/** The built-in profiles alone, in order of name. */
export function loadProfiles(): Profile[] {
  const mistakes: Mistake[] = [];
  const profiles = [...readProfiles(undefined, mistakes).values()];
  if (mistakes.length > 0) throw new ConfigError(mistakes);
  return profiles.filter((profile) => profile !== undefined);
}
