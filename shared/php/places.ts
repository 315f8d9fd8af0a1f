import { isPropertyLookup, memberName, type Node, type PropertyLookup, type Variable } from './ast';
import { ENTRY_BYTES } from './budget';
import { readProperty, staticCell } from './classes';
import { beyond, phpError } from './errors';
import type { Cell, Frame } from './machine';
import {
  hold,
  isAbsent,
  type Key,
  PhpArray,
  PhpObject,
  toIndex,
  toKey,
  toStr,
  typeName,
  Unreadable,
  type Value,
} from './values';

/** Something that can be assigned to. Reading through a place prepares for a write: it copies shared arrays. */
export interface Place {
  get(): Value | undefined;
  set(value: Value | undefined): void;
}

export function cellOf({ name }: Variable, frame: Frame): Cell {
  if (typeof name !== 'string') throw beyond('a variable variable');
  const cell = frame.variables.get(name) ?? { value: undefined };
  frame.variables.set(name, cell);
  return cell;
}

function cellPlace(cell: Cell): Place {
  return {
    get: () => cell.value,
    set: (value) => {
      cell.value = value === undefined ? value : hold(value);
    },
  };
}

function ownArray(place: Place, { machine }: Frame): PhpArray {
  const current = place.get();
  if (current instanceof PhpArray && current.holders <= 1) return current;
  if (current instanceof Unreadable) return current.refuse();
  if (!(current instanceof PhpArray) && !isAbsent(current) && current !== false) {
    throw phpError(`A value of type ${typeName(current)} cannot be used as an array.`);
  }
  const fresh = current ? machine.budget.charge(current.copy()) : new PhpArray();
  machine.budget.spend(fresh.size >> 2);
  if (current) current.holders--;
  place.set(fresh);
  return fresh;
}

/** One byte of a string. Writing past the end pads with spaces. */
function bytePlace(container: Place, string: string, key: Key | undefined, { machine }: Frame): Place {
  if (typeof key !== 'bigint') throw phpError('The offset of a string must be a whole number.');
  const at = Number(key < 0n ? key + BigInt(string.length) : key);
  return {
    get: () => {
      throw phpError('One character of a string can only be assigned to.');
    },
    set: (value) => {
      const given = toStr(value);
      if (given === '') throw phpError('One character of a string cannot be emptied.');
      if (at < 0) return machine.notice(`The string has no offset ${key}.`);
      if (given.length > 1) machine.notice('Only the first byte is assigned to the offset of a string.');
      machine.budget.allocate(Math.max(0, at + 1 - string.length));
      machine.budget.spend(string.length >> 9);
      container.set(string.slice(0, at).padEnd(at) + given.charAt(0) + string.slice(at + 1));
    },
  };
}

function entryPlace(container: Place, given: Key | undefined, frame: Frame): Place {
  const current = container.get();
  if (typeof current === 'string') return bytePlace(container, current, given, frame);
  let key = given;
  return {
    get: () => (key === undefined ? undefined : ownArray(container, frame).get(key)),
    set: (value) => {
      const array = ownArray(container, frame);
      key ??= array.nextKey;
      if (!array.entries.has(key)) frame.machine.budget.allocate(ENTRY_BYTES);
      if (value === undefined) array.entries.delete(key);
      else array.set(key, value);
    },
  };
}

function propertyPlace(object: Value, name: string, frame: Frame): Place {
  if (!(object instanceof PhpObject)) throw phpError(`The property ${name} cannot be set on ${typeName(object)}.`);
  return {
    get: () => object.properties.get(name),
    set: (value) => {
      const setter = object.type.setters?.get(name);
      if (setter) return setter(object, value ?? null);
      if (object.type.properties) throw beyond(`an assignment to the property ${name} of ${object.type.name}`);
      if (!object.properties.has(name)) frame.machine.budget.allocate(ENTRY_BYTES);
      if (value === undefined) object.properties.delete(name);
      else object.properties.set(name, hold(value));
    },
  };
}

