import { type Method, memberName, type Node, type StaticLookup } from './ast';
import { beyond, hasCode, overLimit, phpError } from './errors';
import { type Cell, type Frame, type Machine, newFrame, type UserRoutine } from './machine';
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

export function membersOf(type: PhpClass): Node[] {
  return type.source?.declaration.body ?? [];
}

export function findMethod(type: PhpClass | undefined, name: string): UserRoutine | NativeMethod | undefined {
  const wanted = name.toLowerCase();
  for (const owner of lineageOf(type)) {
    const node = membersOf(owner).find(
      (member): member is Method => member.kind === 'method' && member.name.name.toLowerCase() === wanted,
    );
    if (node?.body && owner.source) return { node, owner, file: owner.source.file };
    const native = owner.methods?.get(wanted);
    if (native) return native;
  }
  return undefined;
}

export function isInstance(value: Value, className: string): boolean {
  if (!(value instanceof PhpObject)) return false;
  return [...lineageOf(value.type)].some(({ name }) => name.toLowerCase() === className.toLowerCase());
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

async function initialValue(machine: Machine, owner: PhpClass, node: Node | null): Promise<Value> {
  if (!node) return null;
  const frame = newFrame(machine, owner.source?.file ?? '', owner);
  return hold(await machine.budget.nested(() => evaluateSetting(node, frame)));
}

/** The cell of a class constant or a static property. */
export async function staticCell(lookup: StaticLookup, frame: Frame): Promise<Cell> {
  const { machine } = frame;
  const isProperty = lookup.offset.kind === 'variable';
  const name = lookup.offset.kind === 'variable' ? lookup.offset.name : memberName(lookup);
  const type = classNamed(lookup.what, frame);
  for (const owner of lineageOf(type)) {
    const declared = membersOf(owner)
      .flatMap((member): { name: { name: string }; value: Node | null }[] => {
        if (isProperty) return member.kind === 'propertystatement' && member.isStatic ? member.properties : [];
        return member.kind === 'classconstant' ? member.constants : [];
      })
      .find((member) => member.name.name === name);
    if (!declared) continue;
    const key = `${owner.name}::${isProperty ? '$' : ''}${declared.name.name}`;
    const cell = machine.statics.get(key) ?? { value: await initialValue(machine, owner, declared.value) };
    machine.statics.set(key, cell);
    return cell;
  }
  throw beyond(`${type.name}::${isProperty ? '$' : ''}${typeof name === 'string' ? name : '{...}'}`, lookup.line);
}

/** An object with its declared properties, before its constructor runs. */
export async function blankObject(machine: Machine, type: PhpClass): Promise<PhpObject> {
  if (type.source?.declaration.isAbstract) throw phpError(`The class ${type.name} is abstract.`);
  machine.budget.allocate(256);
  const object = new PhpObject(type);
  for (const owner of [...lineageOf(type)].reverse()) {
    for (const member of membersOf(owner)) {
      if (member.kind !== 'propertystatement' || member.isStatic) continue;
      for (const { name, value } of member.properties) {
        object.properties.set(name.name, await initialValue(machine, owner, value));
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
