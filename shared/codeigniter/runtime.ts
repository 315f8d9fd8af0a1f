import { toErrorInfo } from '../base/error';
import { type Connection, isRefusal } from '../forge/connection';
import { DIALECTS } from '../forge/dialects';
import type { Limits } from '../php/budget';
import { fromText, toText } from '../php/bytes';
import { dateClasses } from '../php/dates/classes';
import { phpError } from '../php/errors';
import type { Vocabulary } from '../php/foresight';
import { STANDARD_CONSTANTS, STANDARD_FUNCTIONS } from '../php/functions/library';
import { NORMALIZER } from '../php/functions/text';
import { Interpreter } from '../php/interpreter';
import type { Host, NativeFunction } from '../php/machine';
import { databaseException, EXCEPTION_CLASSES } from '../php/native';
import { type PhpClass, STD_CLASS } from '../php/values';
import { type Application, type FrameworkApi, RUNNER_CONSTANT } from './application';
import { cacheAndLogFunctions } from './cache-and-log';
import { ci3Api } from './ci3';
import { ci4Api } from './ci4';
import { helperFunctions } from './helpers';

/** The ways in and out of one evaluation. */
export interface Surroundings {
  application: Application;
  connect(group: string): Connection;
  warn(message: string): void;
  print(output: string): void;
  pause(): Promise<void>;
  limits?: Limits;
}

export interface Runtime {
  machine: Interpreter;
  api: FrameworkApi;
  vocabulary: Vocabulary;
}

/** A fresh evaluator with the standard library and the project's framework. */
export function createRuntime({ application, connect, warn, print, pause, limits }: Surroundings): Runtime {
  const functions = new Map<string, NativeFunction>();
  const classes = new Map<string, PhpClass>();
  const helpers = new Map(Object.entries(helperFunctions(application.framework === 'ci4')));
  const host: Host = {
    files: application.files,
    timeZone: application.timeZone,
    constants: new Map([...STANDARD_CONSTANTS, ...application.constants, [RUNNER_CONSTANT, true]]),
    environment: application.environment,
    locate: application.locate,
    nativeFunction: (name) =>
      functions.get(name) ??
      STANDARD_FUNCTIONS.get(name) ??
      (helpers.has(name) && !application.locate('function', name) ? helpers.get(name) : undefined),
    nativeClass: (name) => classes.get(name),
    notice: (message) => {
      if (api.warningsAreErrors) throw phpError(message);
      warn(`PHP warning: ${toText(message)}`);
    },
    note: warn,
    print: (output) => print(toText(output)),
    toException: (error) => {
      if (!isRefusal(error) || !DIALECTS[application.framework].throwsOnFailure) return undefined;
      return databaseException(fromText(error.message), BigInt(error.errno ?? 0));
    },
    caught: (error) => warn(`The file caught this error and went on: ${toErrorInfo(error).message}`),
    pause,
  };
  const machine = new Interpreter(host, limits);
  const api = (application.framework === 'ci4' ? ci4Api : ci3Api)({ application, machine, connect });
  const standard = [STD_CLASS, ...EXCEPTION_CLASSES, ...dateClasses(machine), NORMALIZER];
  for (const type of [...standard, ...api.named]) classes.set(type.name.toLowerCase(), type);
  for (const [name, native] of Object.entries({ ...cacheAndLogFunctions(machine), ...api.functions }))
    functions.set(name, native);
  return { machine, api, vocabulary: { ...api, classes: [...api.classes, ...standard] } };
}