async function propertyName(lookup: PropertyLookup, frame: Frame): Promise<string> {
  return memberName(lookup) ?? toStr(await frame.machine.evaluate(lookup.offset, frame));
}

async function offsetValue(offset: Node, frame: Frame): Promise<Value> {
  // Inside a string, "$row[id]" spells its key without quotes.
  return offset.kind === 'identifier' ? offset.name : frame.machine.evaluate(offset, frame);
}

export async function placeOf(node: Node, frame: Frame): Promise<Place> {
  if (node.kind === 'variable') return cellPlace(cellOf(node, frame));
  if (node.kind === 'staticlookup') return cellPlace(await staticCell(node, frame));
  if (node.kind === 'offsetlookup') {
    const container = await placeOf(node.what, frame);
    return entryPlace(container, node.offset ? toKey(await offsetValue(node.offset, frame)) : undefined, frame);
  }
  if (!isPropertyLookup(node)) return cellPlace({ value: hold(await frame.machine.evaluate(node, frame)) });
  return propertyPlace(await frame.machine.evaluate(node.what, frame), await propertyName(node, frame), frame);
}

export async function assign(target: Node, value: Value, frame: Frame): Promise<void> {
  // Held meanwhile, so that `$a[] = $a` copies the array instead of putting it inside itself.
  hold(value);
  if (target.kind === 'list' || target.kind === 'array') {
    for (const [index, item] of target.items.entries()) {
      if (item.kind !== 'entry' || item.value.kind === 'noop') continue;
      const key = item.key ? await frame.machine.evaluate(item.key, frame) : BigInt(index);
      const part = value instanceof PhpArray || value instanceof Unreadable ? readOffset(value, key) : null;
      if (part === undefined) frame.machine.notice(`The array has no key ${toStr(key)}.`);
      await assign(item.value, part ?? null, frame);
    }
  } else (await placeOf(target, frame)).set(value);
  if (value instanceof PhpArray) value.holders--;
}

function readOffset(container: Value | undefined, offset: Value): Value | undefined {
  if (container instanceof Unreadable) return container.refuse();
  if (container instanceof PhpArray) return container.get(toKey(offset));
  if (container instanceof PhpObject) throw phpError(`An object of class ${container.type.name} is not an array.`);
  return typeof container === 'string' && typeof toKey(offset) === 'bigint' ? container.at(toIndex(offset)) : undefined;
}

/** The value of a variable, an element or a property, or `undefined`. Unless `quiet`, a missing one is a warning. */
export async function lookUp(node: Node, frame: Frame, quiet: boolean): Promise<Value | undefined> {
  const { machine } = frame;
  let value: Value | undefined;
  let missing: string;
  if (node.kind === 'variable') {
    if (node.name === '_ENV' || node.name === '_SERVER') return hold(PhpArray.from(machine.host.environment));
    value = node.name === 'this' ? frame.self : cellOf(node, frame).value;
    missing = `The variable $${node.name} is not defined.`;
  } else if (node.kind === 'offsetlookup') {
    if (!node.offset) throw phpError('[] cannot be read.');
    const container = await lookUp(node.what, frame, quiet);
    const offset = await offsetValue(node.offset, frame);
    value = readOffset(container, offset);
    missing = `The array has no key ${toStr(offset).slice(0, 100)}.`;
  } else if (isPropertyLookup(node)) {
    const object = await lookUp(node.what, frame, quiet);
    if (object instanceof Unreadable) return object.refuse();
    if (isAbsent(object) && node.kind === 'nullsafepropertylookup') return null;
    const name = await propertyName(node, frame);
    value = object instanceof PhpObject ? await readProperty(object, name) : undefined;
    missing = `There is no property ${name.slice(0, 100)}.`;
  } else return machine.evaluate(node, frame);

  if (value instanceof Unreadable) return value.refuse();
  if (value === undefined && !quiet) machine.notice(missing);
  return value;
}
