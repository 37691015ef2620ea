// Runs main.ts without a build step, with the compiler that jest uses.
const { execFileSync } = require('node:child_process');
const { transformFileSync } = require('@swc/core');

require.extensions['.ts'] = (loaded, path) => {
  const jsc = {
    target: 'es2023',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  };
  loaded._compile(transformFileSync(path, { jsc, module: { type: 'commonjs' } }).code, path);
};

if (!process.argv.some((word) => word.startsWith('--program'))) {
  execFileSync(process.execPath, [require.resolve('../../scripts/prepare.mjs'), '--build'], { stdio: 'inherit' });
}
require('./main.ts');
