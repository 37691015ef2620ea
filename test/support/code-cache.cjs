// Preloaded into the commands that the tests start. Half of such a start goes to finding and compiling 1,600 modules,
// so the first process to end leaves the paths and V8's code for the later ones.
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const Module = require('node:module');
const { dirname, join } = require('node:path');
const { deserialize, serialize } = require('node:v8');
const { Script } = require('node:vm');

/** Outside a comment. A cached script cannot make such a call. */
const DYNAMIC_IMPORT = /^(?!\s*(\*|\/[*/])).*\bimport\(/m;

function rememberPaths(paths) {
  const resolve = Module._resolveFilename;
  Module._resolveFilename = function (request, parent, isMain, options) {
    if (options || !parent?.path) return resolve.call(this, request, parent, isMain, options);
    const key = `${parent.path}\0${request}`;
    if (!paths.has(key)) paths.set(key, resolve.call(this, request, parent, isMain));
    return paths.get(key);
  };
}

function requireOf(module) {
  const resolve = (request, options) => Module._resolveFilename(request, module, false, options);
  const { main, cache, extensions } = require;
  return Object.assign((request) => module.require(request), { resolve, main, cache, extensions });
}

/** Gives nothing for what only Node's own loader can run. */
function scriptOf(source, options) {
  if (!options.cachedData && source.includes('import(') && DYNAMIC_IMPORT.test(source)) return undefined;
  try {
    return new Script(Module.wrap(source), options);
  } catch {
    return undefined;
  }
}

/** Gives the scripts that had to be compiled, a map that fills as they are. */
function reuseCode(code) {
  const compiled = new Map();
  const compile = Module.prototype._compile;
  Module.prototype._compile = function (source, filename, format) {
    // V8 checks only the length of the source, and `dist` may be built again during a run.
    const key = filename.includes('node_modules') ? filename : source;
    const script = format !== 'module' && scriptOf(source, { filename, cachedData: code.get(key) });
    if (!script) return compile.call(this, source, filename, format);
    if (!code.has(key)) compiled.set(key, script);
    const { exports } = this;
    return script.runInThisContext().call(exports, exports, requireOf(this), this, filename, dirname(filename));
  };
  return compiled;
}

function cacheIn(file) {
  const kept = existsSync(file) ? deserialize(readFileSync(file)) : { paths: new Map(), code: new Map() };
  rememberPaths(kept.paths);
  const compiled = reuseCode(kept.code);
  // By now the code includes the functions that V8 compiles only when they are first called.
  process.on('exit', () => {
    if (compiled.size === 0) return;
    for (const [key, script] of compiled) kept.code.set(key, script.createCachedData());
    writeFileSync(`${file}.${process.pid}`, serialize(kept));
    renameSync(`${file}.${process.pid}`, file);
  });
}

const folder = process.env.BRIDGE_TEST_CODE_CACHE;
// Worker threads inherit the preload.
if (folder && require('node:worker_threads').isMainThread) {
  // Node 22 has a cache of its own. Code fits only the V8 flags that it was made under, and `serve` changes one.
  if (Module.enableCompileCache) Module.enableCompileCache(folder);
  else cacheIn(join(folder, process.argv[2] === 'serve' ? 'serve.code' : 'other.code'));
}

// As from Node 21 on. Without it pg loads all of `fetch`, only to learn where it runs.
globalThis.navigator ??= { userAgent: 'Node.js' };
