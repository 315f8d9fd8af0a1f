import { parseFlavor } from '../../sql/flavor';
import { type Token, tokenize, tokenValue } from '../../sql/lexer';
import { DEFAULT_SQL_MODE, parseSqlMode, type SqlMode } from '../../sql/quote';
import { findTable } from '../../sql/table-names';
import {
  applyRenames,
  EMPTY_SCHEMA,
  inFiringOrder,
  objectKey,
  objectsOf,
  type Rename,
  type Schema,
  type SchemaObject,
  type Table,
  type TableOptions,
  type Vendor,
  withObjects,
  withoutOwnName,
  withServerDefaults,
} from '../model';
import { readAlteration } from './alter-table';
import { readTableBody } from './create-table';
import { Cursor, type Origin } from './cursor';
import type { Mutable } from './draft';
import { readIndexBody, readIndexKind } from './keys';
import { readObject, readPreamble, seesObjectKind } from './objects';
import { readTableOption } from './table-options';

/** Statements that leave the schema as it is. */
const PASSED_OVER = new Set(
  `INSERT REPLACE UPDATE DELETE SELECT WITH LOAD LOCK UNLOCK START BEGIN COMMIT ROLLBACK SAVEPOINT RELEASE TRUNCATE
  FLUSH ANALYZE OPTIMIZE REPAIR CHECK CHECKSUM GRANT REVOKE SHOW DESCRIBE DESC EXPLAIN DO DEALLOCATE PREPARE STOP
  CHANGE RESET (`.split(/\s+/),
);
/** These may change it, in ways that only a server could tell. */
const NOT_FOLLOWED = new Set(['SOURCE', '\\', 'CALL', 'EXECUTE']);
const OUTSIDE_A_SCHEMA = /^(DATABASE|SCHEMA|USER|ROLE|SERVER|TABLESPACE|TEMPORARY|LOGFILE|INSTANCE)$/;
const NOT_MODELLED = /^PACKAGE$/;
/** Where a dump names its server: ours, mysqldump's and phpMyAdmin's, and failing those the program that wrote it. */
const SERVER_LINES = [
  /^-- Tablesmith dump.*\s+-- Database:.*\s+-- Server: (.+)/m,
  /^-- (Server version.*)/m,
  /^-- (MariaDB dump.*)/m,
];
const ANSI_QUOTED_NAME = /^[^'(`]{0,200}\b(?:TABLE|VIEW|TRIGGER|PROCEDURE|FUNCTION|EVENT|EXISTS)\s+"/i;

/** The mode to read a definition in: an ANSI_QUOTES server's text shows it only by its quotes. */
export function modeFor(sql: string, mode: SqlMode = DEFAULT_SQL_MODE): SqlMode {
  return ANSI_QUOTED_NAME.test(sql) ? { ...mode, ansiQuotes: true } : mode;
}

/** A statement that is passed over must not take the next with it for want of a semicolon. */
function refuseSwallowedStatement(sql: string, mode: SqlMode, origin: Origin): void {
  if (!/\n[ \t]*(CREATE|ALTER|DROP) /i.test(sql) || /^(GRANT|REVOKE|SHOW)/i.test(sql)) return;
  const cursor = new Cursor(sql, mode, origin);
  while (!cursor.done && !/^(CREATE|ALTER|DROP)$/.test(cursor.next)) cursor.at++;
  if (!cursor.done) cursor.expected('";"');
}

/** Builds the schema that a script would leave behind, one statement at a time. */
export class ScriptReader {
  /** As the script's own SET statements have left it. */
  mode: SqlMode = DEFAULT_SQL_MODE;
  #sqlMode: string | undefined;
  #tables = new Map<string, Table>();
  #objects = new Map<string, SchemaObject>();
  #database: string | undefined;
  readonly #defaults: Mutable<TableOptions> = {};
  readonly #warnings: string[] = [];
  readonly #vendor: Vendor | undefined;
  readonly #isDump: boolean;

  /** `head` is the start of the script, where a dump says what made it. */
  constructor(head: string) {
    const server = SERVER_LINES.map((line) => line.exec(head)?.[1]).find(Boolean);
    this.#vendor = server === undefined ? undefined : parseFlavor(server).vendor;
    this.#isDump = server !== undefined;
  }

  add(sql: string, origin: Origin): void {
    const [first] = tokenize(sql.slice(0, 4096), { mode: this.mode }, 1);
    if (first && (first.upper === 'SET' || PASSED_OVER.has(first.upper)))
      refuseSwallowedStatement(sql, this.mode, origin);
    if (!first || PASSED_OVER.has(first.upper)) return;
    if (NOT_FOLLOWED.has(first.upper)) this.#passOver(sql, origin);
    else if (first.upper === 'SET') this.#set(tokenize(sql, { mode: this.mode }, 64));
    // The line ends that an editor saved are not part of a body.
    else this.#read(sql.replaceAll('\r\n', '\n'), origin);
  }

  #read(sql: string, origin: Origin): void {
    const cursor = new Cursor(sql, modeFor(sql, this.mode), origin);
    const verb = cursor.acceptOne(['CREATE OR REPLACE', 'CREATE', 'ALTER', 'DROP', 'RENAME', 'USE']);
    if (!verb) cursor.expected('a statement, such as CREATE TABLE');
    if (verb === 'USE') this.#enter(cursor, cursor.name('a database name'));
    else if (verb === 'CREATE' && cursor.acceptOne(['DATABASE', 'SCHEMA'])) this.#createDatabase(cursor);
    else if (verb === 'ALTER' && cursor.acceptOne(['DATABASE', 'SCHEMA'])) {
      while (!cursor.done) if (!readTableOption(cursor, this.#defaults)) cursor.skip();
    } else if (OUTSIDE_A_SCHEMA.test(cursor.next)) return;
    else if (NOT_MODELLED.test(cursor.next)) this.#passOver(sql, origin);
    else if (verb === 'ALTER') this.#alter(cursor);
    else if (verb === 'DROP') this.#drop(cursor);
    else if (verb === 'RENAME') this.#renameTables(cursor);
    else if (cursor.accept('TABLE')) this.#createTable(cursor, verb !== 'CREATE');
    else this.#create(cursor);
  }

  finish(): { schema: Schema; warnings: string[] } {
    const { charset, collation } = this.#defaults;
    const built = this.#schema();
    const schema: Schema = {
      ...built,
      tables: this.#isDump ? built.tables.map(withoutCounter) : built.tables,
      triggers: inFiringOrder(built.triggers),
      ...(this.#vendor && { vendor: this.#vendor }),
      ...(charset && { charset }),
      ...(collation && { collation }),
    };
    return { schema: this.#database ? withoutOwnName(schema, this.#database) : schema, warnings: this.#warnings };
  }

  #schema(): Schema {
    return withObjects({ ...EMPTY_SCHEMA, tables: [...this.#tables.values()] }, [...this.#objects.values()]);
  }

  #passOver(sql: string, { line }: Origin): void {
    if (this.#warnings.length < 20)
      this.#warnings.push(`Line ${line} was not read: ${sql.split('\n')[0]?.slice(0, 60)}`);
  }

  #set(tokens: Token[]): void {
    const assigned = tokens.findIndex(
      (token, index) => /^(@@(SESSION\.)?)?SQL_MODE$/i.test(token.upper) && tokens[index + 1]?.text === '=',
    );
    const value = assigned < 0 ? undefined : tokens[assigned + 2];
    if (!value) return;
    this.#sqlMode = value.kind === 'string' ? tokenValue(value) : undefined;
    this.mode = parseSqlMode(this.#sqlMode ?? '');
  }

  #enter(cursor: Cursor, database: string | undefined): void {
    if (database === undefined) return;
    if (this.#database !== undefined && this.#database !== database && this.#tables.size > 0) {
      cursor.fail(`The file holds both ${this.#database} and ${database}, and a schema is one database`, cursor.at - 1);
    }
    this.#database = database;
  }

  #createDatabase(cursor: Cursor): void {
    cursor.accept('IF', 'NOT', 'EXISTS');
    this.#enter(cursor, cursor.name('a database name'));
    while (!cursor.done) if (!readTableOption(cursor, this.#defaults)) cursor.skip();
  }

  #existingTable(cursor: Cursor): Table {
    const { name } = cursor.qualifiedName('a table name');
    return this.#tableCalled(name) ?? cursor.fail(`Table ${name} has not been created at this point`, cursor.at - 1);
  }

  /** A script that needs a table and spells it in another case was written for a server that ignores case. */
  #tableCalled(name: string): Table | undefined {
    return this.#tables.get(name) ?? findTable({ lowerCaseTableNames: 1 }, [...this.#tables.values()], name);
  }

  #create(cursor: Cursor): void {
    const preamble = readPreamble(cursor);
    if (seesObjectKind(cursor)) {
      const object = readObject(cursor, preamble);
      // Older dumps stand a table in for each view until the end.
      if (object.kind === 'view') this.#tables.delete(object.name);
      const keepsMode = this.#sqlMode !== undefined && object.kind !== 'view' && object.kind !== 'sequence';
      this.#objects.set(objectKey(object), keepsMode ? { ...object, sqlMode: this.#sqlMode } : object);
      return;
    }
    const kind = readIndexKind(cursor);
    if (!cursor.accept('INDEX')) cursor.expected('TABLE, INDEX, VIEW, TRIGGER, PROCEDURE, FUNCTION or EVENT');
    cursor.accept('IF', 'NOT', 'EXISTS');
    let table: Table | undefined;
    const index = readIndexBody(cursor, cursor.name('an index name'), kind, () => {
      cursor.expect('ON');
      table = this.#existingTable(cursor);
    });
    if (table) this.#tables.set(table.name, withServerDefaults({ ...table, indexes: [...table.indexes, index] }));
  }

  #createTable(cursor: Cursor, replaces: boolean): void {
    const ifNew = cursor.accept('IF', 'NOT', 'EXISTS');
    const { database, name } = cursor.qualifiedName('a table name');
    this.#enter(cursor, database);
    if (this.#tables.has(name) && !replaces) {
      if (ifNew) return;
      cursor.fail(`Table ${name} is created twice`, cursor.at - 1);
    }
    // phpMyAdmin's stand-in for a view that it cannot describe has no columns.
    if (cursor.sees('(', ')') && this.#isDump) return;
    if (cursor.sees('AS') || cursor.sees('SELECT'))
      cursor.fail('The columns of CREATE TABLE ... SELECT cannot be known from a file');
    const table = cursor.acceptOne(['LIKE', '( LIKE'])
      ? { ...this.#existingTable(cursor), name, foreignKeys: [] }
      : readTableBody(cursor, name, this.#vendor);
    this.#tables.set(name, table);
  }

  #alter(cursor: Cursor): void {
    cursor.accept('ONLINE');
    cursor.accept('IGNORE');
    cursor.expect('TABLE');
    cursor.accept('IF', 'EXISTS');
    const { table, renames } = readAlteration(cursor, this.#existingTable(cursor), this.#vendor);
    this.#tables.set(table.name, table);
    for (const rename of renames) this.#follow(rename);
  }

  #follow(rename: Rename): void {
    const schema = applyRenames(this.#schema(), [rename]);
    this.#tables = new Map(schema.tables.map((table) => [table.name, table]));
    this.#objects = new Map(objectsOf(schema).map((object) => [objectKey(object), object]));
  }

  #renameTables(cursor: Cursor): void {
    cursor.expectOne(['TABLE', 'TABLES']);
    do {
      const from = this.#existingTable(cursor).name;
      cursor.expect('TO');
      this.#follow({ kind: 'table', from, to: cursor.qualifiedName('a table name').name });
    } while (cursor.accept(','));
  }

  #drop(cursor: Cursor): void {
    const kind = cursor.expectOne([
      'TABLE',
      'TABLES',
      'INDEX',
      'VIEW',
      'TRIGGER',
      'PROCEDURE',
      'FUNCTION',
      'EVENT',
      'SEQUENCE',
    ]);
    const mayBeMissing = cursor.accept('IF', 'EXISTS');
    if (kind === 'INDEX') {
      const name = cursor.name('an index name').toLowerCase();
      cursor.expect('ON');
      const table = this.#existingTable(cursor);
      this.#tables.set(table.name, {
        ...table,
        indexes: table.indexes.filter((index) => index.name.toLowerCase() !== name),
      });
      return;
    }
    do {
      const { name } = cursor.qualifiedName('a name');
      if (kind.startsWith('TABLE')) this.#dropTable(mayBeMissing ? name : (this.#tableCalled(name)?.name ?? name));
      else this.#objects.delete(objectKey({ kind: kind.toLowerCase() as SchemaObject['kind'], name }));
    } while (cursor.accept(','));
  }

  #dropTable(name: string): void {
    if (!this.#tables.delete(name)) return;
    for (const [key, object] of this.#objects) {
      if (object.kind === 'trigger' && object.table === name) this.#objects.delete(key);
    }
  }
}

/** How far a live table has counted is data, not schema. */
function withoutCounter(table: Table): Table {
  const { autoIncrement, ...options } = table.options;
  return autoIncrement === undefined ? table : { ...table, options };
}
