import { Forge } from '../forge/forge';
import { beyond, phpError } from '../php/errors';
import { nativeClass } from '../php/native';
import {
  type Arguments,
  isAbsent,
  type PhpClass,
  PhpObject,
  toArray,
  toBool,
  toKey,
  toStr,
  Unreadable,
  type Value,
} from '../php/values';
import type { FrameworkApi, FrameworkContext } from './application';
import { Builder } from './builder-methods';
import { CI3_DATABASE, fuelDatabase } from './database-classes';
import { CI3_FORGE, EE_FORGE } from './forge-classes';
import { CI3_RESULT } from './results';
import { sprintSeederClass } from './seeders';

const BASE_CLASSES = ['CI_Migration', 'Migration', 'Rougin\\Refinery\\Migration'];
const EE_BASE_CLASSES = [
  'ExpressionEngine\\Service\\Migration\\Migration',
  'EllisLab\\ExpressionEngine\\Service\\Migration\\Migration',
];

/** CodeIgniter 3 and its descendants, where everything hangs off one application object. */
export function ci3Api(context: FrameworkContext): FrameworkApi {
  const { application, connect } = context;
  const isEe = application.framework === 'ee';
  const databaseClass = application.fuel ? fuelDatabase(application.files.read) : CI3_DATABASE;
  const forgeClass = isEe ? EE_FORGE : CI3_FORGE;
  const connection = connect(application.defaultGroup);
  const database = new PhpObject(databaseClass, new Builder(connection));
  const forge = new PhpObject(forgeClass, new Forge(connection));

  function configItem([name, section]: Arguments): Value {
    const value = isAbsent(section)
      ? application.configItems.get(toStr(name))
      : toArray(application.configItems.get(toStr(section))).get(toKey(name));
    // The framework would answer null, but the running application may be what sets the item.
    if (value === undefined || value instanceof Unreadable)
      throw beyond(`the config item ${toStr(name)} that no config file sets`);
    return value;
  }

  const config = new PhpObject(nativeClass('CI_Config', { item: (_, args) => configItem(args), load: () => true }));
  const loader = new PhpObject(
    nativeClass('CI_Loader', {
      dbforge: (_, [, wanted]) => (toBool(wanted) ? forge : true),
      database: (_, [group, wanted]) => {
        if (toBool(group) && group !== application.defaultGroup) throw beyond(`the database group ${toStr(group)}`);
        return toBool(wanted) ? new PhpObject(databaseClass, new Builder(connection)) : true;
      },
      // Helper functions and config files are found without being loaded.
      helper: () => true,
      config: () => true,
    }),
  );
  const members = { db: () => database, dbforge: () => forge, load: () => loader, config: () => config };
  const instance = new PhpObject(nativeClass(isEe ? 'ExpressionEngine' : 'CI_Controller', {}, members));
  const base = (name: string): PhpClass => nativeClass(name, { __construct: () => null }, isEe ? {} : members);
  const seeders = application.sprint
    ? [sprintSeederClass(context, { ci: () => instance, db: members.db, dbforge: members.dbforge })]
    : [];

  return {
    functions: {
      config_item: (args) => configItem(args),
      log_message: () => null,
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
    classes: [databaseClass, forgeClass, CI3_RESULT, config.type, loader.type],
    lookUps: new Set(['config_item', 'item', 'database', 'ee', 'get_instance', 'getenv', 'function_exists']),
    warningsAreErrors: false,
    groupOf: () => undefined,
  };
}
