import { beyond } from '../php/errors';
import type { Host, Machine, NativeFunction, NativeFunctions } from '../php/machine';
import { nativeClass } from '../php/native';
import { type Arguments, hold, PhpObject, toStr, type Value } from '../php/values';

// A cache and a log are no part of the database, so a file that uses them runs without them, and says so.

export function noteCache({ note }: Host): true {
  note("It uses the application's cache, which Tablesmith leaves as it is. Clear that cache yourself if it must be.");
  return true;
}

function noteLog({ note }: Host): true {
  note("It writes to the application's log, which Tablesmith leaves as it is.");
  return true;
}

/** Starts empty, and remembers only what this file saves. `miss` is the framework's answer for an absent key. */
export function cacheObject(machine: Machine, miss: Value): PhpObject {
  const saved = new Map<string, Value>();
  const noting =
    (work: (args: Arguments) => Value | Promise<Value>) =>
    (_: unknown, args: Arguments): Value | Promise<Value> =>
      noteCache(machine.host) && work(args);
  const save = ([key, value = null]: Arguments): Value => Boolean(saved.set(toStr(key), hold(value)));
  const clean = (): true => {
    saved.clear();
    return true;
  };
  const methods = {
    get: noting(([key]) => saved.get(toStr(key)) ?? miss),
    save: noting(save),
    delete: noting(([key]) => saved.delete(toStr(key)) || true),
    remember: noting(([key, , make]) => saved.get(toStr(key)) ?? machine.callBack(make, [])),
    deleteMatching: noting(clean),
    clean: noting(clean),
  };
  // CodeIgniter 3 also has each adapter as a property.
  const adapters = ['file', 'apc', 'memcached', 'redis'].map((name) => [name, () => cache]);
  const cache: PhpObject = new PhpObject(nativeClass('Cache', methods, Object.fromEntries(adapters)));
  return cache;
}

export function loggerObject({ host }: Machine): PhpObject {
  const levels = 'log emergency alert critical error warning notice info debug'.split(' ');
  return new PhpObject(nativeClass('Logger', Object.fromEntries(levels.map((level) => [level, () => noteLog(host)]))));
}

/** Functions that write files are passed over for paths in the framework's own log and cache folders. */
export function cacheAndLogFunctions({ host }: Machine): NativeFunctions {
  function noteFor(path: string, name: string): (host: Host) => true {
    const base = toStr(host.constants.get('WRITEPATH') ?? host.constants.get('APPPATH'));
    const folder = base && path.startsWith(base) && /^\/?(logs|cache)(?:\/|$)/.exec(path.slice(base.length))?.[1];
    if (!folder || path.slice(base.length).includes('..')) throw beyond(`the function ${name}()`);
    return folder === 'logs' ? noteLog : noteCache;
  }
  const writing = (name: string, result: (args: Arguments) => Value = () => true): NativeFunction =>
    Object.assign((args: Arguments) => noteFor(toStr(args[0]), name)(host) && result(args), {
      vetStart: (start: string) => void noteFor(start, name),
    });
  return {
    log_message: () => noteLog(host) && null,
    error_log: () => noteLog(host),
    mkdir: writing('mkdir'),
    delete_files: writing('delete_files'),
    write_file: writing('write_file'),
    touch: writing('touch'),
    unlink: writing('unlink'),
    file_put_contents: writing('file_put_contents', ([, data]) => BigInt(toStr(data).length)),
  };
}
