import { type Call, type Closure, isPropertyLookup, memberName, type Node, type NodeOf, type Parameter } from './ast';
import { blankObject, classNamed, findMethod, lineageOf } from './classes';
import { beyond, phpError } from './errors';
import { type Cell, type Frame, type Machine, type NativeFunction, newFrame, type UserRoutine } from './machine';
import { parameterPosition } from './native';
import { assign, cellOf, lookUp } from './places';
import {
  expectArray,
  hold,
  type NativeMethod,
  PhpArray,
  type PhpClass,
  PhpObject,
  type StaticMethod,
  toBool,
  toInt,
  toNumber,
  toStr,
  typeName,
  type Value,
  weightOf,
} from './values';

type Given = (Value | undefined)[];
const CLOSURE: PhpClass = { name: 'Closure' };

async function evaluateArguments(
  nodes: Node[],
  frame: Frame,
  positionOf: (name: string) => number,
  isReference: (index: number) => boolean = () => false,
): Promise<Given> {
  const args: Given = [];
  for (const node of nodes) {
    if (node.kind === 'variadic') {
      const spread = expectArray(await frame.machine.evaluate(node.what, frame));
      frame.machine.budget.spend(spread.size);
      for (const value of spread.values()) args.push(value);
    } else if (node.kind === 'namedargument') {
      const position = positionOf(node.name);
      if (position < 0) throw beyond(`the named argument ${node.name}`);
      args[position] = await frame.machine.evaluate(node.value, frame);
    } else args.push((await lookUp(node, frame, isReference(args.length))) ?? null);
  }
  return args;
}

function coerce(value: Value, { type }: Parameter): Value {
  if (typeof value === 'object') return value;
  if (type?.name === 'int') return toInt(value);
  if (type?.name === 'float') return Number(toNumber(value));
  if (type?.name === 'string') return toStr(value);
  return type?.name === 'bool' ? toBool(value) : value;
}

/** `frame` holds `$this` and any captured variables. Arguments passed by reference come back in `args`. */
function runRoutine({ node }: UserRoutine, args: Given, frame: Frame): Promise<Value> {
  const { machine } = frame;
  return machine.budget.nested(async () => {
    const cells: Cell[] = [];
    for (const [index, parameter] of node.arguments.entries()) {
      let value = parameter.variadic ? PhpArray.list(args.slice(index).map((arg) => arg ?? null)) : args[index];
      if (value === undefined) {
        if (!parameter.value) throw phpError(`The argument $${parameter.name.name} is missing.`);
        value = await machine.evaluate(parameter.value, frame);
      }
      const cell = { value: hold(coerce(value, parameter)) };
      cells.push(cell);
      frame.variables.set(parameter.name.name, cell);
      if (parameter.flags) frame.self?.properties.set(parameter.name.name, hold(cell.value));
    }
    if (node.kind === 'arrowfunc' && node.body) return machine.evaluate(node.body, frame);
    const caller = { ...machine.position };
    const jump = await machine.execute(node.body, frame);
    // Not after a failure, which is reported where it happened.
    Object.assign(machine.position, caller);
    for (const [index, { byref }] of node.arguments.entries()) if (byref) args[index] = cells[index]?.value;
    return jump?.kind === 'return' ? jump.value : null;
  });
}

function frameFor(machine: Machine, routine: UserRoutine, self?: PhpObject, called?: PhpClass): Frame {
  return {
    ...newFrame(machine, routine.file, routine.owner),
    self,
    called: self?.type ?? called,
    routine: routine.node,
  };
}

async function callUser(routine: UserRoutine, nodes: Node[], caller: Frame, callee: Frame): Promise<Value> {
  const parameters = routine.node.arguments;
  const isReference = (index: number): boolean => parameters[index]?.byref === true;
  const positionOf = (name: string): number => parameters.findIndex((parameter) => parameter.name.name === name);
  const args = await evaluateArguments(nodes, caller, positionOf, isReference);
  const result = await runRoutine(routine, args, callee);
  for (const [index, node] of nodes.entries()) if (isReference(index)) await assign(node, args[index] ?? null, caller);
  return result;
}

async function runNative(machine: Machine, args: Given, work: () => ReturnType<NativeFunction>): Promise<Value> {
  for (const arg of args) machine.budget.spend(weightOf(arg) >> 3);
  return machine.budget.charge((await work()) ?? null);
}

/** These do not walk their argument, and loops call them at every turn. */
const CONSTANT_TIME = new Set(['count', 'sizeof', 'strlen', 'is_array', 'array_key_exists']);

async function callFunction(name: string, nodes: Node[], frame: Frame): Promise<Value> {
  const { machine } = frame;
  const found = machine.symbols.findFunction(name);
  if (!found) throw beyond(`the function ${name}()`);
  if (typeof found !== 'function') return callUser(found, nodes, frame, frameFor(machine, found));
  const { byReference = -1 } = found;
  const args = await evaluateArguments(
    nodes,
    frame,
    () => -1,
    (index) => index === byReference,
  );
  const result = await runNative(machine, CONSTANT_TIME.has(name) ? [] : args, () => found(args, machine));
  const reference = nodes[byReference];
  if (reference) await assign(reference, machine.budget.charge(args[byReference] ?? null), frame);
  return result;
}

async function callFound(
  method: UserRoutine | NativeMethod,
  name: string,
  nodes: Node[],
  frame: Frame,
  self: PhpObject,
): Promise<Value> {
  if (typeof method !== 'function') return callUser(method, nodes, frame, frameFor(frame.machine, method, self));
  const args = await evaluateArguments(nodes, frame, (parameter) => parameterPosition(name, parameter));
  return runNative(frame.machine, args, () => method(args, self));
}

