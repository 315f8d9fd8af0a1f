import { memberName, type Node, type NodeOf, shortName } from './ast';
import { cloneOf, evaluateCall, evaluateNew, makeClosure } from './calls';
import { classNamed, evaluateSetting, isInstance, staticCell } from './classes';
import { beyond, phpError } from './errors';
import { decodeNumber } from './literals';
import { type Frame, type Machine, Thrown } from './machine';
import { arithmetic, identical, OPERATORS } from './operators';
import { assign, cellOf, lookUp, placeOf } from './places';
import {
  expectArray,
  isAbsent,
  numberIn,
  PhpArray,
  PhpObject,
  plainObject,
  toArray,
  toBool,
  toInt,
  toKey,
  toNumber,
  toStr,
  Unreadable,
  type Value,
  weightOf,
} from './values';

function operate(machine: Machine, sign: string, left: Value, right: Value): Value {
  const operator = OPERATORS.get(sign);
  if (!operator) throw beyond(`the operator ${sign}`);
  if (sign !== '.') machine.budget.spend((weightOf(left) + weightOf(right)) >> 3);
  else if (left instanceof PhpArray || right instanceof PhpArray) machine.notice('An array is used as a string.');
  return operator(left, right);
}

async function evaluateBinary({ type, left, right }: NodeOf<'bin'>, frame: Frame): Promise<Value> {
  const { machine } = frame;
  const sign = type.toLowerCase();
  if (sign === '??') return (await lookUp(left, frame, true)) ?? machine.evaluate(right, frame);
  const first = await machine.evaluate(left, frame);
  if (sign === '&&' || sign === 'and') return toBool(first) && toBool(await machine.evaluate(right, frame));
  if (sign === '||' || sign === 'or') return toBool(first) || toBool(await machine.evaluate(right, frame));
  if (sign === 'instanceof')
    return isInstance(first, right.kind === 'name' ? right.resolved : classNamed(right, frame).name);
  return machine.budget.charge(operate(machine, sign, first, await machine.evaluate(right, frame)));
}

async function evaluateAssignment({ left, right, operator = '=' }: NodeOf<'assign'>, frame: Frame): Promise<Value> {
  const { machine } = frame;
  const kept = operator === '??=' ? await lookUp(left, frame, true) : undefined;
  if (!isAbsent(kept)) return kept;
  const value = await evaluateSetting(right, frame);
  if (operator === '=' || operator === '??=') {
    await assign(left, value, frame);
    return value;
  }
  const place = await placeOf(left, frame);
  const old = place.get();
  if (old === undefined) machine.notice('A variable is changed before it is defined.');
  const result = operate(machine, operator.slice(0, -1), old ?? null, value);
  // Appending costs only what is appended.
  if (typeof result === 'string') machine.budget.expect(result.length);
  machine.budget.charge(typeof result === 'string' ? value : result);
  place.set(result);
  return result;
}

async function evaluateArray({ items }: NodeOf<'array'>, frame: Frame): Promise<Value> {
  const array = new PhpArray();
  for (const item of items) {
    if (item.kind !== 'entry') throw phpError('An array has an empty element.');
    const key = item.key ? toKey(await frame.machine.evaluate(item.key, frame)) : array.nextKey;
    const value = await evaluateSetting(item.value, frame);
    if (!item.unpack) array.set(key, value);
    else {
      frame.machine.budget.spend(expectArray(value).size);
      for (const [own, part] of expectArray(value).entries)
        array.set(typeof own === 'string' ? own : array.nextKey, part);
    }
  }
  return frame.machine.budget.charge(array);
}

async function evaluateStep(node: NodeOf<'pre'>, frame: Frame): Promise<Value> {
  const place = await placeOf(node.what, frame);
  const old = place.get() ?? null;
  if (typeof old === 'string' && numberIn(old, true) === undefined) throw beyond('++ or -- on letters');
  const stepped = old === null && node.type === '-' ? null : arithmetic(node.type, old, 1n);
  place.set(stepped);
  return node.kind === 'pre' ? stepped : old;
}

function cast(type: string, value: Value): Value {
  if (type === 'int') return toInt(value);
  if (type === 'float') return Number(toNumber(value));
  if (type === 'bool') return toBool(value);
  if (type === 'array') return toArray(value);
  if (type !== 'object') return toStr(value);
  return value instanceof PhpObject ? value : plainObject(toArray(value).entries);
}

function magicConstant({ value: name, line, namespace }: NodeOf<'magic'>, frame: Frame): Value {
  const upper = name.toUpperCase();
  if (upper === '__FILE__') return frame.file;
  if (upper === '__DIR__') return frame.file.slice(0, frame.file.lastIndexOf('/'));
  if (upper === '__CLASS__') return frame.owner?.name ?? '';
  if (upper === '__LINE__') return BigInt(line);
  if (upper === '__NAMESPACE__') return namespace;
  const routine = frame.routine?.kind === 'method' || frame.routine?.kind === 'function' ? frame.routine.name.name : '';
  if (routine && upper === '__FUNCTION__') return routine;
  if (routine && upper === '__METHOD__') return frame.owner ? `${frame.owner.name}::${routine}` : routine;
  throw beyond(name);
}

