import { dirname, join, resolve } from 'node:path';
import { loadConfig } from '@shared/codeigniter/ci4';
import { PhpArray, type Value } from '@shared/php/values';
import type { MigrationSet } from '@shared/projects/model';
import { z } from 'zod';
import { defaultGroup } from '../../migrations/execute';
import { at, ConfigReader, entriesOf, readEnvironment, textOf } from './config-reader';
import { readGroup } from './database-group';
import { locator, type Places } from './locate';
import type { Detected } from './model';
import { foldersIn, isFile, isFolder, readText } from './project-files';

type Namespaces = Places['classDirs'];

const Autoload = z.object({
  autoload: z.object({ 'psr-4': z.record(z.string(), z.union([z.string(), z.array(z.string())])) }),
});
const Installed = z.object({ packages: z.array(z.looseObject({ name: z.string() })) });

function readJson(path: string): unknown {
  try {
    return JSON.parse(readText(path));
  } catch {
    return undefined;
  }
}

function namespacesOf(manifest: unknown, dir: string): Namespaces {
  return Object.entries(Autoload.safeParse(manifest).data?.autoload['psr-4'] ?? {}).flatMap(([space, paths]) =>
    [paths].flat().map((path): Namespaces[number] => [space.replace(/\\$/, ''), resolve(dir, path)]),
  );
}

function packageNamespaces(root: string): Namespaces {
  const packages =
    Installed.safeParse(readJson(join(root, 'vendor', 'composer', 'installed.json'))).data?.packages ?? [];
  return packages.flatMap((manifest) => namespacesOf(manifest, join(root, 'vendor', manifest.name)));
}

function setOf([name, dir]: Namespaces[number]): MigrationSet {
  return { name, dir: join(dir, 'Database', 'Migrations'), namespace: `${name}\\Database\\Migrations` };
}

/** A library may keep its migrations in modules one level down, each a namespace of its own. */
function withModules(own: Namespaces): Namespaces {
  return own.flatMap(
    ([space, dir]): Namespaces => [
      [space, dir],
      ...foldersIn(dir).map((name): Namespaces[number] => [`${space}\\${name}`, join(dir, name)]),
    ],
  );
}

/** An application, or a Composer library that ships migrations. */
export async function detectCi4(root: string): Promise<Detected | undefined> {
  const app = join(root, 'app');
  const isApp = isFile(app, 'Config', 'Database.php') || isFolder(app, 'Database', 'Migrations');
  const own = namespacesOf(readJson(join(root, 'composer.json')), root);
  const librarySets = isApp
    ? []
    : withModules(own)
        .map(setOf)
        .filter(({ dir }) => isFolder(dir));
  if (!isApp && librarySets.length === 0) return undefined;

  const environment = readEnvironment(root);
  const stage = environment.get('CI_ENVIRONMENT');
  const places: Places = {
    root,
    classDirs: [['Config', join(app, 'Config')], ['App', app], ...own, ...packageNamespaces(root)],
    helperDirs: [app, join(app, 'Helpers')],
  };
  const reader = new ConfigReader(root, 'ci4', {
    environment,
    locate: locator(places),
    constants: new Map([
      ['ENVIRONMENT', stage ?? 'production'],
      ['APP_NAMESPACE', 'App'],
    ]),
  });
  reader.define({
    ROOTPATH: root,
    APPPATH: app,
    FCPATH: join(root, 'public'),
    WRITEPATH: join(root, 'writable'),
    SYSTEMPATH: join(root, 'system'),
  });
  await reader.include(join(app, 'Config', 'Constants.php'));
  const config = (name: string): Promise<Value | undefined> =>
    reader.attempt(`app/Config/${name}.php`, async () => {
      const type = reader.machine.symbols.findClass(`Config\\${name}`);
      return type?.source && loadConfig(reader.machine, type);
    });

  for (const [space, paths] of entriesOf(at(await config('Autoload'), 'psr4'))) {
    for (const path of (paths instanceof PhpArray ? paths.values() : [paths]).map(textOf)) {
      if (path) places.classDirs.push([space.replace(/\\$/, ''), resolve(root, path)]);
    }
  }
  const found = places.classDirs
    .map(setOf)
    .filter(({ name, dir }) => name !== 'Tests\\Support' && (isFolder(dir) || (isApp && name === 'App')));
  const sets = [...librarySets, ...found].filter(
    (set, index, all) => all.findIndex(({ dir }) => dir === set.dir) === index,
  );
  places.helperDirs.push(...sets.map(({ dir }) => join(dirname(dirname(dir)), 'Helpers')));

  const [database, migrations] = [await config('Database'), await config('Migrations')];
  const hasDatabaseFile = isFile(app, 'Config', 'Database.php');
  const main = textOf(at(database, 'defaultGroup')) || 'default';
  const others = entriesOf(database).filter(
    ([name, value]) =>
      ![main, 'tests'].includes(name) && value instanceof PhpArray && at(value, 'database') !== undefined,
  );
  const first = database
    ? readGroup('ci4', main, at(database, main), stage === 'production')
    : { ...defaultGroup('ci4'), prefix: hasDatabaseFile ? undefined : '' };
  if (at(migrations, 'enabled') === false)
    reader.notes.push('Config\\Migrations has migrations disabled. Tablesmith runs them when you ask.');

  return {
    dir: root,
    kind: 'ci4',
    numbering: 'timestamp',
    timestampFormat: textOf(at(migrations, 'timestampFormat')),
    sets,
    historyTable: textOf(at(migrations, 'table')) || 'migrations',
    usesLockRow: at(migrations, 'lock') === true,
    usualCommand: isFile(root, 'spark') ? `php spark migrate${sets.length > 1 ? ' --all' : ''}` : undefined,
    notes: reader.notes,
    groups: [first, ...others.map(([name, value]) => readGroup('ci4', name, value, stage === 'production'))],
    application: Object.assign(reader.application, {
      defaultGroup: main,
      timeZone: textOf(at(await config('App'), 'appTimezone')) || 'UTC',
      namespaces: [...new Set(places.classDirs.map(([space]) => space))],
    }),
    seedDirs: [...new Set(places.classDirs.map(([, dir]) => join(dir, 'Database', 'Seeds')))].filter(
      (dir) => isFolder(dir) || dir.startsWith(app),
    ),
    configDirs: [root, join(app, 'Config')],
  };
}
