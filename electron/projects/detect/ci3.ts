import { basename, dirname, join, resolve } from 'node:path';
import { AppError } from '@shared/base/error';
import { fromText } from '@shared/php/bytes';
import { PhpArray, type Value } from '@shared/php/values';
import type { MigrationSet, ProjectKind } from '@shared/projects/model';
import { at, ConfigReader, entriesOf, readEnvironment, textOf } from './config-reader';
import { readGroup } from './database-group';
import { locator } from './locate';
import type { Detected } from './model';
import { foldersIn, isFile, isFolder, namesIn, readText } from './project-files';

const COMMANDS: Partial<Record<ProjectKind, string>> = {
  refinery: 'vendor/bin/refinery migrate',
  sprint: 'php sprint database migrate',
  fuel: 'php index.php fuel/migrate/latest',
};

function isApplication(dir: string): boolean {
  return ['config', 'database', 'migration'].some((name) => isFile(dir, 'config', `${name}.php`));
}

async function refineryPath(root: string): Promise<string | undefined> {
  if (!isFile(root, 'refinery.yml')) return undefined;
  const { parse } = await import('yaml');
  try {
    const path: unknown = parse(
      readText(join(root, 'refinery.yml')).replaceAll('%%CURRENT_DIRECTORY%%', '.'),
    )?.app_path;
    return resolve(root, typeof path === 'string' ? path : '.');
  } catch (error) {
    throw new AppError('bad-project', `refinery.yml is not valid YAML. ${(error as Error).message.split('\n')[0]}`, {
      hint: 'Correct it, or remove it.',
    });
  }
}

/** The front controller may rename the application's folder. */
function namedInIndex(root: string): string[] {
  const name =
    isFile(root, 'index.php') &&
    /^\s*\$application_folder\s*=\s*['"]([^'"$]+)['"]\s*;/m.exec(readText(join(root, 'index.php')))?.[1];
  return name ? [resolve(root, name)] : [];
}

