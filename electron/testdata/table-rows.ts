import { setImmediate as breathe } from 'node:timers/promises';
import { AppError, type ErrorInfo } from '@shared/base/error';
import { type Column, findNamed, type Index, storedColumns, type Table } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { Session } from '../connections/session';
import { type Condition, columnsRead, conditionsOf } from './conditions';
import type { RowMaker } from './row-maker';
import { type Row, verdictSql } from './row-sql';
import type { TriggerRules } from './trigger-rules';
import type { Value } from './values';

const LARGEST_BATCH = 100;
const MOST_ROUNDS = 300;
const REDRAWS_PER_ROUND = 30;
/** After so many draws without a new row, a key is taken to be full. */
const MOST_FRUITLESS_DRAWS = 9000;
const DUPLICATE_ENTRY = 1062;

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
  /** Stop, rather than fail, when a key is full. */
  readonly atMost: boolean;
  readonly hasRows: boolean;
  readonly triggers: TriggerRules;
  /** Inserts rows, and gives the server's reason for each that it refused. Without it, nothing is written. */
  store?(rows: readonly Row[]): Promise<Map<Row, ErrorInfo>>;
  /** Each row is given once it is accepted, in the order of insertion. */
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

export function noRoom(table: Table, key: string, count: number): AppError {
  return new AppError(
    'too-many-rows',
    `The key ${key} of ${table.name} has no room for ${count} more different values.`,
    {
      hint: 'Ask for fewer rows of it, or for more of the tables that it points at.',
    },
  );
}

const OWN_SETTINGS = 'Give its columns a suitable range, list or pattern, or leave the table out.';

/** Makes rows that the table accepts. The server is asked about checks and existing keys before a row is stored. */
class TableFill {
  readonly #job: TableJob;
  readonly #conditions: readonly Condition[];
  readonly #keys: readonly UniqueKey[];
  #model: Row | undefined;
  #fruitless = 0;
  #full: UniqueKey | undefined;

  constructor(job: TableJob) {
    this.#job = job;
    this.#conditions = [...conditionsOf(job.table), ...job.triggers.conditions];
    this.#keys = uniqueKeys(job.table);
  }

  async run(): Promise<string | undefined> {
    const { table, count, maker, atMost } = this.#job;
    // Small batches first: a hopeless check fails quickly, and rows that point at their own table find parents.
    for (let made = 0, size = 1; made < count && !this.#full; made += size, size = Math.min(size * 2, LARGEST_BATCH)) {
      let pending = Array.from({ length: Math.min(size, count - made) }, () => maker.make());
      for (let round = 1; pending.length > 0 && !this.#full; round++) {
        pending = await this.#try(pending, round);
        await breathe();
        this.#job.onBatch();
      }
    }
    if (this.#full && !atMost) throw noRoom(table, this.#full.index.name, count);
    return this.#full?.index.name;
  }

  /** Gives the rows that were not accepted, drawn again. */
  async #try(rows: readonly Row[], round: number): Promise<Row[]> {
    const { session, table, hasRows } = this.#job;
    for (const row of rows) this.#avoidRepeats(row, round);
    const keysToAsk = hasRows ? this.#keys : [];
    const questions = [...this.#conditions, ...keysToAsk];
    const indexes = keysToAsk.map(({ index }) => index);
    const verdicts = questions.length > 0 ? await session.rows(verdictSql(table, rows, this.#conditions, indexes)) : [];
    const [sound, again]: [Row[], Row[]] = [[], []];
    for (const [at, row] of rows.entries()) {
      const failed = verdicts[at]?.indexOf('1') ?? -1;
      const obstacle = questions[failed] ?? repeatedKey(this.#keys, row);
      (obstacle ? again : sound).push(row);
      if (!obstacle) this.#mark(row, this.#keys, 'add');
      else if ('index' in obstacle) {
        this.#mark(row, [obstacle], 'add');
        if (round >= MOST_ROUNDS || this.#fruitless > MOST_FRUITLESS_DRAWS) this.#full = obstacle;
      } else this.#afterFailedCheck(row, obstacle, verdicts[at]?.[questions.length + failed] ?? null, round);
    }
    const refusals = sound.length > 0 ? await this.#job.store?.(sound) : undefined;
    for (const row of sound) {
      const refusal = refusals?.get(row);
      if (refusal) again.push(this.#afterRefusal(row, refusal, round));
      else this.#accept(row);
    }
    if (sound.length > 0 && round < MOST_ROUNDS) this.#full = undefined;
    return again;
  }

  #avoidRepeats(row: Row, round: number): void {
    for (let draw = 0; draw < REDRAWS_PER_ROUND; draw++, this.#fruitless++) {
      const key = repeatedKey(this.#keys, row);
      if (!key) return;
      this.#job.maker.redraw(row, key.columns, round + draw);
    }
  }

  #afterFailedCheck(row: Row, failed: Condition, solution: Value, round: number): void {
    const { table, maker, hasRows } = this.#job;
    const { columns, equation, label, expression } = failed;
    if (round < MOST_ROUNDS) {
      if (equation && round % 4 !== 0 && maker.solve(row, equation.column, solution)) return;
      maker.redraw(row, columns, round, failed);
      // A condition that chance rarely meets is met again more easily near a row that did.
      if (this.#model && round > 40 && round % 10 === 0) maker.imitate(row, this.#model, columns);
      return;
    }
    // A check on a key, such as `id = 1`, may allow only the values that rows have already.
    const limited = this.#keys.find((key) => columns.every((column) => key.columns.includes(column)));
    if (limited && (this.#model || hasRows)) this.#full = limited;
    else
      throw new AppError(
        'check-not-met',
        `No test values were found that meet ${label} of ${table.name}: ${expression}`,
        { hint: OWN_SETTINGS },
      );
  }

  #afterRefusal(row: Row, { code, message, errno }: ErrorInfo, round: number): Row {
    const { table, maker, triggers } = this.#job;
    if (round >= MOST_ROUNDS) {
      throw new AppError(code, `Filling ${table.name} failed: ${message}`, { errno, hint: OWN_SETTINGS });
    }
    this.#mark(row, this.#keys, 'delete');
    if (errno === DUPLICATE_ENTRY) maker.renew(row, round);
    else {
      const columns = triggers.hints.columns.length > 0 ? triggers.hints.columns : storedColumns(table);
      maker.redraw(row, columns, round, triggers.hints);
      if (this.#model && round > 3 && round % 2 === 0) maker.imitate(row, this.#model, columns);
    }
    return row;
  }

  #mark(row: Row, keys: readonly UniqueKey[], how: 'add' | 'delete'): void {
    for (const key of keys) {
      const text = keyText(key, row);
      if (text !== undefined) key.seen[how](text);
    }
  }

  #accept(row: Row): void {
    this.#model = row;
    this.#fruitless = 0;
    this.#job.onRow(row);
  }
}

/** Gives the name of the key that ran out of room, if one did. */
export function makeTableRows(job: TableJob): Promise<string | undefined> {
  return new TableFill(job).run();
}
