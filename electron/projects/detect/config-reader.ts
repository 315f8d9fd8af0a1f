import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { toErrorInfo } from '@shared/base/error';
import { type Application, bareApplication } from '@shared/codeigniter/application';
import { NoDatabase } from '@shared/codeigniter/migration';
import { createRuntime } from '@shared/codeigniter/runtime';
import { Connection } from '@shared/forge/connection';
import { DIALECTS, type Framework } from '@shared/forge/dialects';
import { fromText, toText } from '@shared/php/bytes';
import type { Interpreter } from '@shared/php/interpreter';
import { type Frame, newFrame } from '@shared/php/machine';
import { PhpArray, PhpObject, toKey, toStr, Unreadable, type Value } from '@shared/php/values';
import { parse as parseEnv } from 'dotenv';
import { filesInside, idOf, isFile, phpPath, readSource, readText } from './project-files';

/** A project's `.env`, with `${NAME}` filled in from earlier lines. */
export function readEnvironment(...dirs: string[]): Map<string, string> {
  const environment = new Map<string, string>();
  for (const dir of dirs.filter((each) => isFile(each, '.env'))) {
    // dotenv cuts an unquoted value at any #. PHP's readers need a space before it, so a password may hold one.
    const text = readText(join(dir, '.env')).replace(/^([ \t]*[\w.]+[ \t]*=[ \t]*)([^\s'"`#]+#[^\s`]*)/gm, '$1`$2`');
    for (const [name, value] of Object.entries(parseEnv(text))) {
      environment.set(
        name,
        fromText(value).replace(/\$\{([\w.]+)\}/g, (whole, other: string) => environment.get(other) ?? whole),
      );
    }
  }
  return environment;
}

/** The value at a path of keys inside a config array or object. */
export function at(value: Value | undefined, ...keys: string[]): Value | undefined {
  let found = value;
  for (const key of keys) {
    if (found instanceof Unreadable) return found;
    found =
      found instanceof PhpArray
        ? found.get(toKey(key))
        : found instanceof PhpObject
          ? found.properties.get(key)
          : undefined;
  }
  return found;
}

/** A setting as text, or `undefined` where it is absent or could not be read. */
export function textOf(value: Value | undefined): string | undefined {
  return value === undefined || typeof value === 'object' ? undefined : toText(toStr(value));
}

export function entriesOf(value: Value | undefined): [string, Value][] {
  const entries = value instanceof PhpArray ? value.entries : value instanceof PhpObject ? value.properties : [];
  return [...entries].map(([key, part]) => [toText(String(key)), part]);
}

/** Evaluates a project's config files. It has no database, and what it cannot follow it leaves unreadable. */
export class ConfigReader {
  readonly application: Application;
  readonly notes: string[] = [];
  readonly machine: Interpreter;
  readonly #root: string;
  readonly #frame: Frame;

  constructor(root: string, framework: Framework, given: Partial<Application>) {
    this.#root = root;
    const application = { ...bareApplication(framework), ...given };
    application.files = filesInside(root, () => application.keepsEncoding === true);
    const nowhere = new NoDatabase();
    const connection = new Connection(nowhere, DIALECTS[framework], { prefix: '', charset: '', collation: '' });
    const { machine } = createRuntime({
      application,
      connect: () => connection,
      warn: nowhere.warn,
      print: nowhere.warn,
      pause: nextTurn,
    });
    this.machine = machine;
    this.#frame = newFrame(machine, '');
    this.application = Object.assign(application, { constants: machine.host.constants });
  }

  define(folders: Record<string, string>): void {
    for (const [name, dir] of Object.entries(folders)) this.machine.host.constants.set(name, `${phpPath(dir)}/`);
  }

  variable(name: string): Value | undefined {
    return this.#frame.variables.get(name)?.value;
  }

  /** A failure becomes a note: a project with one odd config file still opens. */
  async attempt<T>(what: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await this.machine.tolerantly(work);
    } catch (error) {
      this.notes.push(`${what} could not be read. ${toErrorInfo(this.machine.explain(error)).message}`);
      return undefined;
    }
  }

  /** Runs those of the files that exist, in one scope. Gives what the last one returns. */
  async include(...paths: string[]): Promise<Value | undefined> {
    let returned: Value | undefined;
    for (const path of paths.filter((each) => isFile(each))) {
      const frame = { ...this.#frame, file: phpPath(path) };
      returned = await this.attempt(idOf(this.#root, path), () => this.machine.runSource(readSource(path), frame));
    }
    this.application.timeZone = this.machine.host.timeZone;
    return returned;
  }
}
