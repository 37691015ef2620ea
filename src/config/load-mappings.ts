import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigError, type Mistake } from './config-error';
import { checkAlertsFrom, checkIdentities } from './identities';
import { readProfiles } from './load-profiles';
import { hubChoices, localSchema, type Mappings, partnerSchema } from './mapping';
import { suggest } from './nearest';
import { readTree, yamlFiles } from './yaml/files';
import { child, entriesOf, merge, mistakeAt, textOf, type Tree } from './yaml/tree';
import { validate } from './yaml/validate';

export { loadProfiles } from './load-profiles';
export { readYaml } from './yaml/files';

function readPartners(folder: string, mistakes: Mistake[]): (Tree | undefined)[] {
  const files = [...yamlFiles(folder, mistakes).values()];
  if (files.length === 0) {
    const remedy = "Add a file such as XB.yaml with the partner's hubCode and ion.";
    mistakes.push({ file: folder, cause: 'There is no partner.', remedy });
  }
  return files.map((file) => readTree(file, partnerSchema, mistakes));
}

function overHubChoices(partner: Tree, local: Tree | undefined): Tree {
  const choices = [...entriesOf(local)].filter(([key]) => key in hubChoices.shape);
  return merge({ place: partner.place, value: new Map(choices) }, partner);
}

function chosenProfile(local: Tree | undefined, known: readonly string[], mistakes: Mistake[]): string {
  const tree = child(local, 'profile');
  const name = localSchema.shape.profile.parse(textOf(tree)).toLowerCase();
  if (local && !known.includes(name)) {
    mistakes.push(mistakeAt(tree ?? local, ['profile'], `There is no profile ${name}.`, suggest(name, known)));
  }
  return name;
}

/** Reads a registry's mapping folder. Throws a `ConfigError` that lists every mistake in every file. */
export function loadMappings(dir: string): Mappings {
  if (!existsSync(dir)) {
    const remedy = 'Set BRIDGE_MAPPINGS_DIR to the folder that holds local.yaml.';
    throw new ConfigError([{ file: dir, cause: 'The mapping folder does not exist.', remedy }]);
  }
  const mistakes: Mistake[] = [];
  const localTree = readTree(yamlFiles(dir, mistakes).get('local') ?? join(dir, 'local.yaml'), localSchema, mistakes);
  const local = localTree && validate(localTree, localSchema, mistakes);

  const partnerFiles = readPartners(join(dir, 'partners'), mistakes);
  const partnerTrees = partnerFiles.filter((tree) => tree !== undefined);
  const partners = partnerTrees.flatMap(
    (tree) => validate(overHubChoices(tree, localTree), partnerSchema, mistakes) ?? [],
  );
  checkIdentities(localTree, partnerTrees, mistakes);
  // An unreadable file may be that very partner's.
  if (partnerTrees.length === partnerFiles.length) checkAlertsFrom(localTree, partnerTrees, mistakes);

  const profiles = readProfiles(join(dir, 'profiles'), mistakes);
  const profile = profiles.get(chosenProfile(localTree, [...profiles.keys()], mistakes));

  if (mistakes.length > 0 || !local || !profile) throw new ConfigError(mistakes);
  const others = [...profiles.values()].flatMap((other) => (other && other !== profile ? other : []));
  return { local: { ...local, profile: profile.name }, partners, profile, profiles: [profile, ...others] };
}
