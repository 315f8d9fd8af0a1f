import { beyond } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withVet } from '../native';
import { hold, toStr, type Value } from '../values';
import { ARRAY_FUNCTIONS } from './arrays';
import { DATE_FUNCTIONS } from './dates';
import { ENCODING_FUNCTIONS, JSON_FLAGS } from './encodings';
import { FILE_FLAGS, FILE_FUNCTIONS } from './files';
import { NUMBER_FUNCTIONS } from './numbers';
import { PATTERN_FUNCTIONS } from './patterns';
import { STRING_FUNCTIONS } from './strings';

/** In a config file an unset variable falls back to its default. A migration must not guess. */
export function environmentValue(name: string, { host, tolerant }: Machine): string | undefined {
  const value = host.environment.get(name);
  if (value === undefined && !tolerant)
    throw beyond(`the environment variable ${name} from outside the project's .env`);
  return value;
}

const RUNTIME_FUNCTIONS: NativeFunctions = {
  defined: ([name], { host }) => host.constants.has(toStr(name)),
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
  error_log: () => true,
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
    ...RUNTIME_FUNCTIONS,
  }),
);

const INTEGER_CONSTANTS = {
  ...JSON_FLAGS,
  ...FILE_FLAGS,
  STR_PAD_LEFT: 0,
  STR_PAD_RIGHT: 1,
  STR_PAD_BOTH: 2,
  CASE_LOWER: 0,
  CASE_UPPER: 1,
  ARRAY_FILTER_USE_BOTH: 1,
  ARRAY_FILTER_USE_KEY: 2,
  PREG_SPLIT_NO_EMPTY: 1,
};

export const STANDARD_CONSTANTS: ReadonlyMap<string, Value> = new Map<string, Value>([
  ...Object.entries(INTEGER_CONSTANTS).map(([name, value]): [string, Value] => [name, BigInt(value)]),
  ['PHP_EOL', '\n'],
  ['DIRECTORY_SEPARATOR', '/'],
  ['PHP_INT_MAX', 2n ** 63n - 1n],
  ['PHP_INT_MIN', -(2n ** 63n)],
]);
