import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { listPackage } from '@electron/asar';
import { packageRoot } from '@main/core/paths';
import { expect, test } from 'vitest';
import { isolatedEnvironment } from '../../support/cli';
import { tempDir } from '../../support/temp';

const run = promisify(execFile);
const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'));
const FUSE_MARK = 'dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX';

/** The packages that the built main process imports by name. */
function importedPackages() {
  const folder = join(packageRoot, 'out/node');
  const sources = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.js'));
  const imports = sources.flatMap((name) => [
    ...readFileSync(join(folder, name), 'utf8').matchAll(
      /(?:^import (?:[^"\n]* from )?|\bimport\()"((?:@[\w-]+\/)?[\w-]+)[/"]/gm,
    ),
  ]);
  return [...new Set(imports.map((match) => match[1]!))].filter(
    (name) => name !== 'electron' && !builtinModules.includes(name),
  );
}

/** Leaves the package's files in `package`. */
async function unpackInto(folder: string) {
  await run('npm', ['pack', '--ignore-scripts', '--pack-destination', folder], { cwd: packageRoot });
  await run('tar', ['-xzf', readdirSync(folder)[0]!], { cwd: folder });
}

test("the library's page runs from the package alone, with types, and starts nothing", async () => {
  using dir = tempDir();
  await unpackInto(dir.path);
  mkdirSync(dir.join('node_modules'));
  renameSync(dir.join('package'), dir.join('node_modules/tablesmith'));
  const page = readFileSync(join(packageRoot, 'docs/library.md'), 'utf8');
  const [example, printed] = [...page.matchAll(/^```\w+\n(.*?)^```/gms)].map(([, block]) => block);
  writeFileSync(dir.join('example.mts'), `${example}\n// @ts-expect-error\nconst wrong = () => parseSchema(1);\n`);
  const options = { cwd: dir.path, env: isolatedEnvironment(dir.join('home'), { TZ: 'UTC' }) };

  await run(join(packageRoot, 'node_modules/.bin/tsc'), ['--strict', '--module', 'nodenext', 'example.mts'], options);
  expect((await run(process.execPath, ['example.mjs'], options)).stdout).toBe(printed);
  expect(existsSync(dir.join('home'))).toBe(false);
  expect(readFileSync(dir.join('node_modules/tablesmith/out/library/index.js'), 'utf8')).not.toMatch(/^import /m);

  const mistake = `import * as all from 'tablesmith'; console.log(Object.keys(all).join());
    try { all.diffSchemas(all.parseSchema(''), all.parseSchema('')); } catch (error) { console.log(error.message); }`;
  expect((await run(process.execPath, ['--input-type=module', '-e', mistake], options)).stdout).toMatch(
    /^changesToSql,diffSchemas,parseSchema,writeMigration\nExpected the `schema` of two results/,
  );
});

test('the npm package, with only its declared dependencies, generates a migration', async () => {
  using dir = tempDir();
  await unpackInto(dir.path);
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(dir.join('node_modules', name)), { recursive: true });
    symlinkSync(join(packageRoot, 'node_modules', name), dir.join('node_modules', name));
  }
  expect(importedPackages().filter((name) => !(name in manifest.dependencies))).toEqual([]);
  expect(existsSync(dir.join('package/out/renderer/index.html'))).toBe(true);
  expect(readdirSync(dir.join('package/out/renderer/assets')).join()).toMatch(/walkthrough-[\w-]+\.png/);
  expect(existsSync(dir.join('package/docs/walkthrough.md'))).toBe(true);

  const args = [
    'generate',
    '--to',
    'package/build/sample/schema.sql',
    '--format',
    'ci4',
    '--name',
    'sample',
    '--out',
    'made',
  ];
  await run(dir.join('package', manifest.bin.tablesmith), args, {
    cwd: dir.path,
    env: isolatedEnvironment(dir.join('home')),
  });
  expect(readFileSync(dir.join('made', readdirSync(dir.join('made'))[0]!), 'utf8')).toContain(
    "createTable('order_items'",
  );
});

test.runIf(process.platform === 'linux')(
  'the desktop package holds what the app loads and no more, with its fuses set',
  async () => {
    using dir = tempDir();
    // In place of Electron: a file with the strip of fuses that the real binary has, all of them on.
    mkdirSync(dir.join('electron/resources'), { recursive: true });
    writeFileSync(dir.join('electron/electron'), `${FUSE_MARK}\x01\x09111111111`, { mode: 0o755 });
    const options = [`-c.electronDist=${dir.join('electron')}`, `-c.directories.output=${dir.join('dist')}`];
    const builder = join(packageRoot, 'node_modules/.bin/electron-builder');
    await run(builder, ['--dir', '--config', 'build/electron-builder.yml', ...options], { cwd: packageRoot });

    const app = dir.join('dist', readdirSync(dir.join('dist')).find((name) => name.endsWith('unpacked'))!);
    const [runAsNode, , nodeOptions, inspect, integrity, onlyAsar] = readFileSync(
      join(app, 'tablesmith-desktop'),
      'latin1',
    ).slice(FUSE_MARK.length + 2);
    expect({ runAsNode, nodeOptions, inspect, integrity, onlyAsar }).toEqual({
      runAsNode: '0',
      nodeOptions: '0',
      inspect: '0',
      integrity: '1',
      onlyAsar: '1',
    });

    const files = listPackage(join(app, 'resources/app.asar'), { isPack: false });
    const onlyForNode = ['ws'];
    const needed = importedPackages().filter((name) => !onlyForNode.includes(name));
    const wanted = [
      '/out/node/main.js',
      '/out/node/preload.cjs',
      '/out/renderer/index.html',
      ...needed.map((name) => `/node_modules/${name}/package.json`),
    ];
    expect(files.join()).toMatch(/\/out\/renderer\/assets\/walkthrough-[\w-]+\.png/);
    expect(wanted.filter((file) => !files.includes(file))).toEqual([]);
    expect(files.filter((file) => file.lastIndexOf('/') === 0).sort()).toEqual([
      '/LICENSE',
      '/build',
      '/node_modules',
      '/out',
      '/package.json',
    ]);
    const unwanted = [...Object.keys(manifest.devDependencies), ...onlyForNode].map((name) => `/node_modules/${name}`);
    expect(
      files.filter(
        (file) =>
          unwanted.includes(file) ||
          /(?<!\/keyring\.[\w-]+)\.node$|\.(map|[cm]?tsx?)$|^\/out\/(bench|node\/cli)|^\/build\/(?!sample)/.test(file),
      ),
    ).toEqual([]);
    const keyring = files.find((file) => /\/keyring\.[\w-]+\.node$/.test(file));
    expect(existsSync(join(app, 'resources/app.asar.unpacked', keyring!))).toBe(true);
    expect(existsSync(join(app, 'resources/app.asar.unpacked/build/sample/schema.sql'))).toBe(true);
  },
);
