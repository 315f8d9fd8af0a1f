import { memberName, type Node, type NodeOf, type StaticLookup } from './ast';
import { beyond, hasCode, overLimit, phpError } from './errors';
import { type Cell, type Frame, type Machine, newFrame, type UserRoutine } from './machine';
import { membersOf } from './members';
import { hold, type NativeMethod, type PhpClass, PhpObject, Unreadable, type Value } from './values';

const MAX_ANCESTORS = 50;

/** A class and then its ancestors, each looked for only when it is reached. */
export function* lineageOf(type: PhpClass | undefined): Generator<PhpClass> {
  let count = 0;
  for (let next = type; next; next = next.parent?.()) {
    if (++count > MAX_ANCESTORS) throw overLimit(`${MAX_ANCESTORS} parent classes`);
    yield next;
  }
}

export function findMethod(type: PhpClass | undefined, name: string): UserRoutine | NativeMethod | undefined {
  const wanted = name.toLowerCase();
  for (const owner of lineageOf(type)) {
    for (const { node, file } of membersOf(owner)) {
      if (node.kind === 'method' && node.body && node.name.name.toLowerCase() === wanted) return { node, owner, file };
    }
    const native = owner.methods?.get(wanted);
    if (native) return native;
  }
  return undefined;
}

/** A class, its ancestors and their interfaces. Of an interface from outside the project only the name is known. */
function* supertypesOf(type: PhpClass): Generator<PhpClass> {
  const interfaces = new Map<string, PhpClass>();
  const addInterfaces = (of: PhpClass): void => {
    for (const name of of.implements ?? of.source?.declaration.implements?.map(({ resolved }) => resolved) ?? []) {
      if (!interfaces.has(name)) interfaces.set(name, of.find?.(name) ?? { name });
    }
  };
  for (const owner of lineageOf(type)) {
    yield owner;
    addInterfaces(owner);
  }
  for (const each of interfaces.values()) {
    yield each;
    addInterfaces(each);
  }
}

export function isInstance(value: Value | undefined, className: string): boolean {
  if (!(value instanceof PhpObject)) return false;
  return [...supertypesOf(value.type)].some(({ name }) => name.toLowerCase() === className.toLowerCase());
}

/** The class that stands before `::` or after `new`. */
export function classNamed(node: Node, frame: Frame): PhpClass {
  let type: PhpClass | undefined;
  if (node.kind === 'name') type = frame.machine.symbols.findClass(node.resolved);
  else if (node.kind === 'selfreference') type = frame.owner;
  else if (node.kind === 'staticreference') type = frame.called;
  else if (node.kind === 'parentreference') type = frame.owner?.parent?.();
  if (type) return type;
  throw beyond(node.kind === 'name' ? `the class ${node.resolved}` : 'a class that is chosen as it runs', node.line);
}

/** Evaluates a value in a config file, where one unreadable setting must not hide the others. */
export async function evaluateSetting(node: Node, frame: Frame): Promise<Value> {
  try {
    return await frame.machine.evaluate(node, frame);
  } catch (error) {
    if (frame.machine.tolerant && hasCode(error, 'php-beyond', 'php-error')) return new Unreadable();
    throw error;
  }
}

async function initialValue(machine: Machine, owner: PhpClass, file: string, node: Node | null): Promise<Value> {
  if (!node) return null;
  return hold(await machine.budget.nested(() => evaluateSetting(node, newFrame(machine, file, owner))));
}

function declaredIn(member: Node, isProperty: boolean): NodeOf<'constant' | 'property' | 'enumcase'>[] {
  if (isProperty) return member.kind === 'propertystatement' && member.isStatic ? member.properties : [];
  return member.kind === 'classconstant' ? member.constants : member.kind === 'enumcase' ? [member] : [];
}

function enumCase(type: PhpClass, name: string, value: Value): PhpObject {
  const object = new PhpObject(type);
  object.properties.set('name', name);
  if (value !== null) object.properties.set('value', value);
  return object;
}

/** The cell of a class constant or an enum's case or, for a name with a `$`, of a static property. */
export async function classCell(machine: Machine, type: PhpClass, name: string): Promise<Cell | undefined> {
  const isProperty = name.startsWith('$');
  for (const owner of supertypesOf(type)) {
    if (owner.constants?.has(name)) return { value: owner.constants.get(name) };
    const key = `${owner.name}::${name}`;
    if (machine.statics.has(key)) return machine.statics.get(key);
    for (const { node, file } of membersOf(owner)) {
      const declared = declaredIn(node, isProperty).find((each) => each.name.name === name.replace('$', ''));
      if (!declared) continue;
      const value = await initialValue(machine, owner, file, declared.value);
      const cell = { value: declared.kind === 'enumcase' ? enumCase(owner, name, value) : value };
      machine.statics.set(key, cell);
      return cell;
    }
  }
  return undefined;
}

export async function staticCell(lookup: StaticLookup, frame: Frame): Promise<Cell> {
  const { offset } = lookup;
  const name = offset.kind === 'variable' && typeof offset.name === 'string' ? `$${offset.name}` : memberName(lookup);
  const type = classNamed(lookup.what, frame);
  const cell = await classCell(frame.machine, type, name ?? '');
  if (!cell) throw beyond(`${type.name}::${name ?? '{...}'}`, lookup.line);
  return cell;
}

/** An object with its declared properties, before its constructor runs. */
export async function blankObject(machine: Machine, type: PhpClass): Promise<PhpObject> {
  const { isAbstract, form = 'class' } = type.source?.declaration ?? {};
  if (isAbstract || form !== 'class') throw phpError(`The ${form} ${type.name} is abstract.`);
  machine.budget.allocate(256);
  const object = new PhpObject(type);
  for (const owner of [...lineageOf(type)].reverse()) {
    for (const { node, file } of membersOf(owner)) {
      if (node.kind !== 'propertystatement' || node.isStatic) continue;
      for (const { name, value } of node.properties) {
        object.properties.set(name.name, await initialValue(machine, owner, file, value));
      }
    }
  }
  return object;
}

export async function readProperty(object: PhpObject, name: string): Promise<Value | undefined> {
  if (object.properties.has(name)) return object.properties.get(name);
  for (const type of lineageOf(object.type)) {
    const supplied = type.properties?.get(name);
    if (supplied) return supplied(object);
  }
  // The real class has more properties than ours, so a missing one proves nothing.
  if (object.type.properties) throw beyond(`the property ${name} of ${object.type.name}`);
  return undefined;
}
