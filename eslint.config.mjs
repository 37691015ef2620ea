import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** A folder of `src` may import only from the rows below its own. */
const LAYERS = [
  ['cli'],
  ['operations', 'sandbox'],
  ['relay'],
  ['hub', 'wmda', 'store'],
  ['translation'],
  ['emdis', 'match-connect', 'inventory', 'config'],
  ['common'],
];
const PURE = ['translation', 'emdis', 'match-connect', 'inventory', 'config', 'common'];
const OUTSIDE_WORLD = '^(@nestjs/.*|typeorm|pg|undici|fastify|node:(https?|net|tls|dgram|child_process))$';

function importRules(folder, row) {
  const barred = LAYERS.slice(0, row + 1).flat();
  // The sandbox checks the translation, so it may not borrow from it.
  if (folder === 'sandbox') barred.push('relay', 'hub', 'wmda', 'store', 'translation', 'match-connect', 'emdis');
  const patterns = [
    {
      regex: `^(\\.\\./)+(${barred.filter((other) => other !== folder).join('|')})(/|$)`,
      message: `src/${folder} imports only from the layers below it.`,
    },
  ];
  if (PURE.includes(folder)) patterns.push({ regex: OUTSIDE_WORLD, message: 'No Nest, SQL or network here.' });
  if (folder === 'translation') patterns.push({ regex: '^node:fs', message: 'Translation is pure.' });
  return { files: [`src/${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  { ignores: ['dist', 'coverage', '.data'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }] } },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  LAYERS.flatMap((folders, row) => folders.map((folder) => importRules(folder, row))),
  { files: ['test/**/*.ts'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  { files: ['**/*.mjs'], languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } } },
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs', globals: { process: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
);
