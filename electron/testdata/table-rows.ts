import { setImmediate as breathe } from 'node:timers/promises';
import { AppError } from '@shared/base/error';
import { type Column, findNamed, type Index, type Table } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { Session } from '../connections/session';
import { type Condition, columnsRead, conditionsOf } from './conditions';
import type { RowMaker } from './row-maker';
import { type Row, verdictSql } from './row-sql';

const LARGEST_BATCH = 100;
const MOST_ROUNDS = 300;
const REDRAWS_PER_ROUND = 30;

interface UniqueKey {
  readonly index: Index;
  readonly columns: readonly Column[];
  readonly seen: Set<string>;
}

interface TableJob {
  readonly session: Session;
  readonly table: Table;
  readonly maker: RowMaker;
  readonly count: number;
  readonly hasRows: boolean;
  /** Each row is given once it is sure to be inserted, in the order of insertion. */
  onRow(row: Row): void;
  onBatch(): void;
}

function uniqueKeys(table: Table): UniqueKey[] {
  return table.indexes
    .filter(({ kind, parts }) => (kind === 'primary' || kind === 'unique') && parts.every(({ column }) => column))
    .map((index) => ({
      index,
      columns: columnsRead(table, index.parts.map(({ column = '' }) => quoteId(column)).join(',')),
      seen: new Set(),
    }));
}

/** What the key would hold, compared as loosely as any collation does; nothing when a NULL exempts the row. */
function keyText({ index, columns }: UniqueKey, row: Row): string | undefined {
  const prefixes = index.parts.map(({ column = '', length }) => ({ name: column, length }));
  const values = columns.map(({ name }) =>
    row.get(name)?.slice(0, findNamed(prefixes, name)?.length).trimEnd().toLowerCase(),
  );
  return values.includes(undefined) ? undefined : JSON.stringify(values);
}

function repeatedKey(keys: readonly UniqueKey[], row: Row): UniqueKey | undefined {
  return keys.find((key) => key.seen.has(keyText(key, row) ?? ''));
}

function refusal({ table, count }: TableJob, obstacle: Condition | UniqueKey): AppError {
  if ('index' in obstacle) {
    return new AppError(
      'too-many-rows',
      `The key ${obstacle.index.name} of ${table.name} has no room for ${count} more different values.`,
      {
        hint: 'Ask for fewer rows of it, or for more of the tables that it points at. Nothing was inserted.',
      },
    );
  }
  return new AppError(
    'check-not-met',
    `No test values were found that meet ${obstacle.label} of ${table.name}: ${obstacle.expression}`,
    {
      hint: 'Leave this table out, or fill it yourself. Nothing was inserted.',
    },
  );
}

/** Makes rows that the table will accept, asking the server about checks and existing keys, and changing nothing. */
export async function makeTableRows(job: TableJob): Promise<void> {
  const { session, table, maker } = job;
  const conditions = conditionsOf(table);
  const keys = uniqueKeys(table);
  const keysToAsk = job.hasRows ? keys : [];
  const questions = [...conditions, ...keysToAsk];

  async function settle(batch: Row[]): Promise<void> {
    let pending = batch;
    for (let round = 1; pending.length > 0; round++) {
      for (const row of pending) {
        for (
          let attempt = 1, key = repeatedKey(keys, row);
          key && attempt <= REDRAWS_PER_ROUND;
          key = repeatedKey(keys, row)
        ) {
          maker.redraw(row, key.columns, attempt++);
        }
      }
      const indexes = keysToAsk.map(({ index }) => index);
      const verdicts = questions.length > 0 ? await session.rows(verdictSql(table, pending, conditions, indexes)) : [];
      pending = pending.filter((row, at) => {
        const obstacle = questions[verdicts[at]?.indexOf('1') ?? -1] ?? repeatedKey(keys, row);
        if (obstacle && round >= MOST_ROUNDS) throw refusal(job, obstacle);
        if (obstacle) maker.redraw(row, obstacle.columns, round, 'index' in obstacle ? undefined : obstacle);
        else accept(row);
        return obstacle !== undefined;
      });
      await breathe();
      job.onBatch();
    }
  }

  function accept(row: Row): void {
    for (const key of keys) {
      const text = keyText(key, row);
      if (text !== undefined) key.seen.add(text);
    }
    job.onRow(row);
  }

  // Small batches first: a hopeless check fails quickly, and rows that point at their own table find parents.
  for (let made = 0, size = 1; made < job.count; made += size, size = Math.min(size * 2, LARGEST_BATCH)) {
    await settle(Array.from({ length: Math.min(size, job.count - made) }, () => maker.make()));
  }
}
