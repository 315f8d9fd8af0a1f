import { beyond, phpError } from './errors';
import {
  fitsInteger,
  isAbsent,
  numberIn,
  PhpArray,
  PhpObject,
  STD_CLASS,
  toArray,
  toBool,
  toInt,
  toNumber,
  toStr,
  typeName,
  Unreadable,
  type Value,
} from './values';

export function identical(left: Value, right: Value): boolean {
  if (left instanceof Unreadable) return left.refuse();
  if (right instanceof Unreadable) return right.refuse();
  if (!(left instanceof PhpArray && right instanceof PhpArray)) return left === right;
  const others = [...right.entries];
  return (
    left.size === right.size &&
    [...left.entries].every(([key, value], index) => others[index]?.[0] === key && identical(value, others[index][1]))
  );
}

function order<T extends string | bigint | number>(left: T, right: T): number {
  return left < right ? -1 : left <= right ? 0 : 1;
}

function compareArrays(left: PhpArray, right: PhpArray): number {
  if (left.size !== right.size) return order(left.size, right.size);
  for (const [key, value] of left.entries) {
    const other = right.get(key);
    const result = other === undefined ? 1 : compare(value, other);
    if (result !== 0) return result;
  }
  return 0;
}

/** PHP 8's loose comparison, as `<=>` gives it. */
export function compare(left: Value, right: Value): number {
  if (left instanceof Unreadable) return left.refuse();
  if (right instanceof Unreadable) return right.refuse();
  if (left === null && typeof right === 'string') return order('', right);
  if (right === null && typeof left === 'string') return order(left, '');
  if (isAbsent(left) || isAbsent(right) || typeof left === 'boolean' || typeof right === 'boolean') {
    return order(Number(toBool(left)), Number(toBool(right)));
  }
  if (left instanceof PhpArray) return right instanceof PhpArray ? compareArrays(left, right) : 1;
  if (right instanceof PhpArray) return -1;
  if (left instanceof PhpObject || right instanceof PhpObject) {
    if (left === right) return 0;
    const [first, second] = [left, right].map((side) => (side instanceof PhpObject ? side.rank : undefined));
    if (first !== undefined && second !== undefined) return order(first, second);
    const [text, other] = [left, right].map((side) => (side instanceof PhpObject ? side.text : side));
    if (typeof text === 'string' && typeof other === 'string') return compare(text, other);
    const plain = [left, right].every((side) => side instanceof PhpObject && side.type === STD_CLASS);
    return plain ? compareArrays(toArray(left), toArray(right)) : 1;
  }
  const [a, b] = [left, right].map((side) => (typeof side === 'string' ? numberIn(side, true) : side));
  return a === undefined || b === undefined ? order(toStr(left), toStr(right)) : order(a, b);
}

function operand(value: Value): bigint | number {
  if (typeof value === 'object' && value !== null)
    throw phpError(`Arithmetic cannot be done on an ${typeName(value)}.`);
  if (typeof value === 'string' && numberIn(value, false) === undefined) {
    throw phpError('Arithmetic cannot be done on a string that is not a number.');
  }
  return toNumber(value);
}

function divisor<T extends bigint | number>(value: T): T {
  if (Number(value) === 0) throw phpError('Division by zero.');
  return value;
}

function integerResult(operator: string, a: bigint, b: bigint): bigint | undefined {
  if (operator === '+') return a + b;
  if (operator === '-') return a - b;
  if (operator === '*') return a * b;
  if (operator === '/') return a % divisor(b) === 0n ? a / b : undefined;
  return b >= 0n && b < 64n ? a ** b : undefined;
}

export function arithmetic(operator: string, left: Value, right: Value): bigint | number {
  const [a, b] = [operand(left), operand(right)];
  const exact = typeof a === 'bigint' && typeof b === 'bigint' ? integerResult(operator, a, b) : undefined;
  if (exact !== undefined && fitsInteger(exact)) return exact;
  const [x, y] = [Number(a), Number(b)];
  if (operator === '+') return x + y;
  if (operator === '-') return x - y;
  if (operator === '*') return x * y;
  return operator === '/' ? x / divisor(y) : x ** y;
}

function onIntegers(work: (a: bigint, b: bigint) => bigint): Operator {
  return (left, right) => {
    if (typeof left === 'string' && typeof right === 'string') throw beyond('a bitwise operator on two strings');
    return BigInt.asIntN(64, work(toInt(operand(left)), toInt(operand(right))));
  };
}

function shift(by: bigint): bigint {
  if (by < 0n) throw phpError('A shift cannot be negative.');
  return by > 64n ? 64n : by;
}

function union(left: PhpArray, right: PhpArray): PhpArray {
  return PhpArray.from([...left.entries, ...[...right.entries].filter(([key]) => !left.entries.has(key))]);
}

type Operator = (left: Value, right: Value) => Value;

/** The operators that evaluate both sides. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ['.', (a, b) => toStr(a) + toStr(b)],
  ['+', (a, b) => (a instanceof PhpArray && b instanceof PhpArray ? union(a, b) : arithmetic('+', a, b))],
  ...['-', '*', '/', '**'].map((sign): [string, Operator] => [sign, (a, b) => arithmetic(sign, a, b)]),
  ['%', (a, b) => toInt(operand(a)) % divisor(toInt(operand(b)))],
  ['&', onIntegers((a, b) => a & b)],
  ['|', onIntegers((a, b) => a | b)],
  ['^', onIntegers((a, b) => a ^ b)],
  ['<<', onIntegers((a, b) => a << shift(b))],
  ['>>', onIntegers((a, b) => a >> shift(b))],
  ['===', identical],
  ['!==', (a, b) => !identical(a, b)],
  ['==', (a, b) => compare(a, b) === 0],
  ['!=', (a, b) => compare(a, b) !== 0],
  ['<>', (a, b) => compare(a, b) !== 0],
  ['<', (a, b) => compare(a, b) < 0],
  ['<=', (a, b) => compare(a, b) <= 0],
  ['>', (a, b) => compare(b, a) < 0],
  ['>=', (a, b) => compare(b, a) <= 0],
  ['<=>', (a, b) => BigInt(compare(a, b))],
  ['xor', (a, b) => toBool(a) !== toBool(b)],
]);
