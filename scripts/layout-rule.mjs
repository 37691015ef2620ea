import { dirname, relative, resolve, sep } from 'node:path';

/**
 * The folders of `src`, row by row. A folder imports only from the rows below it, and from the folders to its right
 * in its own row. That is one order for all of them, so they cannot form a circle.
 */
const ROWS = [
  ['cli', 'app'],
  ['console', 'api', 'monitoring', 'sandbox'],
  ['repairs', 'data-protection'],
  ['import', 'upload', 'match-lists', 'ecs-mail'],
  ['hub', 'wmda'],
  ['journal'],
  ['runtime', 'database'],
  ['translation'],
  ['inventory-xml', 'match-connect', 'config', 'emdis', 'common'],
];

const ORDER = ROWS.flat();
const SRC = resolve(import.meta.dirname, '../src');

/** The sandbox checks the gateway, so the two share nothing that knows a message. */
const SANDBOX_MAY_IMPORT = ['common'];

const folderOf = (path) => relative(SRC, path).split(sep)[0];

/** Why the one folder may not import from the other, if it may not. */
function objection(from, to) {
  const unknown = [from, to].find((folder) => !ORDER.includes(folder));
  if (unknown) return `src/${unknown} has no place in scripts/layout-rule.mjs.`;
  if (from === to) return undefined;
  if (from === 'sandbox' && !SANDBOX_MAY_IMPORT.includes(to)) return `The sandbox shares no code with src/${to}.`;
  if (to === 'sandbox' && from !== 'cli') return 'Only a command may start the sandbox.';
  if (ORDER.indexOf(to) > ORDER.indexOf(from)) return undefined;
  return ROWS.some((row) => row.includes(from) && row.includes(to))
    ? `src/${to} comes before src/${from} in their row, so this import could close a circle.`
    : `src/${from} imports only from its own row and those below, and src/${to} is above it.`;
}

/** An ESLint rule. It resolves each path, as `api/hub` is not `hub`, and also sees types and `import()`. */
export const layoutRule = {
  create(context) {
    function check({ source }) {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const message = objection(folderOf(context.filename), folderOf(resolve(dirname(context.filename), source.value)));
      if (message) context.report({ node: source, message });
    }
    return { 'ImportDeclaration, ImportExpression, TSImportType, ExportAllDeclaration, ExportNamedDeclaration': check };
  },
};
