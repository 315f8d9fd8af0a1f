import { createHash } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepEqual } from '@shared/base/deep-equal';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { ForeignKey, Table } from '@shared/schema/model';
import { changeSql, sqlScript } from '@shared/schema/plan';
import { printForeignKey } from '@shared/schema/print';
import { has } from '@shared/sql/capabilities';
import { quoteId } from '@shared/sql/quote';
import { tableNameKey } from '@shared/sql/table-names';
import { readSchema } from '../../catalog/read-schema';
import type { Session } from '../../connections/session';
import { MIRRORED_EVENTS, type MirroredEvent, type RowMirror } from './mirror';
import { NAMED_CHECK } from './obstacles';

export interface CopyNames {
  database: string;
  table: string;
  copy: string;
  /** What the table is called between the swap and its removal. */
  retired: string;
}

/** The code of a failure after which only the user can tell what is to be removed. */
export const HALF_SWAPPED = 'half-swapped';

/** A lock wait that ran out, and a deadlock. */
const BUSY = new Set([1205, 1213]);
const LOCK_TRIES = 5;
/** Lets the queries that queued behind one try through before the next. */
const PAUSE_MS = 500;

function digest(text: string): string {
  return createHash('sha1').update(text).digest('hex').slice(0, 12);
}

/** Always the same for one table, so that a run can find what a killed one left. */
export function copyNames(database: string, table: string): CopyNames {
  const stem = `_tablesmith_${digest(table)}`;
  return { database, table, copy: `${stem}_new`, retired: `${stem}_old` };
}

function triggerName({ copy }: CopyNames, event: MirroredEvent): string {
  return `${copy}_${event.toLowerCase()}`;
}

/** The triggers go first: without the copy they would fail every write to the table. */
export function removalSql(names: CopyNames): string[] {
  return [
    ...MIRRORED_EVENTS.toReversed().map((event) => `DROP TRIGGER IF EXISTS ${quoteId(triggerName(names, event))}`),
    `DROP TABLE IF EXISTS ${quoteId(names.copy)}, ${quoteId(names.retired)}`,
  ];
}

/** Every query on a table queues behind a statement that waits for its lock, so that waits briefly and often. */
export async function runPatiently(session: Session, sql: string, signal?: AbortSignal): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      await session.stream(sql, { signal });
      return;
    } catch (error) {
      if (tries === LOCK_TRIES || !BUSY.has(toErrorInfo(error).errno ?? 0)) throw error;
      await delay(PAUSE_MS);
    }
  }
}

export async function readTable(session: Session, database: string, name: string): Promise<Table> {
  const key = (text: string): string => tableNameKey(session.flavor, text);
  const { schema } = await readSchema(session, database, {
    only: (object) => object.kind === 'table' && key(object.name) === key(name),
  });
  const [table] = schema.tables;
  if (!table) throw new AppError('schema-changed', `The table ${name} is gone.`);
  return table;
}

/** The copy of one table, from its making to the swap. The session is in the table's database. */
export class TableCopy {
  readonly #session: Session;
  readonly #names: CopyNames;
  readonly #signal: AbortSignal;
  /** What each constraint is called while both tables exist, by its own name in lower case. */
  readonly constraints = new Map<string, string>();

  constructor(session: Session, names: CopyNames, signal: AbortSignal) {
    this.#session = session;
    this.#names = names;
    this.#signal = signal;
  }

  read(name: string): Promise<Table> {
    return readTable(this.#session, this.#names.database, name);
  }

  /** A name that the server made follows its table through a rename, and decides the next one's number. */
  #standIn<Constraint extends { name: string }>(constraint: Constraint, mark: string): Constraint {
    const { table, copy } = this.#names;
    const isMade = constraint.name.startsWith(`${table}${mark}`);
    const name = isMade ? copy + constraint.name.slice(table.length) : `${copy}_x${digest(constraint.name)}`;
    this.constraints.set(constraint.name.toLowerCase(), name);
    return { ...constraint, name };
  }

