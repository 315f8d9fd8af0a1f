import { RAW_SQL_CLASS } from '../forge/connection';
import { Forge } from '../forge/forge';
import { shortName } from '../php/ast';
import { callMethod } from '../php/calls';
import { blankObject, findMethod } from '../php/classes';
import { beyond } from '../php/errors';
import { environmentValue } from '../php/functions/library';
import type { Machine } from '../php/machine';
import { nativeClass } from '../php/native';
import {
  type Arguments,
  hold,
  isAbsent,
  type NativeMethod,
  PhpArray,
  type PhpClass,
  PhpObject,
  type Returned,
  toInt,
  toStr,
  type Value,
} from '../php/values';
import type { Application, FrameworkApi, FrameworkContext } from './application';
import { Builder } from './builder-methods';
import { ci4Services } from './ci4-services';
import { CI4_BUILDER, CI4_DATABASE } from './database-classes';
import { CI4_FORGE } from './forge-classes';
import { modelClass } from './model';
import { CI4_RESULT } from './results';
import { ci4SeederClass } from './seeders';
import { timeClass } from './time';

const ENV_WORDS = new Map<string, Value>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['empty', ''],
]);

/** A config property after `.env` has had its say. Only keys that the class declares can be set. */
function overridden(value: Value, path: string, prefixes: string[], environment: ReadonlyMap<string, string>): Value {
  if (value instanceof PhpArray) {
    return PhpArray.from(
      [...value.entries].map(([key, part]) => [key, overridden(part, `${path}.${key}`, prefixes, environment)]),
    );
  }
  const names = prefixes.flatMap((prefix) => [`${prefix}.${path}`, `${prefix}_${path.replaceAll('.', '_')}`]);
  const given = names.map((name) => environment.get(name)).find((found) => found !== undefined);
  if (given === undefined) return value;
  if (given === 'true' || given === 'false') return given === 'true';
  return typeof value === 'bigint' ? toInt(given) : given;
}

/** Reads a config class of the project, as far as it can be read. */
export async function loadConfig(machine: Machine, type: PhpClass): Promise<PhpObject> {
  return machine.tolerantly(async () => {
    const config = await blankObject(machine, type);
    if (findMethod(type, '__construct')) await callMethod(machine, config, '__construct', []);
    return config;
  });
}

function baseConfig(name: string, machine: Machine): PhpClass {
  const construct: NativeMethod = (_, self) => {
    const prefixes = [shortName(self.type.name).toLowerCase(), self.type.name];
    for (const [key, value] of self.properties)
      self.properties.set(key, hold(overridden(value, key, prefixes, machine.host.environment)));
    return null;
  };
  return { name, methods: new Map([['__construct', construct]]) };
}

const databaseConfigFound = new WeakMap<Application, boolean>();

/** Asked for every file, and the answer takes a look at the disk. */
function hasDatabaseConfig(application: Application): boolean {
  const found = databaseConfigFound.get(application) ?? Boolean(application.locate('class', 'Config\\Database'));
  databaseConfigFound.set(application, found);
  return found;
}

export function ci4Api({ application, machine, connect }: FrameworkContext): FrameworkApi {
  const configs = new Map<PhpClass, PhpObject>();

  function groupNamed(value: Value | undefined): string {
    if (value instanceof PhpArray) throw beyond('a connection made from settings');
    return isAbsent(value) ? application.defaultGroup : toStr(value);
  }

  const database = ([group]: Arguments): PhpObject =>
    new PhpObject(CI4_DATABASE, new Builder(connect(groupNamed(group))));
  const forge = ([group]: Arguments): PhpObject => {
    const given = group instanceof PhpObject && group.inner instanceof Builder ? group.inner.connection : undefined;
    return new PhpObject(CI4_FORGE, new Forge(given ?? connect(groupNamed(group))));
  };

  async function config([given]: Arguments): Promise<Value> {
    const name = toStr(given);
    const short = shortName(name);
    const elsewhere = name === short ? application.namespaces.map((space) => `${space}\\Config\\${short}`) : [name];
    for (const candidate of [`Config\\${short}`, ...elsewhere]) {
      const type = machine.symbols.findClass(candidate);
      if (!type) continue;
      const object = configs.get(type) ?? (await loadConfig(machine, type));
      configs.set(type, object);
      return object;
    }
    throw beyond(`the config class ${name} that is not in the project`);
  }

  function groupOf(migration: PhpObject): string | undefined {
    const group = migration.properties.get('DBGroup');
    return isAbsent(group) ? undefined : toStr(group);
  }

  const migration = nativeClass<unknown>(
    'CodeIgniter\\Database\\Migration',
    {
      __construct: (_, __, self) => {
        self.properties.set('forge', forge([groupOf(self)])).set('db', database([groupOf(self)]));
        return null;
      },
      getDBGroup: (_, __, self) => groupOf(self),
    },
    { db: () => database([]), forge: () => forge([]), DBGroup: () => null },
  );
  const rawSql = nativeClass<unknown>(RAW_SQL_CLASS, {
    __construct: (_, [sql], self) => {
      self.text = toStr(sql);
      return null;
    },
  });
  const seeder = ci4SeederClass({ application, machine, connect }, database, forge);
  const newSeeder = (group: Arguments): PhpObject => {
    const made = new PhpObject(seeder);
    made.properties.set('db', database(group));
    return made;
  };
  const factories = new Map<string, (args: Arguments) => Returned>([
    ['connect', database],
    ['forge', forge],
    ['seeder', newSeeder],
  ]);
  const databaseConfig: PhpClass = {
    ...baseConfig('CodeIgniter\\Database\\Config', machine),
    staticMethods: factories,
  };
  const print = ([text]: Arguments): undefined => void machine.host.print(`${toStr(text)}\n`);
  const time = timeClass(machine);
  const services = ci4Services({ application, machine, connect });
  // A folder of bare migrations has no Config\Database of its own.
  const standIn = hasDatabaseConfig(application) ? [] : [{ name: 'Config\\Database', parent: () => databaseConfig }];

  return {
    functions: {
      ...services.functions,
      config,
      db_connect: database,
      env: ([name, fallback = null]) => {
        const value = environmentValue(toStr(name), machine);
        if (value === undefined) return fallback;
        return ENV_WORDS.has(value.toLowerCase()) ? ENV_WORDS.get(value.toLowerCase()) : value;
      },
      helper: () => null,
      is_cli: () => true,
    },
    named: [
      migration,
      seeder,
      rawSql,
      databaseConfig,
      time,
      modelClass({ application, machine, connect }, database),
      ...services.named,
      ...standIn,
      baseConfig('CodeIgniter\\Config\\BaseConfig', machine),
      { name: 'CodeIgniter\\Config\\AutoloadConfig' },
      {
        name: 'CodeIgniter\\CLI\\CLI',
        staticMethods: new Map<string, (args: Arguments) => Returned>([
          ['color', ([text]) => text],
          ['print', ([text]) => void machine.host.print(toStr(text))],
          ['showprogress', () => null],
          ['write', print],
          ['error', print],
          ['newline', print],
        ]),
      },
    ],
    classes: [CI4_DATABASE, CI4_FORGE, CI4_BUILDER, CI4_RESULT, time, seeder, ...services.classes],
    factories: services.factories,
    driverNames: new Map(Object.entries({ DBDriver: 'MySQLi', getPlatform: 'MySQLi' })),
    lookUps: new Set(['config', 'env', 'getenv', 'function_exists', 'class_exists']),
    warningsAreErrors: true,
    groupOf,
  };
}
