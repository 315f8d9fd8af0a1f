import type { Token } from '@shared/sql/lexer';
import { type NameRule, tableNameKey } from '@shared/sql/table-names';
import type { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { readable } from '../dump-text';

export interface TableInFile {
  /** Absent for the chosen one. */
  database: string | undefined;
  name: string;
  /** The file drops it, if it is there, before it does anything else with it. */
  isDiscarded: boolean;
  creation?: { line: number; statement: DumpStatement };
}

const RUNS_ANYTHING = /^(?:CALL|EXECUTE|RENAME|UPDATE|DELETE|WITH|SELECT)$/;

/** Follows a file, to tell which tables it throws away and makes again. */
export class ReplacedTables {
  readonly #rule: NameRule;
  readonly #tables = new Map<string, TableInFile>();
  readonly droppedDatabases = new Set<string>();
  #isScript = false;

  constructor(rule: NameRule) {
    this.#rule = rule;
  }

  /** None for a script that may read or change tables in ways that cannot be followed. */
  get tables(): TableInFile[] {
    return this.#isScript ? [] : [...this.#tables.values()];
  }

  follow(statement: DumpStatement, line: number, current: string | undefined): void {
    const { topic, verb, tokens, subjects } = statement;
    const nameOf = (token: Token | undefined): string | undefined => token && readable(statement.nameOf(token));
    const reads = (topic === 'table' || verb === 'SET') && tokens.some(({ upper }) => upper === 'SELECT');
    this.#isScript ||= reads || RUNS_ANYTHING.test(verb);
    if (topic === 'database' && (verb === 'DROP' || tokens[2]?.upper === 'REPLACE'))
      this.droppedDatabases.add(nameOf(subjects[0]?.database) ?? '');
    if (topic !== 'table' || tokens[1]?.upper === 'TEMPORARY') return;
    const replaces = verb === 'CREATE' && tokens[2]?.upper === 'REPLACE';
    for (const subject of subjects) {
      const [database, name = ''] = [nameOf(subject.database) ?? current, nameOf(subject.name)];
      const key = tableNameKey(this.#rule, JSON.stringify([database, name]));
      const isDiscarded = replaces || (verb === 'DROP' && tokens[2]?.upper === 'IF');
      const table = this.#tables.get(key) ?? { database, name, isDiscarded };
      if (verb === 'CREATE' && table.isDiscarded) table.creation ??= { line, statement };
      this.#tables.set(key, table);
    }
  }
}
