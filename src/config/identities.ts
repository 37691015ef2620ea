import type { Mistake } from './config-error';
import { suggest } from './nearest';
import { child, itemsOf, mistakeAt, textOf, type Tree } from './yaml/tree';

// These checks read trees, so that they also run on a file that has another mistake.

const IDENTIFIERS = [
  { name: 'hub code', keys: ['hubCode'] },
  { name: 'ION', keys: ['ion', 'otherIons'] },
];

/** Messages are routed by hub code and by ION, so each may name one registry only. */
export function checkIdentities(local: Tree | undefined, partners: readonly Tree[], mistakes: Mistake[]): void {
  for (const { name, keys } of IDENTIFIERS) {
    const claims = [local, ...partners].flatMap((registry) =>
      keys.flatMap((key) => {
        const tree = child(registry, key);
        return [tree, ...itemsOf(tree)].map((claim) => ({ registry, key, claim }));
      }),
    );
    const owners = new Map<string, { registry?: Tree; claim: Tree }>();
    for (const { registry, key, claim } of claims) {
      const id = textOf(claim)?.toUpperCase();
      if (!claim || !id) continue;
      const owner = owners.get(id);
      if (!owner) owners.set(id, { registry, claim });
      else {
        const { file, line } = owner.claim.place;
        const whose = owner.registry === local ? "this registry's own" : 'already taken';
        const remedy = `Write each ${name} once, in the file of the registry that has it.`;
        mistakes.push(mistakeAt(claim, [key], `The ${name} ${id} is ${whose}, in ${file}:${line}.`, remedy));
      }
    }
  }
}

export function checkAlertsFrom(local: Tree | undefined, partners: readonly Tree[], mistakes: Mistake[]): void {
  const tree = child(local, 'alertsFrom');
  const code = textOf(tree)?.toUpperCase();
  const codes = partners.flatMap((partner) => textOf(child(partner, 'hubCode'))?.toUpperCase() ?? []);
  if (!tree || !code || codes.length === 0 || codes.includes(code)) return;
  mistakes.push(mistakeAt(tree, ['alertsFrom'], `No partner has the hub code ${code}.`, suggest(code, codes)));
}
