import { quoteForAnyMode } from '../../sql/quote';
import type { Predicate, Test } from '../plan/predicate';
import { NUMBER_NOISE, numberPattern } from '../values';
import { anchored, equalsPattern, needlePattern } from './pattern';
import { listOf, type SqlList, type SqlSource, valueSql, whereAll } from './source';

/** How a statement holds what it is given: as literals, named at its top, or as bound parameters. */
export interface Binder {
  /** `about` says in a word or two what the text is for. */
  text(value: string, about: string): string;
  bound(value: number | 'now', slot: number): string;
}

/** A test of one value. `wanted` is false under an odd number of NOTs. */
type TestWriter = (slot: number, test: Test, wanted: boolean) => string;

export function joinSql(operator: 'AND' | 'OR', parts: string[]): string {
  if (parts.length === 0) return operator === 'AND' ? 'TRUE' : 'FALSE';
  return parts.length === 1 && parts[0] ? parts[0] : `(${parts.join(` ${operator} `)})`;
}

function inList({ key, owner, from, where }: SqlList, condition?: string): string {
  return `${key} IN (SELECT ${owner} FROM ${from}${whereAll(where, condition)})`;
}

/** Holds when `condition` does for the slot's value, or for any value of its list. */
export function forSomeValue(source: SqlSource, slot: number, condition: string): string {
  const list = listOf(source, slot);
  return list ? inList(list, condition) : condition;
}

/** A number worked out from the slot's value, or summed up over its list. Zero for NULL. */
export function overValues(source: SqlSource, slot: number, aggregate: 'SUM' | 'MAX', expression: string): string {
  const list = listOf(source, slot);
  if (!list) return `COALESCE(${expression}, 0)`;
  const rows = `${list.from}${whereAll(`${list.owner} = ${list.key}`, list.where)}`;
  return `(SELECT COALESCE(${aggregate}(${expression}), 0) FROM ${rows})`;
}

/** NULL where the scorer would find no number. */
export function numberSql(source: SqlSource, slot: number, binder: Binder): string {
  const type = source.schema.slots[slot]?.type ?? 'text';
  let number = valueSql(source, slot);
  if (!source.values[slot]?.numeric) {
    const clean = `REGEXP_REPLACE(${number}, ${binder.text(NUMBER_NOISE, 'currency')}, '')`;
    number = `IF(${clean} REGEXP ${binder.text(anchored(numberPattern(type)), 'number')}, ${clean} + 0e0, NULL)`;
  }
  return type === 'date' ? `NULLIF(${number}, 0)` : number;
}

/** Lower case, compared by code point. Accents stay. */
export function lowerSql(text: string): string {
  return `CAST(LOWER(CONVERT(${text} USING utf8mb4)) AS BINARY)`;
}

export function inlineText(text: string): string {
  const literal = quoteForAnyMode(text);
  return literal.startsWith('_') ? literal : `_utf8mb4${literal}`;
}

/** The test as the scorer makes it, for plain text. A `prefix` test is exact only for ASCII. */
export function testSql(source: SqlSource, slot: number, test: Test, binder: Binder): string {
  const value = valueSql(source, slot);
  switch (test.kind) {
    case 'contains':
      return `${value} REGEXP ${binder.text(needlePattern(test), `${test.whole ? 'word' : 'find'} ${test.text}`)}`;
    case 'equals':
      return `${value} REGEXP ${binder.text(equalsPattern(test.text), `is ${test.text}`)}`;
    case 'exists':
      return `${value} IS NOT NULL`;
    case 'empty':
      return source.schema.slots[slot]?.type === 'date'
        ? `${numberSql(source, slot, binder)} IS NULL`
        : `COALESCE(LENGTH(${value}), 0) = 0`;
    case 'number':
      return `${numberSql(source, slot, binder)} ${test.is} ${binder.bound(test.bound, slot)}`;
    case 'prefix': {
      const prefix = lowerSql(`LEFT(${value}, ${[...test.bound].length})`);
      return `(LENGTH(${value}) > 0 AND ${prefix} ${test.is} CAST(${binder.text(test.bound, 'bound')} AS BINARY))`;
    }
  }
}

/** For a grid without rows, in which every cell is NULL and no column holds any term. */
function holdsForBlankRow(predicate: Predicate): boolean {
  switch (predicate.kind) {
    case 'and':
      return predicate.of.every(holdsForBlankRow);
    case 'or':
      return predicate.of.some(holdsForBlankRow);
    case 'not':
      return !holdsForBlankRow(predicate.of);
    default:
      return predicate.kind === 'cell' && predicate.test.kind === 'empty';
  }
}

export function predicateSql(source: SqlSource, predicate: Predicate, write: TestWriter, wanted = true): string {
  switch (predicate.kind) {
    case 'and':
    case 'or': {
      const parts = predicate.of.map((part) => predicateSql(source, part, write, wanted));
      return joinSql(predicate.kind === 'and' ? 'AND' : 'OR', parts);
    }
    case 'not':
      return `(${predicateSql(source, predicate.of, write, !wanted)}) IS NOT TRUE`;
    case 'any':
      return joinSql(
        'OR',
        predicate.slots.map((slot) => forSomeValue(source, slot, write(slot, predicate.test, wanted))),
      );
    case 'cell':
      return write(predicate.slot, predicate.test, wanted);
    case 'grid-row': {
      const someRow = forSomeValue(source, predicate.slot, predicateSql(source, predicate.where, write, wanted));
      if (!holdsForBlankRow(predicate.where)) return someRow;
      return `(${someRow} OR (${forSomeValue(source, predicate.slot, 'TRUE')}) IS NOT TRUE)`;
    }
  }
}
