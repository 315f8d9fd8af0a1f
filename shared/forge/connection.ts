import { AppError } from '../base/error';
import { toText } from '../php/bytes';
import { phpError } from '../php/errors';
import { isAbsent, PhpArray, PhpObject, toKey, toStr, type Value } from '../php/values';
import type { Dialect } from './dialects';
import { escapeName } from './names';

export interface Reply {
  /** Empty for a statement that returns no rows. */
  columns: string[];
  rows: (string | null)[][];
  affectedRows: number;
  insertId: string;
  /** Set by a preview, which may not know the columns of a result. */
  isRead?: boolean;
}

/** The server, or a stand-in for it. All strings are bytes. A refusal is an AppError with an `errno`. */
export interface Database {
  readonly name: string;
  readonly noBackslashEscapes: boolean;
  /** Writes are only noted, so look-ups do not see them. */
  readonly isPreview: boolean;
  /** A statement that the migration asked for. */
  send(sql: string): Promise<Reply>;
  /** The framework's own question about the schema. */
  lookUp(sql: string): Promise<Reply>;
  warn(message: string): void;
}

export interface ConnectionSettings {
  prefix: string;
  charset: string;
  collation: string;
}

export const RAW_SQL_CLASS = 'CodeIgniter\\Database\\RawSql';

export function isRawSql(value: Value | undefined): value is PhpObject {
  return value instanceof PhpObject && value.type.name === RAW_SQL_CLASS;
}

export function isRefusal(error: unknown): error is AppError {
  return error instanceof AppError && error.errno !== undefined;
}

