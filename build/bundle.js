// Builds out/: `node build/bundle.js [--if-stale]`.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export const alias = {
  '@shared': join(root, 'shared'),
  '@main': join(root, 'electron'),
  '@renderer': join(root, 'renderer'),
};

const cliDir = join(root, 'out/node/cli');

function filesUnder(folder) {
  return readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
}

function nodeConfigs() {
  const workers = filesUnder('electron').filter((file) => file.endsWith('.worker.ts'));
  const input = {
    main: join(root, 'electron/main.ts'),
    ...Object.fromEntries(workers.map((file) => [basename(file, '.ts'), file])),
  };
  const common = { ssr: true, target: 'node20', outDir: join(root, 'out/node') };
  // One file loads several times faster than a package's many small ones. Those left out look for native addons.
  const ssr = { noExternal: true, external: ['ssh2', 'ws', '@napi-rs/keyring'] };
  const output = { entryFileNames: '[name].js', chunkFileNames: 'chunks/[name]-[hash].js' };
  const preload = {
    input: join(root, 'electron/preload.ts'),
    output: { format: 'cjs', entryFileNames: 'preload.cjs' },
  };
  // CommonJS, which is what Node can load from a code cache.
  const cli = {
    input: join(root, 'electron/hosts/cli/main.ts'),
    // Certificates that mysql2 loads only for a profile that we never name.
    external: ['aws-ssl-profiles'],
    output: {
      format: 'cjs',
      strict: true,
      dynamicImportInCjs: false,
      // ASCII without comments is the quickest to read in.
      minify: { compress: false, mangle: false, codegen: { asciiOnly: true } },
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name]-[hash].cjs',
    },
  };
  return [
    {
      ssr,
      build: {
        ...common,
        emptyOutDir: true,
        license: { fileName: 'licences.md' },
        rolldownOptions: { input, output, external: ['electron'] },
      },
    },
    {
      ssr,
      plugins: [
        {
          name: 'code-cache',
          writeBundle: () => void execFileSync(process.execPath, [join(root, 'build/code-cache.js'), cliDir]),
        },
      ],
      build: { ...common, outDir: cliDir, license: { fileName: 'licences.md' }, rolldownOptions: cli },
    },
    // A sandboxed preload must be one CommonJS file.
    { build: { ...common, emptyOutDir: false, rolldownOptions: { ...preload, external: ['electron'] } } },
  ];
}

async function rendererConfigs() {
  const { default: react } = await import('@vitejs/plugin-react');
  const build = {
    outDir: join(root, 'out/renderer'),
    emptyOutDir: true,
    target: 'es2023',
    reportCompressedSize: false,
    chunkSizeWarningLimit: 5000,
    assetsInlineLimit: 0,
    license: { fileName: 'licences.md' },
  };
  return [{ root: join(root, 'renderer'), base: './', plugins: [react()], worker: { format: 'es' }, build }];
}

/** One file with its types, which needs no other package. */
function libraryConfigs() {
  const [entry, outDir] = [join(root, 'shared/library/index.ts'), join(root, 'out/library')];
  const tsc = [join(root, 'node_modules/typescript/bin/tsc'), '--ignoreConfig', '--noCheck', '--noResolve'];
  const onlyTypes = ['--declaration', '--emitDeclarationOnly', '--outDir', outDir, entry];
  const types = { name: 'types', writeBundle: () => void execFileSync(process.execPath, [...tsc, ...onlyTypes]) };
  const build = { ssr: entry, target: 'node20', outDir, emptyOutDir: true, license: { fileName: 'licences.md' } };
  return [{ ssr: { noExternal: true }, plugins: [types], build }];
}

const TARGETS = {
  library: { sources: ['shared'], configs: libraryConfigs },
  node: { sources: ['shared', 'electron'], configs: nodeConfigs },
  renderer: {
    sources: ['shared', 'renderer', 'docs'],
    files: ['README.md', 'test/README.md'],
    configs: rendererConfigs,
  },
};

function fingerprint({ sources, files = [] }) {
  const named = [...files, 'package.json'].map((file) => join(root, file));
  const hash = createHash('sha256');
  for (const file of [...sources.flatMap(filesUnder), ...named, fileURLToPath(import.meta.url)]) {
    const { size, mtimeMs } = statSync(file);
    hash.update(`${file}:${size}:${mtimeMs}\n`);
  }
  return hash.digest('hex');
}

export async function bundle({ targets = Object.keys(TARGETS), ifStale = false } = {}) {
  for (const name of targets) {
    const stampFile = join(root, 'out', name, '.stamp');
    const stamp = fingerprint(TARGETS[name]);
    if (ifStale && existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) continue;
    // Test runners set this to "test", which would ship React's slow development build.
    const { NODE_ENV } = process.env;
    process.env.NODE_ENV = 'production';
    const { build } = await import('vite');
    for (const config of await TARGETS[name].configs()) {
      await build({ configFile: false, logLevel: 'warn', publicDir: false, root, resolve: { alias }, ...config });
    }
    if (NODE_ENV === undefined) delete process.env.NODE_ENV;
    else process.env.NODE_ENV = NODE_ENV;
    writeFileSync(stampFile, stamp);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundle({ ifStale: process.argv.includes('--if-stale') });
