import { toWall } from '../dates';
import type { Comparison, Needle, Predicate, Test } from '../plan/predicate';
import { type SearchSchema, type Value, valuesOf } from '../schema';
import { compareCodePoints, fold, nextOccurrence, trim } from '../text';
import { isEmpty, toNumber } from '../values';
import type { EntryTable } from './entry-table';
import { cluesTo, isToken } from './word-index';

/** `gridRow` matters only inside a `grid-row` predicate. */
type RowTest = (row: number, gridRow: number) => boolean;

const MAX_CLUES = 4;

const COMPARE: Record<Comparison, (a: number, b: number) => boolean> = {
  '>=': (a, b) => a >= b,
  '<=': (a, b) => a <= b,
  '=': (a, b) => a === b,
  '>': (a, b) => a > b,
};

/** A bound on the slot's own clock. `now` is in Unix seconds. */
export function boundFor(schema: SearchSchema, slot: number, bound: number | 'now', now: number): number {
  if (bound !== 'now') return bound;
  return schema.slots[slot]?.wallClock ? toWall(now, schema.timeZone) : now;
}

function valueTest(schema: SearchSchema, slot: number, test: Test, now: number): (value: Value) => boolean {
  const type = schema.slots[slot]?.type ?? 'text';
  switch (test.kind) {
    case 'contains':
      return (value) => !!value && nextOccurrence(test.folded ? fold(value) : value, test.text, test.whole) >= 0;
    case 'equals':
      return (value) => value !== null && trim(fold(value)) === test.text;
    case 'empty':
      return (value) => isEmpty(value, type);
    case 'exists':
      return (value) => value !== null;
    case 'number': {
      const bound = boundFor(schema, slot, test.bound, now);
      return (value) => COMPARE[test.is](toNumber(value, type), bound);
    }
    case 'prefix': {
      const length = [...test.bound].length;
      const prefix = (value: string): string => [...fold(value).slice(0, length * 2)].slice(0, length).join('');
      return (value) => !!value && COMPARE[test.is](compareCodePoints(prefix(value), test.bound), 0);
    }
  }
}

/** Rules out, by the index alone, rows whose slot cannot hold a phrase. Undefined where it cannot tell. */
export function candidates(table: EntryTable, slot: number, needle: Needle): Int32Array | undefined {
  const index = table.index(slot);
  const [possible, ...others] = index
    ? cluesTo(needle)
        .slice(0, MAX_CLUES)
        .map((clue) => index.possibleStarts(clue, table.entries.length))
    : [];
  for (const bits of others) {
    for (let row = 0; possible && row < bits.length; row++)
      possible[row] = (possible[row] as number) & (bits[row] as number);
  }
  return possible;
}

function either(tests: RowTest[]): RowTest {
  if (tests.length === 1 && tests[0]) return tests[0];
  return (row, gridRow) => {
    for (const test of tests) if (test(row, gridRow)) return true;
    return false;
  };
}

function slotTest(table: EntryTable, slot: number, test: Test, now: number): RowTest {
  const { schema, entries } = table;
  if (test.kind === 'number' && schema.slots[slot]?.list === undefined) {
    const numbers = table.numbers(slot);
    const bound = boundFor(schema, slot, test.bound, now);
    const compare = COMPARE[test.is];
    return (row) => compare(numbers[row] as number, bound);
  }
  const passes = valueTest(schema, slot, test, now);
  const read = (row: number): boolean => valuesOf(entries[row]?.[slot]).some(passes);
  if (test.kind !== 'contains') return table.remembered(JSON.stringify([slot, test]), read);
  const possible = candidates(table, slot, test);
  return possible ? (row) => possible[row] !== 0 && read(row) : read;
}

function anyTest(table: EntryTable, slots: number[], test: Test, now: number): RowTest {
  const counted = test.kind === 'contains' && isToken(test) ? test : undefined;
  const indexed = counted ? slots.filter((slot) => table.index(slot)) : [];
  const tests = slots.filter((slot) => !indexed.includes(slot)).map((slot) => slotTest(table, slot, test, now));
  if (counted && indexed.length > 0) {
    const counts = new Uint32Array(table.entries.length);
    for (const slot of indexed) table.index(slot)?.addCounts(counted, counts);
    tests.unshift((row) => counts[row] !== 0);
  }
  return either(tests);
}

export function compileMatcher(table: EntryTable, predicate: Predicate, now: number): RowTest {
  const compile = (part: Predicate): RowTest => compileMatcher(table, part, now);
  switch (predicate.kind) {
    case 'or':
      return either(predicate.of.map(compile));
    case 'and': {
      const tests = predicate.of.map(compile);
      return (row, gridRow) => {
        for (const test of tests) if (!test(row, gridRow)) return false;
        return true;
      };
    }
    case 'not': {
      const test = compile(predicate.of);
      return (row, gridRow) => !test(row, gridRow);
    }
    case 'any':
      return anyTest(table, predicate.slots, predicate.test, now);
    case 'cell': {
      const passes = valueTest(table.schema, predicate.slot, predicate.test, now);
      return (row, gridRow) => passes(valuesOf(table.entries[row]?.[predicate.slot])[gridRow] ?? null);
    }
    case 'grid-row': {
      const test = compile(predicate.where);
      return (row) => {
        const rows = valuesOf(table.entries[row]?.[predicate.slot]);
        return rows.length === 0 ? test(row, 0) : rows.some((_, gridRow) => test(row, gridRow));
      };
    }
  }
}