const ESCAPES: Record<string, string> = { '\0': '0', '\n': 'n', '\r': 'r', '\x1a': 'Z' };
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the bytes that mysqli escapes
const NEEDS_ESCAPE = /['"\\\0\n\r\x1a]/g;
const TABLE_CHARSET = /(DEFAULT\s+)?(?:CHARACTER\s+SET\s+|CHARSET\s*=\s*)\w+(?:\s+COLLATE\s+\w+)?/g;

/** One framework connection: its prefix, its escaping and its caches, which outlive a single migration. */
export class Connection {
  readonly database: Database;
  readonly dialect: Dialect;
  readonly charset: string;
  readonly collation: string;
  prefix: string;
  /** The migration itself has turned `db_debug` off, to try a statement that may fail. */
  toleratesFailure = false;
  lastReply: Reply | undefined;
  lastError: AppError | undefined;
  lastQuery = '';
  transactionFailed = false;
  #tables: string[] | undefined;
  readonly #fields = new Map<string, string[]>();
  /** Whether a statement was sent that may have put a cached answer out of date. */
  #changed = false;
  #transactionDepth = 0;

  constructor(database: Database, dialect: Dialect, { prefix, charset, collation }: ConnectionSettings) {
    this.database = database;
    this.dialect = dialect;
    this.prefix = prefix;
    this.charset = charset;
    this.collation = collation;
  }

  escapeString(string: string): string {
    if (this.database.noBackslashEscapes) return string.replaceAll("'", "''");
    return string.replace(NEEDS_ESCAPE, (byte) => `\\${ESCAPES[byte] ?? byte}`);
  }

  escape(value: Value | undefined): string {
    if (isAbsent(value)) return 'NULL';
    if (typeof value === 'boolean') return value ? '1' : '0';
    if (typeof value === 'bigint' || typeof value === 'number' || isRawSql(value)) return toStr(value);
    if (value instanceof PhpArray)
      return `(${value
        .values()
        .map((item) => this.escape(item))
        .join(',')})`;
    return `'${this.escapeString(toStr(value))}'`;
  }

  /** Fills in `?` markers from a list, or `:name:` markers from a map. */
  bind(sql: string, values: PhpArray): string {
    if (values.keys().some((key) => typeof key === 'string') && /:\w+:/.test(sql)) {
      return sql.replace(/:(\w+):/g, (marker, name: string) =>
        values.entries.has(toKey(name)) ? this.escape(values.get(toKey(name))) : marker,
      );
    }
    const waiting = values.values().reverse();
    let markers = 0;
    const bound = sql.replace(/'[^']*'|"[^"]*"|\?/g, (found) => {
      if (found !== '?') return found;
      markers++;
      return this.escape(waiting.pop());
    });
    return markers === values.size ? bound : sql;
  }

  /** Resolves to `undefined` for a failure that the migration has asked to tolerate. */
  async query(text: string): Promise<Reply | undefined> {
    if (text.trim() === '') throw phpError('The query is empty.');
    const sql = this.dialect.forcesTableOptions ? this.#withTableOptions(text) : text;
    this.lastQuery = sql;
    this.lastError = undefined;
    this.#changed = true;
    try {
      this.lastReply = await this.database.send(sql);
      return this.lastReply;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.lastError = error;
      this.transactionFailed ||= this.#transactionDepth > 0;
      if (!this.toleratesFailure) throw error;
      this.database.warn(`The file turned database errors off, and passed over this one: ${error.message}`);
      return undefined;
    }
  }

  #withTableOptions(sql: string): string {
    if (!/^CREATE TABLE/i.test(sql)) return sql;
    const append = (to: string, clause: string): string => `${to.endsWith(';') ? to.slice(0, -1) : to} ${clause};`;
    const wanted = `CHARACTER SET ${this.charset} COLLATE ${this.collation}`;
    const stated =
      sql.search(TABLE_CHARSET) < 0 ? append(sql, wanted) : sql.replace(TABLE_CHARSET, (_, lead = '') => lead + wanted);
    return /ENGINE\s*=\s*\w/.test(stated) ? stated : append(stated, 'ENGINE=InnoDB');
  }

  /** The prefix is not added twice. */
  prefixed(table: string): string {
    const bare = table.replaceAll('`', '');
    return bare.startsWith(this.prefix) ? bare : this.prefix + bare;
  }

  async #firstColumn(sql: string): Promise<string[]> {
    return (await this.database.lookUp(sql)).rows.map(([name]) => name ?? '');
  }

  async listTables(): Promise<string[]> {
    this.#tables ??= await this.#firstColumn('SHOW TABLES');
    return this.#tables;
  }

  /** Keeps the cached list in step with Forge's own changes. Raw SQL goes unnoticed. */
  noteTable(gone: string | undefined, added: string | undefined): void {
    this.#tables &&= [...this.#tables.filter((name) => name !== gone && name !== added), ...(added ? [added] : [])];
  }

  resetCache(): void {
    this.#tables = undefined;
    this.#fields.clear();
  }

  async tableExistsNow(name: string): Promise<boolean> {
    const pattern = this.escape(name.replace(/[\\%_]/g, '\\$&'));
    return (await this.#firstColumn(`SHOW TABLES LIKE ${pattern}`)).length > 0;
  }

  async tableExists(table: string): Promise<boolean> {
    const name = this.prefixed(table);
    const mayBeStale = this.#changed && this.#tables !== undefined;
    const tables = await this.listTables();
    const listed = tables.includes(name);
    const namesake = listed ? undefined : tables.find((other) => other.toLowerCase() === name.toLowerCase());
    if (namesake !== undefined && (await this.tableExistsNow(name))) {
      this.database.warn(
        `This server ignores case in names, so ${toText(name)} was taken to exist as ${toText(namesake)}. The framework's own check minds case, and would not find it.`,
      );
      return true;
    }
    if (mayBeStale && listed !== (await this.tableExistsNow(name))) this.#warnStale(`the table ${name}`);
    return listed;
  }

  #readFieldNames(table: string): Promise<string[]> {
    return this.#firstColumn(`SHOW COLUMNS FROM ${escapeName(this.prefixed(table))}`);
  }

  async fieldNames(table: string): Promise<string[]> {
    const names = this.#fields.get(table) ?? (await this.#readFieldNames(table));
    if (this.dialect.cachesFieldNames) this.#fields.set(table, names);
    return names;
  }

  async fieldExists(field: string, table: string): Promise<boolean> {
    const mayBeStale = this.#fields.has(table);
    const listed = (await this.fieldNames(table)).includes(field);
    const now = mayBeStale ? await this.#readFieldNames(table).catch(() => []) : undefined;
    if (now && now.some((name) => name === field) !== listed) this.#warnStale(`the column ${table}.${field}`);
    return listed;
  }

  /** The table's columns. A preview may not have the table as it will be by then, so it trusts `expected`. */
  async columnsAmong(quotedTable: string, expected: string[]): Promise<Set<string>> {
    return new Set(this.database.isPreview ? expected : await this.#firstColumn(`SHOW COLUMNS FROM ${quotedTable}`));
  }

  #warnStale(what: string): void {
    this.database.warn(
      `The answer about ${toText(what)} is out of date: ${this.dialect.name} caches it for the whole run, so Tablesmith does too.`,
    );
  }

  /** A file's tolerance of failure must not hide the failures of the files after it. */
  endOfFile(): void {
    this.toleratesFailure = false;
    this.#transactionDepth = 0;
  }

  /** Transactions nest, and only the outermost reaches the server. */
  async begin(): Promise<void> {
    if (this.#transactionDepth++ > 0) return;
    this.transactionFailed = false;
    await this.query('START TRANSACTION');
  }

  async end(statement: 'COMMIT' | 'ROLLBACK'): Promise<boolean> {
    if (this.#transactionDepth === 0) return false;
    if (--this.#transactionDepth === 0) await this.query(statement);
    return true;
  }
}
