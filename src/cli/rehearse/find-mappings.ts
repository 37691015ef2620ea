import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

const EXAMPLE = resolve(__dirname, '../../../mappings');

/** The mapping folder for a tool. Falling back on the example is said on stderr, which scripts do not parse. */
export function findMappings(given: string | undefined): string {
  const chosen = given ?? process.env.BRIDGE_MAPPINGS_DIR?.trim();
  if (chosen) return chosen;
  if (existsSync('mappings')) return 'mappings';
  console.error(`Using the example mappings in ${EXAMPLE}. Give your own with --mappings or BRIDGE_MAPPINGS_DIR.`);
  return EXAMPLE;
}
