import type { Node, Routine } from './ast';
import type { Budget } from './budget';
import type { Arguments, PhpClass, PhpObject, Returned, Value } from './values';

/** Read-only access to the project's own files, by absolute paths with forward slashes. Other paths are refused. */
export interface ProjectFiles {
  read(path: string): string | undefined;
  kindOf(path: string): 'file' | 'folder' | undefined;
}

export interface NativeFunction {
  /** An argument passed by reference is changed by assigning to its place in `args`. */
  (args: (Value | undefined)[], machine: Machine): Returned;
  byReference?: number;
  /** The position of an argument that it calls. */
  callback?: number;
  /** Throws if the arguments, as far as they are known before the run, take the call beyond the evaluator. */
  vet?(args: Arguments, machine: Machine): unknown;
  /** The same for a first argument of which only the start may be known, such as a path with a date in it. */
  vetStart?(start: string): void;
}

export type NativeFunctions = Record<string, NativeFunction>;

/** Everything outside the language that a file can reach. */
export interface Host {
  files: ProjectFiles;
  timeZone: string;
  constants: Map<string, Value>;
  /** The project's `.env`, never our own environment. */
  environment: ReadonlyMap<string, string>;
  nativeFunction(lowerCaseName: string): NativeFunction | undefined;
  nativeClass(lowerCaseName: string): PhpClass | undefined;
  /** The project file that should declare this class or function. */
  locate(kind: 'class' | 'function', name: string): string | undefined;
  /** A PHP warning, which some frameworks turn into an error. */
  notice(message: string): void;
  /** Tells the user of something that was left undone. */
  note(message: string): void;
  print(output: string): void;
  /** The exception that PHP code would see for a failure, if it may catch that failure. */
  toException(error: unknown): PhpObject | undefined;
  /** The file has caught a failure that did not start as its own exception. */
  caught(error: unknown): void;
  /** Lets other work in, and throws if the run was cancelled. */
  pause(): Promise<void>;
}

export interface Cell {
  value: Value | undefined;
}

export interface Frame {
  machine: Machine;
  file: string;
  variables: Map<string, Cell>;
  self?: PhpObject;
  /** The class whose code this is, and the class it was called on. */
  owner?: PhpClass;
  called?: PhpClass;
  /** The function or method that is running. */
  routine?: Routine;
  /** Each closure has static variables of its own. */
  closure?: PhpObject;
}

/** How a statement ends, other than by going on to the next. */
export type Jump = { kind: 'return'; value: Value } | { kind: 'break' | 'continue'; levels: number };

export interface UserRoutine {
  node: Routine;
  file: string;
  owner?: PhpClass;
}

export interface Symbols {
  declare(tree: Node, file: string): void;
  findClass(name: string): PhpClass | undefined;
  findFunction(name: string): UserRoutine | NativeFunction | undefined;
}

/** The evaluator as its own parts see it, which keeps their imports free of cycles. */
export interface Position {
  file: string;
  line: number;
}

export interface Machine {
  readonly host: Host;
  readonly budget: Budget;
  readonly symbols: Symbols;
  /** The statement being run. */
  readonly position: Position;
  /** Class constants and static properties, once worked out. */
  readonly statics: Map<string, Cell>;
  /** Static variables, by their declaration and the class or closure that has them. */
  readonly staticVariables: Map<Node, Map<object | undefined, Cell>>;
  /** While a config file is read, what is beyond the evaluator becomes an unreadable value. */
  tolerant: boolean;
  /** Above zero inside the `@` operator. */
  silenced: number;
  evaluate(node: Node, frame: Frame): Promise<Value>;
  execute(node: Node | null, frame: Frame): Promise<Jump | undefined>;
  include(path: string, frame: Frame, once: boolean): Promise<Value>;
  callBack(callable: Value | undefined, args: Value[]): Promise<Value>;
  notice(message: string): void;
  /** Runs `work` as config files are read. */
  tolerantly<T>(work: () => Promise<T>): Promise<T>;
}

export function newFrame(machine: Machine, file: string, owner?: PhpClass): Frame {
  return { machine, file, variables: new Map(), owner, called: owner };
}

/** A PHP exception on its way to a `catch`. */
export class Thrown extends Error {
  readonly exception: PhpObject;

  constructor(exception: PhpObject) {
    super(exception.type.name);
    this.exception = exception;
  }
}