async function evaluateMatch({ cond, arms }: NodeOf<'match'>, frame: Frame): Promise<Value> {
  const { machine } = frame;
  const subject = await machine.evaluate(cond, frame);
  for (const { conds, body } of arms) {
    for (const candidate of conds ?? []) {
      machine.budget.spend(weightOf(subject) >> 3);
      if (identical(subject, await machine.evaluate(candidate, frame))) return machine.evaluate(body, frame);
    }
  }
  const fallback = arms.find(({ conds }) => !conds);
  if (!fallback) throw phpError('No arm of the match fits.');
  return machine.evaluate(fallback.body, frame);
}

function known(value: Value | undefined): Value {
  return value instanceof Unreadable ? value.refuse() : (value ?? null);
}

export async function evaluate(node: Node, frame: Frame): Promise<Value> {
  const { machine } = frame;
  switch (node.kind) {
    case 'string':
    case 'nowdoc':
    case 'boolean':
      return node.value;
    case 'number':
      return decodeNumber(node.value);
    case 'nullkeyword':
      return null;
    case 'magic':
      return magicConstant(node, frame);
    case 'name': {
      const constant = machine.host.constants.get(shortName(node.name));
      if (constant === undefined) throw beyond(`the constant ${node.name}`, node.line);
      return known(constant);
    }
    case 'encapsed': {
      if (node.type === 'shell') throw beyond('a shell command');
      let text = '';
      for (const part of node.value)
        text += machine.budget.charge(toStr(await machine.evaluate(part.expression, frame)));
      return text;
    }
    case 'encapsedpart':
      return machine.evaluate(node.expression, frame);
    case 'array':
      return evaluateArray(node, frame);
    case 'variable':
    case 'offsetlookup':
    case 'propertylookup':
    case 'nullsafepropertylookup':
      return (await lookUp(node, frame, false)) ?? null;
    case 'staticlookup':
      if (memberName(node) !== 'class') return known((await staticCell(node, frame)).value);
      return node.what.kind === 'name' ? node.what.resolved : classNamed(node.what, frame).name;
    case 'call':
      return evaluateCall(node, frame);
    case 'new':
      return evaluateNew(node, frame);
    case 'clone':
      return cloneOf(machine, await machine.evaluate(node.what, frame));
    case 'closure':
    case 'arrowfunc':
      return makeClosure(node, frame);
    case 'assignref':
      if (node.left.kind !== 'variable' || node.right.kind !== 'variable') return evaluateAssignment(node, frame);
      frame.variables.set(String(node.left.name), cellOf(node.right, frame));
      return cellOf(node.right, frame).value ?? null;
    case 'assign':
      return evaluateAssignment(node, frame);
    case 'bin':
      return evaluateBinary(node, frame);
    case 'unary': {
      const value = await machine.evaluate(node.what, frame);
      if (node.type === '!') return !toBool(value);
      return node.type === '~' ? ~toInt(value) : arithmetic('*', value, node.type === '-' ? -1n : 1n);
    }
    case 'pre':
    case 'post':
      return evaluateStep(node, frame);
    case 'cast':
      return machine.budget.charge(cast(node.type, await machine.evaluate(node.expr, frame)));
    case 'retif': {
      const test = await machine.evaluate(node.test, frame);
      if (!toBool(test)) return machine.evaluate(node.falseExpr, frame);
      return node.trueExpr ? machine.evaluate(node.trueExpr, frame) : test;
    }
    case 'match':
      return evaluateMatch(node, frame);
    case 'isset':
      for (const variable of node.variables) if (isAbsent(await lookUp(variable, frame, true))) return false;
      return true;
    case 'empty':
      return !toBool(await lookUp(node.expression, frame, true));
    case 'silent':
      machine.silenced++;
      return machine.evaluate(node.expr, frame).finally(() => machine.silenced--);
    case 'print':
      machine.host.print(toStr(await machine.evaluate(node.expression, frame)));
      return 1n;
    case 'include':
      return machine.include(toStr(await machine.evaluate(node.target, frame)), frame, node.once);
    case 'throw': {
      const exception = await machine.evaluate(node.what, frame);
      throw exception instanceof PhpObject ? new Thrown(exception) : phpError('Only an object can be thrown.');
    }
    case 'exit': {
      const message = node.expression ? toStr(await machine.evaluate(node.expression, frame)).slice(0, 500) : '';
      throw phpError(`It calls exit${message ? `: ${message}` : '.'}`);
    }
    default:
      throw beyond(`the construct "${node.kind}"`, node.line);
  }
}