function methodOf(object: Value | undefined, name: string): [UserRoutine | NativeMethod, PhpObject] {
  if (!(object instanceof PhpObject)) throw phpError(`The method ${name}() is called on ${typeName(object)}.`);
  const method = findMethod(object.type, name);
  if (!method) throw beyond(`the method ${name}() of ${object.type.name}`);
  return [method, object];
}

export function findStaticNative(type: PhpClass, name: string): StaticMethod | undefined {
  for (const owner of lineageOf(type)) {
    const native = owner.staticMethods?.get(name.toLowerCase());
    if (native) return native;
  }
  return undefined;
}

async function callStatic(lookup: NodeOf<'staticlookup'>, nodes: Node[], frame: Frame): Promise<Value> {
  const type = classNamed(lookup.what, frame);
  const name = memberName(lookup) ?? '';
  const method = findMethod(type, name);
  const relative = lookup.what.kind !== 'name';
  if (method && relative && frame.self) return callFound(method, name, nodes, frame, frame.self);
  if (method && typeof method !== 'function') {
    return callUser(method, nodes, frame, frameFor(frame.machine, method, undefined, relative ? frame.called : type));
  }
  const native = findStaticNative(type, name);
  if (!native) throw beyond(`the method ${type.name}::${name}()`);
  return (await native(await evaluateArguments(nodes, frame, () => -1), type)) ?? null;
}

export async function evaluateCall({ what, arguments: nodes }: Call, frame: Frame): Promise<Value> {
  if (what.kind === 'name') return callFunction(what.name, nodes, frame);
  if (what.kind === 'staticlookup') return callStatic(what, nodes, frame);
  if (!isPropertyLookup(what)) {
    const callable = await frame.machine.evaluate(what, frame);
    const args = await evaluateArguments(nodes, frame, () => -1);
    return callBack(
      frame.machine,
      callable,
      args.map((arg) => arg ?? null),
    );
  }
  const object = await frame.machine.evaluate(what.what, frame);
  if (object === null && what.kind === 'nullsafepropertylookup') return null;
  const name = memberName(what) ?? '';
  const [method, self] = methodOf(object, name);
  return callFound(method, name, nodes, frame, self);
}

export async function callMethod(
  machine: Machine,
  object: Value | undefined,
  name: string,
  args: Value[],
): Promise<Value> {
  const [method, self] = methodOf(object, name);
  if (typeof method === 'function') return (await method(args, self)) ?? null;
  return runRoutine(method, args, frameFor(machine, method, self));
}

export async function callBack(machine: Machine, callable: Value | undefined, args: Value[]): Promise<Value> {
  machine.budget.spend(1);
  if (callable instanceof PhpObject && callable.invoke) return callable.invoke(args);
  if (callable instanceof PhpArray) return callMethod(machine, callable.get(0n), toStr(callable.get(1n)), args);
  const found = machine.symbols.findFunction(toStr(callable));
  if (!found) throw beyond(`the function ${toStr(callable)}()`);
  if (typeof found !== 'function') return runRoutine(found, args, frameFor(machine, found));
  return machine.budget.nested(() => runNative(machine, args, () => found(args, machine)));
}

export async function evaluateNew(node: NodeOf<'new'>, frame: Frame): Promise<Value> {
  const object = await blankObject(frame.machine, classNamed(node.what, frame));
  const initialise = findMethod(object.type, '__construct');
  if (initialise) await callFound(initialise, '__construct', node.arguments, frame, object);
  return object;
}

/** `new`, for the framework's own factories. */
export async function instantiate(machine: Machine, type: PhpClass, args: Value[] = []): Promise<PhpObject> {
  const object = await blankObject(machine, type);
  if (findMethod(type, '__construct')) await callMethod(machine, object, '__construct', args);
  return object;
}

export async function cloneOf(machine: Machine, original: Value): Promise<PhpObject> {
  if (!(original instanceof PhpObject)) throw phpError(`A value of type ${typeName(original)} cannot be cloned.`);
  const { type, inner, text, rank } = original;
  // A date's state is never changed in place, so a copy may share it.
  if (original.invoke || (inner !== undefined && rank === undefined)) throw beyond(`a clone of ${type.name}`);
  machine.budget.allocate(256 + original.properties.size * 48);
  const copy = Object.assign(new PhpObject(type, inner), { text, rank });
  for (const [name, value] of original.properties) copy.properties.set(name, hold(value));
  if (findMethod(type, '__clone')) await callMethod(machine, copy, '__clone', []);
  return copy;
}

export function makeClosure(node: Closure, frame: Frame): PhpObject {
  const copied = new Map<string, Value | undefined>();
  const shared = new Map<string, Cell>();
  if (node.kind === 'arrowfunc') for (const [name, { value }] of frame.variables) copied.set(name, value);
  else {
    for (const variable of node.uses) {
      if (variable.byref) shared.set(String(variable.name), cellOf(variable, frame));
      else copied.set(String(variable.name), cellOf(variable, frame).value);
    }
  }
  for (const value of copied.values()) hold(value ?? null);
  frame.machine.budget.allocate(256 + copied.size * 48);
  const closure = new PhpObject(CLOSURE);
  closure.invoke = (args) => {
    const variables = new Map(shared);
    for (const [name, value] of copied) variables.set(name, { value: value && hold(value) });
    return runRoutine({ node, file: frame.file }, args, { ...frame, variables, closure, routine: node });
  };
  return closure;
}
