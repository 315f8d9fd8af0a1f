import { findOutsideCase } from './expressions';
import { QueryReader } from './queries';
import type { Resolver } from './resolver';
import { type Heading, NO_SCOPE } from './scope';
import type { Span, SqlText } from './sql-text';
import { readCreateTable, readDelete, readInsert, readUpdate } from './writes';

/** These name variables, cursors, labels and savepoints, but no table and no column. */
const NAMES_NOTHING =
  /^(OPEN|CLOSE|FETCH|LEAVE|ITERATE|GET|COMMIT|ROLLBACK|START|SAVEPOINT|RELEASE|DEALLOCATE|UNLOCK)$/;
const LISTS_TABLES = /^(DROP|TRUNCATE|ANALYZE|OPTIMIZE|CHECK|CHECKSUM|REPAIR)$/;
const BEFORE_NAME = /^(OR|REPLACE|TEMPORARY|TABLES?|IF|NOT|EXISTS|LOCAL|NO_WRITE_TO_BINLOG)$/;
const CONDITION_ENDS: Record<string, RegExp> = { IF: /^THEN$/, ELSEIF: /^THEN$/, WHEN: /^THEN$/, WHILE: /^DO$/ };

/** Reads the body of a trigger, routine or event, statement by statement. */
export class ProgramReader {
  readonly #resolver: Resolver;
  readonly #sql: SqlText;
  readonly #reader: QueryReader;
  readonly #cursors = new Map<string, readonly Heading[] | undefined>();
  /** Statements of a kind that is not read. */
  readonly unread: Span[] = [];

  constructor(resolver: Resolver) {
    this.#resolver = resolver;
    this.#sql = resolver.sql;
    this.#reader = new QueryReader(resolver);
  }

  read(): void {
    const { to } = this.#sql.whole;
    for (let at = 0; at < to; ) at = this.#step({ from: at, to: this.#sql.find({ from: at, to }, /^;$/) });
  }

  /** MariaDB's `TYPE OF post.title` and `ROW TYPE OF post`. Gives the fields of the latter. */
  anchoredType(span: Span): readonly Heading[] | undefined {
    const sql = this.#sql;
    const at = sql.find(span, (each) => sql.word(each) === 'TYPE' && sql.word(each + 1) === 'OF');
    if (at >= span.to) return undefined;
    const path = sql.path(at + 2);
    if (sql.word(at - 1) === 'ROW')
      return this.#cursors.get(sql.name(path.from)?.toLowerCase() ?? '') ?? this.#resolver.table(path, NO_SCOPE).fields;
    this.#resolver.columnOf(this.#resolver.table({ ...path, to: path.to - 2 }, NO_SCOPE), path);
    return undefined;
  }

