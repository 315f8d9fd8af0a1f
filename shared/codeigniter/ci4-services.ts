import { shortName } from '../php/ast';
import { callMethod, instantiate } from '../php/calls';
import { beyond } from '../php/errors';
import type { Factory } from '../php/foresight';
import type { NativeFunctions } from '../php/machine';
import { withVet } from '../php/native';
import { type Arguments, isAbsent, type PhpClass, PhpObject, toStr, type Value } from '../php/values';
import type { FrameworkContext } from './application';
import { cacheObject, loggerObject, noteCache } from './cache-and-log';

interface Services {
  functions: NativeFunctions;
  named: PhpClass[];
  classes: PhpClass[];
  factories: Map<string, Factory>;
}

/** What CodeIgniter 4 hands out by name: the project's models, the cache and the logger. */
export function ci4Services({ application, machine }: FrameworkContext): Services {
  const services = new Map(Object.entries({ cache: cacheObject(machine, null), logger: loggerObject(machine) }));
  const models = new Map<PhpClass, PhpObject>();

  function service([name]: Arguments): PhpObject {
    const found = services.get(toStr(name));
    if (!found) throw beyond(name === undefined ? 'a service that is chosen as it runs' : `the service ${toStr(name)}`);
    return found;
  }

  function modelNamed(given: Value | undefined): PhpClass {
    if (given === undefined) throw beyond('a model that is chosen as it runs');
    const name = toStr(given).replaceAll('/', '\\').replace(/^\\/, '');
    const inFolders = ['App', ...application.namespaces].map((space) => `${space}\\Models\\${name}`);
    for (const candidate of name === shortName(name) ? inFolders : [name, ...inFolders]) {
      const type = machine.symbols.findClass(candidate);
      if (type?.source) return type;
    }
    throw beyond(`the model ${name} that is not in the project`);
  }

  function clearsCache([line]: Arguments): true {
    if (!/^cache:clear\b/.test(toStr(line))) throw beyond('the function command()');
    return true;
  }

  const staticMethods = new Map([...services].map(([name, object]) => [name, () => object]));
  return {
    functions: {
      service: withVet(service, (args) => service(args)),
      cache: ([key]) => (isAbsent(key) ? service(['cache']) : callMethod(machine, service(['cache']), 'get', [key])),
      command: withVet(clearsCache, (args) => clearsCache(args) && noteCache(machine.host) && ''),
      model: async ([name, shared = true, database]) => {
        const type = modelNamed(name);
        const args = database instanceof PhpObject ? [database] : [];
        if (shared === false) return instantiate(machine, type, args);
        const model = models.get(type) ?? (await instantiate(machine, type, args));
        models.set(type, model);
        return model;
      },
    },
    named: ['BaseService', 'Services'].map((name) => ({ name: `CodeIgniter\\Config\\${name}`, staticMethods })),
    classes: [...services.values()].map(({ type }) => type),
    factories: new Map([['model', ([name]) => [modelNamed(name)]]]),
  };
}
