import { AppError } from '@shared/base/error';
import type { RestoreRequest } from '@shared/contract/transfer';
import type { Token } from '@shared/sql/lexer';
import { type NameRule, sameTableName } from '@shared/sql/table-names';
import type { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { readable } from '../dump-text';

const SETS_UP_SESSION = /^(?:SET|START|COMMIT|UNLOCK)$/;

/** Follows a file, to tell which statements belong to the database and the tables that were asked for. */
export class Selection {
  readonly #rule: NameRule;
  readonly #request: RestoreRequest;
  readonly #found = new Set<string>();
  #current: string | undefined;
  #hasDatabase = false;

  constructor(rule: NameRule, request: RestoreRequest) {
    this.#rule = rule;
    this.#request = request;
  }

  takes(statement: DumpStatement): boolean {
    const { tables, fromDatabase, skipAccounts } = this.#request;
    const { topic, verb, subjects, references, tokens } = statement;
    if (!tables && fromDatabase === undefined) return !(skipAccounts && topic === 'account');
    if (topic === 'gtid' || (topic === 'other' && SETS_UP_SESSION.test(verb))) return true;
    if (topic === 'account' || topic === 'setting') return false;

    const nameOf = (token: Token | undefined): string | undefined => token && readable(statement.nameOf(token));
    const database = nameOf(subjects[0]?.database) ?? this.#current;
    if (verb === 'USE') this.#current = database;
    if (fromDatabase !== undefined && !sameTableName(this.#rule, database ?? '', fromDatabase)) return false;
    this.#hasDatabase = true;
    if (!tables) return true;
    // Dropping the database would take the other tables with it.
    if (topic === 'database') return verb !== 'DROP' && tokens[2]?.upper !== 'REPLACE';

    const wanted = (token: Token | undefined): string | undefined =>
      tables.find((table) => sameTableName(this.#rule, table, nameOf(token) ?? ''));
    if (topic === 'trigger') return wanted(references.find(({ after }) => after === 'ON')?.name) !== undefined;
    if (topic === 'other') return verb === 'DO' && references.some(({ name }) => wanted(name));
    if (topic !== 'table' && topic !== 'view' && topic !== 'lock') return false;
    const named = subjects.flatMap(({ name }) => wanted(name) ?? []);
    for (const name of named) this.#found.add(name);
    if (named.length === 0 || named.length === subjects.length || topic === 'lock') return named.length > 0;
    throw new AppError('mixed-statement', `One ${verb} names both ${named[0]} and a table that was not chosen.`, {
      hint: 'Choose that table too, or restore the whole file into another database.',
    });
  }

  /** For when the whole file has been followed. */
  assertFound(): void {
    const { tables, fromDatabase, path } = this.#request;
    if (fromDatabase !== undefined && !this.#hasDatabase) {
      throw new AppError('no-such-database', `${path} enters no database named ${fromDatabase}.`, {
        hint: 'Check the name. A dump of one database needs none.',
      });
    }
    const missing = tables?.find((table) => !this.#found.has(table));
    if (missing === undefined) return;
    throw new AppError('no-such-table', `${path} has no table or view named ${missing}.`, { hint: 'Check the name.' });
  }
}
