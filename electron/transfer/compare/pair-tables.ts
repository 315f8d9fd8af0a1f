import { AppError } from '@shared/base/error';
import type { ColumnFacts } from '@shared/rows/table-facts';
import { findNamed, sameName, type Table } from '@shared/schema/model';
import type { Session } from '../../connections/session';
import { ComparedTable, isLong } from './compared-table';

/** `from` is the table that changes, and `to` the one that it is made to match. */
export interface TablePair {
  from: ComparedTable;
  to: ComparedTable;
  /** The definition of `from`. */
  table: Table;
  /** Empty where whole rows are matched. */
  key: string[];
  typesDiffer: boolean;
  notes: string[];
}

/** A table in a session that has started its snapshot. */
export interface OpenTable {
  session: Session;
  table: Table;
  facts: readonly ColumnFacts[];
}

interface Side {
  name: string;
  columns: ColumnFacts[];
  /** The primary key first, then the unique indexes on NOT NULL columns. */
  keys: string[][];
}

function sideOf({ table, facts }: OpenTable): Side {
  const columns = facts.filter(({ generated }) => !generated);
  const usable = (name: string): boolean =>
    findNamed(columns, name) !== undefined && !findNamed(table.columns, name)?.nullable;
  const unique = ['primary', 'unique'].flatMap((kind) => table.indexes.filter((index) => index.kind === kind));
  const keys = unique.map(({ parts }) => parts.map(({ column = '' }) => column)).filter((names) => names.every(usable));
  return { name: table.name, columns, keys };
}

function hasKey({ keys }: Side, key: readonly string[]): boolean {
  return keys.some((own) => own.every((name) => key.some((part) => sameName(part, name))));
}

/** An ENUM sorts by position but compares as text, so a range of it is not a run of rows. */
function ordersAlike(a: ColumnFacts, b: ColumnFacts | undefined): boolean {
  const family = ({ dataType }: ColumnFacts): string =>
    dataType.replace(/^(?:tiny|small|medium|big)int$/, 'int').replace(/^var/, '');
  return (
    b !== undefined && family(a) === family(b) && a.collation === b.collation && !/^(?:enum|set)$/.test(a.dataType)
  );
}

/** Settles which columns are compared and by which key. With `orWholeRows`, tables that share no key need none. */
export async function pairTables(
  target: OpenTable,
  source: OpenTable,
  request: { key?: readonly string[]; orWholeRows: boolean },
): Promise<TablePair> {
  const [from, to] = [sideOf(target), sideOf(source)];
  const shared = from.columns.filter(({ name }) => findNamed(to.columns, name));
  const counterparts = shared.map(({ name }) => findNamed(to.columns, name) as ColumnFacts);
  const candidates = [...from.keys, ...to.keys].filter((names) => names.every((name) => findNamed(shared, name)));
  const wanted =
    request.key ??
    candidates.find((names) => hasKey(from, names) && hasKey(to, names)) ??
    (request.orWholeRows ? [] : candidates[0]);
  if (!wanted) {
    throw new AppError('no-key', 'The tables share no primary or unique key to match their rows by.', {
      hint: 'Name the columns that identify a row (--key).',
    });
  }
  const key = wanted.map((name) => {
    const column = findNamed(shared, name);
    if (column) return column;
    throw new AppError('bad-key', `${name} is not a stored column of both tables.`, {
      hint: 'Choose other key columns (--key).',
    });
  });

  const lone = [...from.columns, ...to.columns].filter(({ name }) => !findNamed(shared, name)).map(({ name }) => name);
  const bare = (column?: ColumnFacts): string | undefined => column?.type.replace(/(?<=int|year)\(\d+\)/, '');
  const unlike = shared.filter((column, index) => bare(column) !== bare(counterparts[index])).map(({ name }) => name);
  const byBytes = !key.every((column) => ordersAlike(column, findNamed(to.columns, column.name)));
  const notes = [
    lone.length > 0 && `Only one table has ${lone.join(', ')}, which is not compared.`,
    unlike.length > 0 &&
      `The types of ${unlike.join(', ')} differ, and values are compared as the text that each server gives.`,
    byBytes && 'The key does not sort alike on both sides, so it is compared byte by byte, without its index.',
  ].filter((note) => typeof note === 'string');

  const names = key.map(({ name }) => name);
  const long = shared.map((column, index) => isLong(column) || isLong(counterparts[index] as ColumnFacts));
  const pair = {
    from: new ComparedTable(target.session, from.name, shared, { key: names, long, byBytes }),
    to: new ComparedTable(source.session, to.name, counterparts, { key: names, long, byBytes }),
  };
  await Promise.all([pair.from.prepare(hasKey(from, names)), pair.to.prepare(hasKey(to, names))]);
  return { ...pair, table: target.table, key: names, typesDiffer: unlike.length > 0, notes };
}
