import { instantiate } from '../php/calls';
import { beyond } from '../php/errors';
import type { Factory } from '../php/foresight';
import { newFrame } from '../php/machine';
import {
  type Arguments,
  hold,
  isAbsent,
  PhpArray,
  type PhpClass,
  type PhpObject,
  type Returned,
  toArray,
  toBool,
  toKey,
  toStr,
  Unreadable,
  type Value,
} from '../php/values';
import type { FrameworkContext } from './application';

/** Loading these changes nothing for a migration. */
const ALREADY_THERE = new Set(['database', 'migration']);

type Kind = 'model' | 'library';

/** Another folder may have a class of the same name. The first part of a path may name a module. */
function isFileOf(kind: Kind, path: string, file: string): boolean {
  const folder = kind === 'model' ? 'models' : 'libraries';
  const endings = [`/${folder}/${path}.php`, `/${path.replace('/', `/${folder}/`)}.php`];
  return endings
    .slice(0, path.includes('/') ? 2 : 1)
    .some((ending) => file.toLowerCase().endsWith(ending.toLowerCase()));
}

/** What CodeIgniter 3's application object gains as a file loads config files, models and libraries. */
export class Loaded {
  /** The properties of the application, which its migrations and models share. */
  readonly members = new Map<string, () => Returned>();
  readonly #context: FrameworkContext;
  readonly #classes = new Map<string, () => PhpClass>();
  readonly #objects = new Map<string, PhpObject>();
  readonly #items = new Map<string, Value>();
  readonly #packages: string[] = [];

  constructor(context: FrameworkContext) {
    this.#context = context;
    const { autoloadedModels } = context.application;
    if (autoloadedModels) this.#declare('model', [autoloadedModels]);
  }

  item([name, section]: Arguments): Value {
    const top = (key: string): Value | undefined =>
      (this.#items.has(key) ? this.#items : this.#context.application.configItems).get(key);
    const value = isAbsent(section) ? top(toStr(name)) : toArray(top(toStr(section))).get(toKey(name));
    // The framework would answer null, but the running application may be what sets the item.
    if (value === undefined || value instanceof Unreadable)
      throw beyond(`the config item ${toStr(name)} that no config file sets`);
    return value;
  }

  setItem([name, value = null]: Arguments): null {
    this.#items.set(toStr(name), hold(value));
    return null;
  }

  addPackage([path]: Arguments): true {
    this.#packages.push(toStr(path).replace(/\/?$/, '/'));
    return true;
  }

  async #readConfig(name: string): Promise<PhpArray | undefined> {
    const { machine, application } = this.#context;
    const [app, stage] = ['APPPATH', 'ENVIRONMENT'].map((constant) => toStr(application.constants.get(constant)));
    const frame = newFrame(machine, '');
    for (const dir of app ? [app, ...this.#packages] : []) {
      for (const path of [`${dir}config/${name}.php`, `${dir}config/${stage}/${name}.php`]) {
        if (application.files.kindOf(path)) await machine.tolerantly(() => machine.include(path, frame, false));
      }
    }
    const config = frame.variables.get('config')?.value;
    return config instanceof PhpArray ? config : undefined;
  }

  async loadConfig([file, inSection]: Arguments): Promise<true> {
    const name = toStr(file).replace(/\.php$/, '');
    const config = await this.#readConfig(name);
    if (config && toBool(inSection)) this.setItem([name, config]);
    else for (const [key, value] of config?.entries ?? []) this.setItem([key, value]);
    return true;
  }

  /** Makes the names known. Each object is made when it is first wanted. */
  #declare(kind: Kind, [given, ...rest]: Arguments): string[] {
    const [alias, settings] = kind === 'model' ? rest : [rest[1], rest[0]];
    return [...toArray(given).entries].flatMap(([key, value]) => {
      const path = toStr(typeof key === 'string' ? key : value).replace(/\.php$/, '');
      const name = path.slice(path.lastIndexOf('/') + 1);
      if (kind === 'library' && ALREADY_THERE.has(name.toLowerCase())) return [];
      const member = toStr(typeof key === 'string' ? value : alias) || (kind === 'model' ? name : name.toLowerCase());
      const find = (): PhpClass => {
        const type = this.#context.machine.symbols.findClass(name.charAt(0).toUpperCase() + name.slice(1));
        if (!type?.source || !isFileOf(kind, path, type.source.file)) throw beyond(`the ${kind} ${path}`);
        return type;
      };
      const make = async (): Promise<PhpObject> => {
        const options = kind === 'library' && (settings ?? (await this.#readConfig(name.toLowerCase())));
        const object = await instantiate(this.#context.machine, find(), options ? [options] : []);
        this.#objects.set(member, object);
        return object;
      };
      this.#classes.set(member, find);
      this.members.set(member, () => this.#objects.get(member) ?? make());
      return [member];
    });
  }

  async load(kind: Kind, args: Arguments): Promise<true> {
    for (const member of this.#declare(kind, args)) await this.members.get(member)?.();
    return true;
  }

  classOf(member: string): PhpClass | undefined {
    return this.#classes.get(member)?.();
  }

  factory(kind: Kind): Factory {
    return (args) => {
      if (args[0] === undefined) throw beyond(`a ${kind} that is chosen as it runs`);
      return this.#declare(kind, args).flatMap((member) => this.classOf(member) ?? []);
    };
  }
}
