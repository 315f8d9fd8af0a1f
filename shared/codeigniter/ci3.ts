import { Forge } from '../forge/forge';
import { beyond, phpError } from '../php/errors';
import { nativeClass } from '../php/native';
import { type Arguments, isAbsent, type PhpClass, PhpObject, toBool, toStr } from '../php/values';
import type { FrameworkApi, FrameworkContext } from './application';
import { Builder } from './builder-methods';
import { cacheObject } from './cache-and-log';
import { Loaded } from './ci3-loader';
import { CI3_DATABASE, fuelDatabase } from './database-classes';
import { CI3_FORGE, EE_FORGE } from './forge-classes';
import { CI3_RESULT } from './results';
import { sprintSeederClass } from './seeders';

const BASE_CLASSES = ['CI_Migration', 'CI_Model', 'Migration', 'Rougin\\Refinery\\Migration'];
const EE_BASE_CLASSES = [
  'ExpressionEngine\\Service\\Migration\\Migration',
  'EllisLab\\ExpressionEngine\\Service\\Migration\\Migration',
];

const LOOK_UPS = new Set([
  ...['config_item', 'ee', 'get_instance', 'getenv', 'function_exists', 'class_exists'],
  ...['item', 'load', 'config', 'add_package_path', 'database', 'driver'],
]);

/** CodeIgniter 3 and its descendants, where everything hangs off one application object. */
export function ci3Api(context: FrameworkContext): FrameworkApi {
  const { application, connect, machine } = context;
  const isEe = application.framework === 'ee';
  const databaseClass = application.fuel ? fuelDatabase(application.files.read) : CI3_DATABASE;
  const forgeClass = isEe ? EE_FORGE : CI3_FORGE;
  const connection = connect(application.defaultGroup);
  const database = new PhpObject(databaseClass, new Builder(connection));
  const forge = new PhpObject(forgeClass, new Forge(connection));

  const loaded = new Loaded(context);
  const cache = cacheObject(machine, false);
  const config = new PhpObject(
    nativeClass('CI_Config', {
      item: (_, args) => loaded.item(args),
      set_item: (_, args) => loaded.setItem(args),
      load: (_, args) => loaded.loadConfig(args),
    }),
  );
  const loader = new PhpObject(
    nativeClass('CI_Loader', {
      dbforge: (_, [, wanted]) => (toBool(wanted) ? forge : true),
      database: (_, [group, wanted]) => {
        if (toBool(group) && group !== application.defaultGroup) throw beyond(`the database group ${toStr(group)}`);
        return toBool(wanted) ? new PhpObject(databaseClass, new Builder(connection)) : true;
      },
      // Helper functions are found without being loaded.
      helper: () => true,
      config: (_, args) => loaded.loadConfig(args),
      add_package_path: (_, args) => loaded.addPackage(args),
      model: (_, args) => loaded.load('model', args),
      library: (_, args) => loaded.load('library', args),
      driver: (_, [name]) => {
        if (toStr(name).toLowerCase() !== 'cache') throw beyond(`the driver ${toStr(name)}`);
        return true;
      },
    }),
  );
  const members = { db: () => database, dbforge: () => forge, load: () => loader, config: () => config };
  for (const [name, get] of Object.entries({ ...members, cache: () => cache })) loaded.members.set(name, get);
  const instance = new PhpObject({ name: isEe ? 'ExpressionEngine' : 'CI_Controller', properties: loaded.members });
  const base = (name: string): PhpClass => ({
    ...nativeClass(name, { __construct: () => null }),
    ...(!isEe && { properties: loaded.members }),
  });
  const seeders = application.sprint
    ? [sprintSeederClass(context, { ci: () => instance, db: members.db, dbforge: members.dbforge })]
    : [];

  return {
    functions: {
      config_item: (args) => loaded.item(args),
      is_cli: () => true,
      show_error: ([message]) => {
        throw phpError(`It calls show_error: ${toStr(message).slice(0, 500)}`);
      },
      [isEe ? 'ee' : 'get_instance']: ([service]: Arguments) => {
        if (!isAbsent(service) && service !== 'db') throw beyond(`ee('${toStr(service)}')`);
        return isAbsent(service) ? instance : new PhpObject(databaseClass, new Builder(connection));
      },
    },
    named: [...(isEe ? EE_BASE_CLASSES : BASE_CLASSES).map(base), ...seeders],
    classes: [databaseClass, forgeClass, CI3_RESULT, config.type, loader.type, cache.type],
    lookUps: LOOK_UPS,
    factories: new Map((['model', 'library'] as const).map((kind) => [`ci_loader::${kind}`, loaded.factory(kind)])),
    driverNames: new Map(Object.entries({ dbdriver: 'mysqli', platform: 'mysqli' })),
    classOfMember: (name) => (name === 'load' ? loader.type : loaded.classOf(name)),
    warningsAreErrors: false,
    groupOf: () => undefined,
  };
}