  /** It has the foreign keys too, because a cascade fires no trigger. */
  async create(original: Table): Promise<void> {
    const { flavor } = this.#session;
    const table = {
      ...original,
      name: this.#names.copy,
      foreignKeys: original.foreignKeys.map((key) => this.#standIn(key, '_ibfk_')),
      checks: has(flavor, 'databaseWideCheckNames')
        ? original.checks.map((check) => this.#standIn(check, '_chk_'))
        : original.checks,
    };
    // The counter may be past the last row, and numbers that were given out must not be given again.
    const [[, definition] = []] = await this.#session.rows(`SHOW CREATE TABLE ${quoteId(original.name)}`);
    const autoIncrement = /^\) [^'\n]*?AUTO_INCREMENT=(\d+)/m.exec(definition ?? '')?.[1];
    for (const sql of changeSql({ kind: 'create-table', table }, { vendor: flavor.vendor }))
      await runPatiently(this.#session, sql, this.#signal);
    if (autoIncrement) await this.#session.run(`ALTER TABLE ${quoteId(table.name)} AUTO_INCREMENT = ${autoIncrement}`);
  }

  /** Why the copy could not take the table's place with every name as the ALTER itself would leave it. */
  nameObstacle(altered: Table): string | undefined {
    const standIns = `${this.#names.copy}_x`;
    if (altered.checks.some(({ name }) => name.startsWith(standIns))) return NAMED_CHECK;
    if (altered.indexes.some(({ name }) => name.startsWith(this.#names.copy)))
      return 'the change drops and adds a constraint of the same name';
    return undefined;
  }

  async startMirroring(mirror: RowMirror): Promise<void> {
    for (const event of MIRRORED_EVENTS) {
      const head = `CREATE TRIGGER ${quoteId(triggerName(this.#names, event))} AFTER ${event} ON ${quoteId(this.#names.table)}`;
      await runPatiently(this.#session, `${head} FOR EACH ROW ${mirror.triggerBody(event)}`, this.#signal);
    }
  }

  async isUnchanged(original: Table): Promise<boolean> {
    return isDeepEqual(await this.read(this.#names.table), original);
  }

  /** No write comes between the swap and the statements that follow it. */
  async swap(following: string[]): Promise<void> {
    const session = this.#session;
    const [table, copy, retired] = [this.#names.table, this.#names.copy, this.#names.retired].map(quoteId);
    await session.stream(`ANALYZE TABLE ${copy}`, { signal: this.#signal });
    const rename = `RENAME TABLE ${table} TO ${retired}, ${copy} TO ${table}`;
    if (following.length === 0) return runPatiently(session, rename, this.#signal);
    await runPatiently(session, `LOCK TABLES ${table} WRITE, ${copy} WRITE`, this.#signal);
    try {
      await session.batch([rename, ...following]);
    } catch (error) {
      const { code, message, details } = toErrorInfo(error);
      if (code !== 'connection-lost' && isDeepEqual(details, { index: 0 })) throw error;
      throw new AppError(HALF_SWAPPED, `${table} may be altered without having all its triggers. ${message}`, {
        hint: `If ${retired} exists, the change was made. Then drop it, and make the triggers that are missing:\n${sqlScript(following)}`,
      });
    } finally {
      if (!session.lost) await session.run('UNLOCK TABLES');
    }
  }

  #ownName({ name }: ForeignKey, original: Table): string {
    const { table, copy } = this.#names;
    const old = original.foreignKeys.find((key) => this.constraints.get(key.name.toLowerCase()) === name);
    return old?.name ?? (name.startsWith(copy) ? table + name.slice(copy.length) : name);
  }

  async #renamingSql(original: Table, altered: Table): Promise<string[]> {
    const { table } = this.#names;
    const unmatched = altered.foreignKeys.map((key) => ({ ...key, name: this.#ownName(key, original) }));
    const { foreignKeys } = await this.read(table);
    const clauses = foreignKeys
      .filter(({ name }) => !unmatched.some((key) => key.name === name))
      .flatMap((key) => {
        const at = unmatched.findIndex((own) => isDeepEqual({ ...own, name: key.name }, key));
        const printed = unmatched.splice(at, Number(at >= 0)).map((own) => printForeignKey(own, this.#session.flavor));
        return printed.map((sql) => `DROP FOREIGN KEY ${quoteId(key.name)}, ADD ${sql}`);
      });
    // Unchecked, a key is added without reading a row. The rows have been under the same key all along.
    const alter = `ALTER TABLE ${quoteId(table)} ${clauses.join(', ')}, ALGORITHM=INPLACE`;
    return clauses.length > 0 ? ['SET foreign_key_checks = 0', alter, 'SET foreign_key_checks = 1'] : [];
  }

  /** Drops the old table and gives the foreign keys their names back. The change is made, so a failure only warns. */
  async tidyAfterSwap(original: Table, altered: Table): Promise<string[]> {
    const left = [`DROP TABLE ${quoteId(this.#names.retired)}`];
    try {
      left.push(...(await this.#renamingSql(original, altered)));
      for (; left[0]; left.shift()) await runPatiently(this.#session, left[0]);
      return [];
    } catch (error) {
      const why = toErrorInfo(error).message;
      return [`${original.name} is altered, but tidying up failed. ${why} Finish with:\n${sqlScript(left)}`];
    }
  }
}
