// Node 20 compiles a program anew at every start. The command line's chunks are compiled once, by the build.
import { createRequire } from 'node:module';

// Importing a built-in module would load everything that it otherwise leaves until needed.
const require = createRequire(import.meta.url);
const { isAscii } = require('node:buffer');
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

/** Another Node finds no cache, and compiles as usual. */
const cachePath = (path) => `${path}.${process.version}-${process.platform}-${process.arch}.cache`;

function compile(path, cachedData) {
  const bytes = readFileSync(path);
  const code = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
  const source = `(function (exports, require, module, __filename, __dirname) {${code}\n})`;
  return new Script(source, { filename: path, cachedData });
}

function readCache(path) {
  try {
    return readFileSync(cachePath(path));
  } catch {
    return undefined;
  }
}

const chunks = new Map();

/** `require` for a built chunk and the chunks that it requires. */
export function loadChunk(path) {
  if (chunks.has(path)) return chunks.get(path).exports;
  const module = { exports: {} };
  chunks.set(path, module);
  const folder = dirname(path);
  const requireInChunk = (name) => (name.startsWith('.') ? loadChunk(join(folder, name)) : require(name));
  try {
    compile(path, readCache(path)).runInThisContext()(module.exports, requireInChunk, module, path, folder);
  } catch (error) {
    chunks.delete(path);
    throw error;
  }
  return module.exports;
}

function writeCodeCaches(folder) {
  const { setFlagsFromString } = require('node:v8');
  for (const name of readdirSync(folder).filter((each) => each.endsWith('.cjs'))) {
    const path = join(folder, name);
    // V8 would leave each function until its first call. It accepts a cache only under the flags that wrote it.
    setFlagsFromString('--no-lazy');
    const script = compile(path);
    setFlagsFromString('--lazy');
    writeFileSync(cachePath(path), script.createCachedData());
  }
}

if (process.argv[1] === import.meta.filename) writeCodeCaches(process.argv[2]);
