import { classCell } from '../classes';
import { NAMED_FORMATS } from '../dates/format';
import { DATE_FUNCTIONS } from '../dates/functions';
import { beyond } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withCallback, withVet } from '../native';
import { hold, PhpObject, STD_CLASS, toArray, toStr, type Value } from '../values';
import { ARRAY_FUNCTIONS } from './arrays';
import { CHANCE_FUNCTIONS } from './chance';
import { ENCODING_FUNCTIONS, JSON_FLAGS } from './encodings';
import { FILE_FLAGS, FILE_FUNCTIONS } from './files';
import { FILTER_FLAGS, FILTER_FUNCTIONS } from './filters';
import { HASH_FUNCTIONS, PASSWORD_CONSTANTS } from './hashes';
import { NUMBER_FUNCTIONS } from './numbers';
import { PATTERN_FLAGS, PATTERN_FUNCTIONS } from './patterns';
import { STREAM_FUNCTIONS } from './streams';
import { STRING_FUNCTIONS } from './strings';
import { TEXT_FLAGS, TEXT_FUNCTIONS } from './text';

/** In a config file an unset variable falls back to its default. A migration must not guess. */
export function environmentValue(name: string, { host, tolerant }: Machine): string | undefined {
  const value = host.environment.get(name);
  if (value === undefined && !tolerant)
    throw beyond(`the environment variable ${name} from outside the project's .env`);
  return value;
}

const RUNTIME_FUNCTIONS: NativeFunctions = {
  defined: async ([name], machine) => {
    const [, owner, constant = ''] = /^\\?(.+)::(\w+)$/.exec(toStr(name)) ?? [];
    if (!owner) return machine.host.constants.has(toStr(name));
    const type = machine.symbols.findClass(owner);
    if (!type?.source) throw beyond(`the class ${owner}`);
    return (await classCell(machine, type, constant)) !== undefined;
  },
  define: withVet(
    // Lets the check see a constant that the file defines for itself.
    ([name, value], { host }) =>
      value !== undefined && host.constants.has(toStr(name)) === false && host.constants.set(toStr(name), hold(value)),
    ([name, value = null], { host, budget }) => {
      budget.allocate(100);
      return !host.constants.has(toStr(name)) && Boolean(host.constants.set(toStr(name), hold(value)));
    },
  ),
  getenv: ([name], machine) => environmentValue(toStr(name), machine) ?? false,
  function_exists: ([name], { symbols }) => {
    if (symbols.findFunction(toStr(name))) return true;
    throw beyond(`the function ${toStr(name)}()`);
  },
  set_time_limit: () => true,
  ini_set: () => false,
  error_reporting: () => 0n,
  flush: () => null,
  class_exists: ([name], { symbols }) => {
    if (symbols.findClass(toStr(name).replace(/^\\/, ''))) return true;
    throw beyond(`the class ${toStr(name)}`);
  },
  get_class: ([object]) => (object instanceof PhpObject ? object.type.name : false),
  get_object_vars: ([object]) => {
    if (object instanceof PhpObject && object.type === STD_CLASS) return toArray(object);
    throw beyond('get_object_vars() on an object of a class');
  },
  call_user_func: withCallback(0, ([callback, ...args], machine) =>
    machine.callBack(
      callback,
      args.map((arg) => arg ?? null),
    ),
  ),
};

export const STANDARD_FUNCTIONS: ReadonlyMap<string, NativeFunction> = new Map(
  Object.entries({
    ...STRING_FUNCTIONS,
    ...NUMBER_FUNCTIONS,
    ...ARRAY_FUNCTIONS,
    ...PATTERN_FUNCTIONS,
    ...ENCODING_FUNCTIONS,
    ...DATE_FUNCTIONS,
    ...FILE_FUNCTIONS,
    ...STREAM_FUNCTIONS,
    ...TEXT_FUNCTIONS,
    ...FILTER_FUNCTIONS,
    ...HASH_FUNCTIONS,
    ...CHANCE_FUNCTIONS,
    ...RUNTIME_FUNCTIONS,
  }),
);

const INTEGER_CONSTANTS = {
  ...JSON_FLAGS,
  ...FILE_FLAGS,
  ...FILTER_FLAGS,
  ...PATTERN_FLAGS,
  ...TEXT_FLAGS,
  STR_PAD_LEFT: 0,
  STR_PAD_RIGHT: 1,
  STR_PAD_BOTH: 2,
  CASE_LOWER: 0,
  CASE_UPPER: 1,
  ARRAY_FILTER_USE_BOTH: 1,
  ARRAY_FILTER_USE_KEY: 2,
  E_ALL: 32767,
  FILE_APPEND: 8,
  LOCK_EX: 2,
};

export const STANDARD_CONSTANTS: ReadonlyMap<string, Value> = new Map<string, Value>([
  ...Object.entries(INTEGER_CONSTANTS).map(([name, value]): [string, Value] => [name, BigInt(value)]),
  ...Object.entries(PASSWORD_CONSTANTS),
  ...Object.entries(NAMED_FORMATS).map(([name, format]): [string, Value] => [`DATE_${name}`, format]),
  ['PHP_EOL', '\n'],
  ['DIRECTORY_SEPARATOR', '/'],
  ['PHP_INT_MAX', 2n ** 63n - 1n],
  ['PHP_INT_MIN', -(2n ** 63n)],
]);