  /** Reads one statement, or the opening of a compound one, and gives the place after it. */
  #step({ from, to }: Span): number {
    const sql = this.#sql;
    const word = sql.word(from);
    const rest = { from: from + 1, to };
    if (from === to || /^(ELSE|LOOP|REPEAT)$/.test(word)) return from + 1;
    if (sql.word(from + 1) === ':') return from + 2;
    if (word === 'BEGIN') {
      this.#resolver.enterBlock();
      return sql.word(from + 1) === 'NOT' ? from + 3 : from + 1;
    }
    if (word === 'END') {
      if (!/^(IF|CASE|LOOP|WHILE|REPEAT)$/.test(sql.word(from + 1))) this.#resolver.leaveBlock();
      return to;
    }
    const ends = CONDITION_ENDS[word];
    if (ends) return this.#condition(rest, ends) + 1;
    if (word === 'CASE') return this.#condition(rest, /^WHEN$/);
    if (word === 'UNTIL') return this.#condition(rest, /^END$/);
    if (word === 'FOR') return this.#forLoop(rest);
    if (word === 'DECLARE') return this.#declaration(rest);
    this.#statement({ from, to });
    return to;
  }

  #condition(span: Span, ends: RegExp): number {
    const to = findOutsideCase(this.#sql, span, ends);
    this.#reader.expression({ from: span.from, to }, NO_SCOPE);
    return to;
  }

  #forLoop({ from, to }: Span): number {
    const sql = this.#sql;
    const over = { from: from + 2, to: findOutsideCase(sql, { from: from + 2, to }, /^DO$/) };
    const isQuery = sql.word(over.from) === '(' && sql.isQuery(over.from + 1) && sql.after(over.from) === over.to;
    if (!isQuery) this.#reader.expression(over, NO_SCOPE);
    const fields = isQuery
      ? this.#reader.query(over, NO_SCOPE, true).headings
      : this.#cursors.get(sql.name(over.from)?.toLowerCase() ?? '');
    this.#resolver.enterBlock();
    this.#resolver.declare(sql.name(from) ?? '', fields);
    return over.to + 1;
  }

  #declaration({ from, to }: Span): number {
    const sql = this.#sql;
    const kind = sql.word(from + 1);
    if (kind === 'HANDLER') {
      let at = from + 2;
      do at = sql.skip(at + 1, /^(SQLSTATE|VALUE|NOT)$/) + 1;
      while (sql.word(at) === ',');
      return at;
    }
    if (kind === 'CURSOR') {
      this.#resolver.enterBlock();
      if (sql.word(from + 2) === '(') for (const name of sql.namesIn(from + 2)) this.#resolver.declare(name);
      const query = { from: sql.find({ from, to }, /^FOR$/) + 1, to };
      this.#cursors.set(sql.name(from)?.toLowerCase() ?? '', this.#reader.query(query, NO_SCOPE, true).headings);
      this.#resolver.leaveBlock();
    } else if (kind !== 'CONDITION') {
      const names = [from];
      for (let at = from + 1; sql.word(at) === ','; at += 2) names.push(at + 1);
      const value = sql.find({ from, to }, /^DEFAULT$/);
      const fields = this.anchoredType({ from: from + 1, to: value });
      this.#reader.expression({ from: value + 1, to }, NO_SCOPE);
      for (const at of names) this.#resolver.declare(sql.name(at) ?? '', fields);
    }
    return to;
  }

  #statement(whole: Span): void {
    const [sql, reader] = [this.#sql, this.#reader];
    const { rest: span, scope } = reader.commonTables(whole, NO_SCOPE);
    const word = sql.word(span.from);
    const rest = { from: span.from + 1, to: span.to };
    const named = { ...span, from: sql.skip(rest.from, BEFORE_NAME) };
    const says = (keyword: RegExp): boolean => sql.find({ ...rest, to: named.from }, keyword) < named.from;
    if (/^(SELECT|TABLE|VALUES|\()$/.test(word)) reader.query(span, scope, true);
    else if (word === 'INSERT' || word === 'REPLACE') readInsert(reader, rest, scope);
    else if (word === 'UPDATE') readUpdate(reader, rest, scope);
    else if (word === 'DELETE') readDelete(reader, rest, scope);
    else if (word === 'SET' && sql.word(rest.from) === 'STATEMENT' && sql.word(rest.from + 1) !== '=')
      this.#statement({ ...span, from: sql.find(rest, /^FOR$/) + 1 });
    else if (/^(SET|RETURN|DO|CALL|SIGNAL|RESIGNAL|PREPARE|EXECUTE)$/.test(word)) reader.expression(rest, scope);
    else if (word === 'CREATE' && says(/^TABLE$/)) readCreateTable(reader, named, scope, says(/^TEMPORARY$/));
    else if (LISTS_TABLES.test(word) && (word === 'TRUNCATE' || says(/^TABLES?$/))) {
      // Before a program makes its temporary table, it often drops one that is left over.
      if (!says(/^TEMPORARY$/)) for (const { from } of sql.split(named)) this.#resolver.table(sql.path(from), scope);
    } else if (!NAMES_NOTHING.test(word)) this.unread.push(span);
  }
}
