import { SQL_NUMBER } from '../sql/parameters';

/** A test of one variable, such as `id = 42`. */
export interface Watch {
  name: string;
  holds(value: string | null): boolean;
}

const WATCH = /^\s*(.+?)\s*(?:(<>|!=|<=|>=|=|<|>)\s*(.*?)|\sIS\s+(NOT\s+)?NULL)\s*$/is;

/** Whole numbers are compared exactly, other numbers as doubles, and the rest as text. */
function compare(value: string, wanted: string): number {
  const both = (pattern: RegExp): boolean => pattern.test(value) && pattern.test(wanted);
  const read = both(/^-?\d+$/) ? BigInt : both(SQL_NUMBER) ? Number : String;
  return Number(read(value) > read(wanted)) - Number(read(value) < read(wanted));
}

export function parseWatch(text: string): Watch | undefined {
  const [, name, operator, operand = '', not] = WATCH.exec(text) ?? [];
  if (name === undefined) return undefined;
  if (operator === undefined) return { name, holds: (value) => (value === null) === !not };
  const wanted = /^'.*'$/s.test(operand) ? operand.slice(1, -1).replaceAll("''", "'") : operand;
  const signs = operator === '!=' ? '<>' : operator;
  return { name, holds: (value) => value !== null && signs.includes('<=>'.charAt(compare(value, wanted) + 1)) };
}
