import type { NativeFunction } from './machine';
import { type Arguments, type NativeMethod, type PhpClass, PhpObject, type Returned, type Value } from './values';

export type Methods<Inner> = Record<string, (inner: Inner, args: Arguments, self: PhpObject) => Returned>;

/** A built-in class whose objects each wrap an `Inner`. */
export function nativeClass<Inner>(
  name: string,
  methods: Methods<Inner>,
  properties: Record<string, (inner: Inner) => Returned> = {},
  setters: Record<string, (inner: Inner, value: Value) => void> = {},
): PhpClass {
  const inner = (self: PhpObject): Inner => self.inner as Inner;
  return {
    name,
    methods: new Map(
      Object.entries(methods).map(([key, method]): [string, NativeMethod] => [
        key.toLowerCase(),
        (args, self) => method(inner(self), args, self),
      ]),
    ),
    properties: new Map(Object.entries(properties).map(([key, get]) => [key, (self: PhpObject) => get(inner(self))])),
    setters: new Map(
      Object.entries(setters).map(([key, set]) => [key, (self: PhpObject, value: Value) => set(inner(self), value)]),
    ),
  };
}

/** A class with many methods that few files use. Each file gets classes of its own, so making it is put off. */
export function onFirstUse(name: string, make: () => PhpClass): PhpClass {
  let made: PhpClass | undefined;
  const get = (_: PhpClass, key: keyof PhpClass): unknown => {
    if (key === 'name') return name;
    made ??= make();
    return made[key];
  };
  return new Proxy({ name }, { get });
}

/** By the lower-case names that a class keeps them under. */
export function byLowerCase<T>(members: Record<string, T>): Map<string, T> {
  return new Map(Object.entries(members).map(([name, member]) => [name.toLowerCase(), member]));
}

/** Makes each method return its own object, so that calls can be chained. */
export function chained<Inner>(methods: Record<string, (inner: Inner, args: Arguments) => unknown>): Methods<Inner> {
  return Object.fromEntries(
    Object.entries(methods).map(([name, method]) => [
      name,
      (inner: Inner, args: Arguments, self: PhpObject) => {
        method(inner, args);
        return self;
      },
    ]),
  );
}

/** CodeIgniter 3's spelling of CodeIgniter 4's method names. */
export function inSnakeCase<T>(methods: Record<string, T>): Record<string, T> {
  return Object.fromEntries(
    Object.entries(methods).map(([name, method]) => [name.replace(/[A-Z]+/g, '_$&').toLowerCase(), method]),
  );
}

export function withReference(byReference: number, native: NativeFunction): NativeFunction {
  return Object.assign(native, { byReference });
}

export function withCallback(callback: number, native: NativeFunction): NativeFunction {
  return Object.assign(native, { callback });
}

export function withVet(vet: NativeFunction['vet'], native: NativeFunction): NativeFunction {
  return Object.assign(native, { vet });
}

const PARAMETER_NAMES: Record<string, string[]> = {
  addkey: ['key', 'primary', 'unique', 'keyName'],
  addprimarykey: ['key', 'keyName'],
  adduniquekey: ['key', 'keyName'],
  addforeignkey: ['fieldName', 'tableName', 'tableField', 'onUpdate', 'onDelete', 'fkName'],
  createtable: ['table', 'ifNotExists', 'attributes'],
  droptable: ['tableName', 'ifExists', 'cascade'],
  dropkey: ['table', 'keyName', 'prefixKeyName'],
  createdatabase: ['dbName', 'ifNotExists'],
};

/** Where a named argument of a Forge method goes, or -1. */
export function parameterPosition(method: string, parameter: string): number {
  const key = method.toLowerCase();
  return Object.hasOwn(PARAMETER_NAMES, key) ? (PARAMETER_NAMES[key]?.indexOf(parameter) ?? -1) : -1;
}

const EXCEPTION_PARENTS: Record<string, string> = {
  Exception: 'Throwable',
  ErrorException: 'Exception',
  RuntimeException: 'Exception',
  LogicException: 'Exception',
  InvalidArgumentException: 'LogicException',
  DomainException: 'LogicException',
  OutOfBoundsException: 'RuntimeException',
  BadMethodCallException: 'LogicException',
  Error: 'Throwable',
  ValueError: 'Error',
  TypeError: 'Error',
  'CodeIgniter\\Exceptions\\RuntimeException': 'RuntimeException',
  'CodeIgniter\\Exceptions\\LogicException': 'LogicException',
  'CodeIgniter\\Exceptions\\InvalidArgumentException': 'InvalidArgumentException',
  UnexpectedValueException: 'RuntimeException',
  'CodeIgniter\\Database\\Exceptions\\DatabaseException': 'RuntimeException',
};

const THROWABLE: PhpClass = {
  name: 'Throwable',
  methods: new Map<string, NativeMethod>([
    [
      '__construct',
      ([message = '', code = 0n], self) => void self.properties.set('message', message).set('code', code),
    ],
    ['getmessage', (_, self) => self.properties.get('message')],
    ['getcode', (_, self) => self.properties.get('code')],
  ]),
};

function exceptionClass(name: string): PhpClass {
  const parent = EXCEPTION_PARENTS[name];
  return parent ? { name, parent: () => exceptionClass(parent) } : THROWABLE;
}

export const EXCEPTION_CLASSES: readonly PhpClass[] = Object.keys(EXCEPTION_PARENTS).map(exceptionClass);

export function databaseException(message: string, code: bigint): PhpObject {
  const exception = new PhpObject(exceptionClass('CodeIgniter\\Database\\Exceptions\\DatabaseException'));
  exception.properties.set('message', message).set('code', code);
  return exception;
}
