import { AppError, type ErrorInfo, toErrorInfo } from '@shared/base/error';
import { newOrphan, orphansSql } from '@shared/relations/orphans';
import { describeEnds, type Relationship } from '@shared/relations/relationships';
import { canRollBack, triggerWrites } from '@shared/relations/trigger-writes';
import type { Schema, Table } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { Session } from '../connections/session';
import { insertSql, type Row } from './row-sql';

/** A SIGNAL, no partition, a value that is cut or wrong for its column, and a failed check. */
const ERRORS_OF_A_ROW = [1644, 1526, 1265, 1366, 3819, 4025];

/** Other values may be accepted where these were not. */
function isAboutTheRow({ errno = 0, sqlState = '' }: ErrorInfo): boolean {
  return ERRORS_OF_A_ROW.includes(errno) || /^(2[123]|45)/.test(sqlState);
}

/** The tables that keep what a fill of `table` gives them, whatever happens afterwards. */
export function lastingTables(schema: Schema, table: Table): Table[] {
  const written = [table.name, ...triggerWrites(schema, table.name, 'INSERT').map((write) => write.table)];
  return schema.tables.filter((each) => written.includes(each.name) && !canRollBack(each));
}

/** Inserts rows within the session's transaction. */
export class RowStore {
  /** The tables that may have taken rows which a rollback leaves. */
  readonly lasting = new Set<string>();
  readonly #session: Session;
  readonly #schema: Schema;
  readonly #unchecked: { relationship: Relationship; sql: string; orphans: (string | null)[][] }[] = [];
  #checksKeys = true;
  #atRisk: Table[] = [];
  #oneByOne = false;

  constructor(session: Session, schema: Schema) {
    this.#session = session;
    this.#schema = schema;
  }

  /** Foreign keys are off for a table that points `ahead`, and `commit` checks those references instead. */
  async begin(table: Table, ahead: readonly Relationship[]): Promise<void> {
    for (const relationship of ahead) {
      const sql = orphansSql({ ...relationship, child: quoteId(table.name), parent: quoteId(relationship.parent) });
      this.#unchecked.push({ relationship, sql, orphans: await this.#session.rows(sql) });
    }
    if (this.#checksKeys !== (ahead.length === 0)) {
      this.#checksKeys = !this.#checksKeys;
      await this.#session.run(`SET foreign_key_checks = ${Number(this.#checksKeys)}`);
    }
    this.#atRisk = lastingTables(this.#schema, table);
    // A refused statement would leave its earlier rows in such a table, and they could not be told from the rest.
    this.#oneByOne = this.#atRisk.length > 0 && this.#schema.triggers.some((trigger) => trigger.table === table.name);
  }

  /** Gives the server's reason for each row that it refused. */
  async insert(table: Table, rows: readonly Row[]): Promise<Map<Row, ErrorInfo>> {
    const refusals = new Map<Row, ErrorInfo>();
    for (const { name } of this.#atRisk) this.lasting.add(name);
    if (rows.length > 1 && !this.#oneByOne && !(await this.#attempt(table, rows))) return refusals;
    for (const row of rows) {
      const refusal = await this.#attempt(table, [row]);
      if (refusal) refusals.set(row, refusal);
    }
    return refusals;
  }

  async commit(): Promise<void> {
    for (const { relationship, sql, orphans } of this.#unchecked) {
      if (newOrphan(orphans, await this.#session.rows(sql)) === undefined) continue;
      throw new AppError('circular-references', `New rows of ${describeEnds(relationship)} would point at nothing.`, {
        hint: `Insert a first row of ${relationship.parent} yourself, or ask for fewer rows.`,
      });
    }
    await this.#session.run('COMMIT');
  }

  async #attempt(table: Table, rows: readonly Row[]): Promise<ErrorInfo | undefined> {
    try {
      await this.#session.run(insertSql(table, rows));
      return undefined;
    } catch (error) {
      const info = toErrorInfo(error);
      const canRetry = this.#session.inTransaction && (rows.length === 1 || this.#atRisk.length === 0);
      if (isAboutTheRow(info) && canRetry) return info;
      if (info.errno === undefined) throw error;
      throw new AppError(info.code, `Filling ${table.name} failed: ${info.message}`, { errno: info.errno });
    }
  }
}