function zoneInIndex(root: string): string {
  const index = isFile(root, 'index.php') ? readText(join(root, 'index.php')) : '';
  return /^(?:<\?php)?[ \t]*date_default_timezone_set\(\s*['"]([\w/+-]+)['"]\s*\)/m.exec(index)?.[1] ?? 'UTC';
}

function kindOf(root: string, app: string, config: Value | undefined, usesRefinery: boolean): ProjectKind {
  if (isFolder(root, 'bonfire', 'migrations') || isFolder(root, 'bonfire', 'modules')) return 'bonfire';
  if (at(config, 'migration_paths') !== undefined) return 'sprint';
  if (basename(dirname(app)) === 'fuel') return 'fuel';
  return usesRefinery || isFile(root, 'vendor', 'bin', 'refinery') ? 'refinery' : 'ci3';
}

function modulesIn(location: string, name: (module: string) => string): MigrationSet[] {
  return foldersIn(location)
    .map((module) => ({ name: name(module), dir: join(location, module, 'migrations') }))
    .filter(({ dir }) => isFolder(dir));
}

function moduleSets(
  root: string,
  app: string,
  config: Value | undefined,
  name: (module: string) => string,
): MigrationSet[] {
  const listed = entriesOf(at(config, 'modules_locations')).map(([key, value]) =>
    /^\d+$/.test(key) ? textOf(value) : key,
  );
  const locations = new Set([join(app, 'modules'), ...listed.flatMap((path) => (path ? [resolve(root, path)] : []))]);
  return [...locations].flatMap((location) => modulesIn(location, name));
}

function setsOf(kind: ProjectKind, root: string, app: string, config: Value | undefined): MigrationSet[] {
  if (kind === 'bonfire') {
    const own = [
      { name: 'app_', dir: join(app, 'db', 'migrations') },
      { name: 'core', dir: join(root, 'bonfire', 'migrations') },
    ];
    return [...own, ...moduleSets(root, app, config, (module) => `${module}_`)];
  }
  if (kind === 'sprint') {
    const groups = entriesOf(at(config, 'migration_paths')).flatMap(([name, path]) =>
      textOf(path) ? [{ name, dir: resolve(root, textOf(path) ?? '') }] : [],
    );
    const own = groups.length > 0 ? groups : [{ name: 'app', dir: join(app, 'database', 'migrations') }];
    return [...own, ...moduleSets(root, app, config, (module) => `mod:${module.toLowerCase()}`)];
  }
  const configured = textOf(at(config, 'migration_path'));
  const usual = [join(app, 'migrations'), join(app, 'database', 'migrations')];
  const dir = configured
    ? resolve(root, configured)
    : (usual.find((each) => isFolder(each)) ?? join(app, 'migrations'));
  const modules = kind === 'fuel' ? modulesIn(join(dirname(app), 'modules'), (module) => module) : [];
  return [{ name: 'app', dir }, ...modules.filter(({ name }) => name !== 'app')];
}

/** Sprint's `auto_migrate`, as far as it names sets that exist. */
function autoMigratedOf(sets: MigrationSet[], config: Value | undefined): string[] | undefined {
  const listed = entriesOf(at(config, 'auto_migrate')).map(([, name]) => textOf(name)?.toLowerCase());
  const names = listed.flatMap((wanted) => sets.find(({ name }) => name.toLowerCase() === wanted)?.name ?? []);
  return names.length > 0 ? [...new Set(names)] : undefined;
}

/** The config is only a hint: where no file is numbered as it says, the files decide. */
export function numberingOf(
  sets: MigrationSet[],
  configured: string | undefined,
  notes: string[],
): Detected['numbering'] {
  const names = sets.flatMap(({ dir }) => namesIn(dir));
  const has = {
    sequential: names.some((name) => /^\d{3}_\w+\.php$/.test(name)),
    timestamp: names.some((name) => /^\d{14}_\w+\.php$/.test(name)),
  };
  const [said, other] =
    configured === 'timestamp' ? (['timestamp', 'sequential'] as const) : (['sequential', 'timestamp'] as const);
  if (has[said] || !has[other]) return said;
  if (configured)
    notes.push(
      `The config says that numbers are ${said}, but the files are ${other}. The framework will not see them until migration_type is corrected.`,
    );
  return other;
}

/** A fresh checkout often has only the template that installing copies. */
function mainConfigName(configDirs: string[], notes: string[]): string {
  const found = ['config', 'config.sample', 'config.example'].find((name) =>
    configDirs.some((dir) => isFile(dir, `${name}.php`)),
  );
  if (found && found !== 'config')
    notes.push(`There is no config/config.php, so config items are taken from ${found}.php.`);
  return found ?? 'config';
}

/** CodeIgniter 3, and Sprint, Bonfire, Refinery and FUEL, which are built on it. */
export async function detectCi3(root: string): Promise<Detected | undefined> {
  const refinery = await refineryPath(root);
  const base = refinery ?? root;
  const app = [...namedInIndex(base), join(base, 'application'), join(base, 'fuel', 'application'), base].find(
    (dir) => isApplication(dir) || (basename(dir) === 'application' && isFolder(dir, 'migrations')),
  );
  if (!app) return undefined;

  const environment = readEnvironment(root, app);
  const stage = environment.get('CI_ENV') ?? 'development';
  const classDirs = ['models', 'libraries', 'core', 'migrations', 'config'].map((name): [string, string] => [
    '',
    join(app, name),
  ]);
  const seedDir = join(app, 'database', 'seeds');
  classDirs.unshift(['', seedDir]);
  const locate = locator({ root, classDirs, helperDirs: [join(app, 'helpers')] });
  const reader = new ConfigReader(root, 'ci3', {
    environment,
    locate,
    timeZone: zoneInIndex(base),
    constants: new Map([['ENVIRONMENT', stage]]),
  });
  reader.define({
    APPPATH: app,
    FCPATH: root,
    BASEPATH: join(root, 'system'),
    VIEWPATH: join(app, 'views'),
    BFPATH: join(root, 'bonfire'),
    MYTHPATH: join(root, 'myth'),
    ...(basename(dirname(app)) === 'fuel' && { MODULES_PATH: join(dirname(app), 'modules') }),
  });
  const configDirs = [join(app, 'config'), join(app, 'config', basename(stage))];
  const load = (name: string): Promise<unknown> => reader.include(...configDirs.map((dir) => join(dir, `${name}.php`)));
  const mainConfig = mainConfigName(configDirs, reader.notes);
  for (const name of ['constants', mainConfig, 'autoload']) await load(name);
  for (const [, name] of entriesOf(at(reader.variable('autoload'), 'config')))
    await load(basename(textOf(name) ?? '', '.php'));
  for (const name of ['application', 'migration', 'database']) await load(name);

  const config = reader.variable('config');
  const autoloaded = at(reader.variable('autoload'), 'model');
  const kind = kindOf(root, app, config, refinery !== undefined);
  const sets = setsOf(kind, root, app, config);
  const group = textOf(reader.variable('active_group')) || 'default';
  const settings = at(reader.variable('db'), group);
  const main = readGroup('ci3', group, settings, stage === 'production');
  if (settings === undefined) {
    const hasFile = configDirs.some((dir) => isFile(dir, 'database.php'));
    if (hasFile) main.prefix = undefined;
    else
      reader.notes.push(
        "There is no config/database.php, so no prefix is used and the character set is the framework's default.",
      );
  }

  return {
    dir: root,
    kind,
    numbering:
      kind === 'bonfire' ? 'sequential' : numberingOf(sets, textOf(at(config, 'migration_type')), reader.notes),
    sets,
    historyTable: kind === 'bonfire' ? 'schema_version' : textOf(at(config, 'migration_table')) || 'migrations',
    configuredVersion: kind === 'bonfire' ? undefined : textOf(at(config, 'migration_version')) || '0',
    usualCommand: COMMANDS[kind],
    ...(kind === 'sprint' && { autoMigrated: autoMigratedOf(sets, config), seedDirs: [seedDir] }),
    versionFile: kind === 'refinery' ? join(app, 'config', 'migration.php') : undefined,
    notes: reader.notes,
    groups: [main],
    application: Object.assign(reader.application, {
      fuel: kind === 'fuel',
      sprint: kind === 'sprint',
      defaultGroup: group,
      autoloadedModels: autoloaded instanceof PhpArray ? autoloaded : undefined,
      configItems: new Map(entriesOf(config).map(([name, value]) => [fromText(name), value])),
    }),
    configDirs: [root, ...configDirs],
  };
}
