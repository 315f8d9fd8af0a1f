import { toText, upperCase } from '../php/bytes';
import { phpError } from '../php/errors';
import { PhpArray, toArray, toBool, toStr, type Value } from '../php/values';
import { type Attributes, columnSql, forgeName, readAttributes } from './columns';
import type { Connection } from './connection';
import { foreignKeySql, type KeyContext, keySql, type PendingForeignKey, type PendingKey, primaryKeySql } from './keys';
import { escapeName } from './names';

/** A column's attributes, or a piece of SQL. */
type Field = Attributes | string;

const ID_FIELD: Attributes = new Map<string, Value>([
  ['TYPE', 'INT'],
  ['CONSTRAINT', 9n],
  ['AUTO_INCREMENT', true],
]);
const QUOTED_OPTIONS = [
  'COMMENT',
  'COMPRESSION',
  'CONNECTION',
  'DATA DIRECTORY',
  'INDEX DIRECTORY',
  'ENCRYPTION',
  'PASSWORD',
];

/** Collects fields and keys, and turns each schema call into the statements that the framework's own Forge sends. */
export class Forge {
  readonly connection: Connection;
  /** Fields with no name are numbered, as in a PHP array. */
  #fields = new Map<string | number, Field>();
  #unnamed = 0;
  #primaryKey: PendingKey = { columns: [] };
  #keys: PendingKey[] = [];
  #foreignKeys: PendingForeignKey[] = [];

  constructor(connection: Connection) {
    this.connection = connection;
  }

  reset(): void {
    this.#fields = new Map();
    this.#unnamed = 0;
    this.#primaryKey = { columns: [] };
    this.#keys = [];
    this.#foreignKeys = [];
  }

  addField(given: Value | undefined): void {
    if (typeof given === 'string') this.#addText(given);
    if (!(given instanceof PhpArray)) return;
    for (const [key, field] of given.entries) {
      const name = typeof key === 'string' ? key : undefined;
      if (field instanceof PhpArray) {
        this.#fields.set(name ?? this.#unnamed++, readAttributes(String(key), field, this.connection));
      } else if (this.connection.dialect.rawFieldsByFirstWord) this.addField(field);
      else if (name === undefined) this.#fields.set(this.#unnamed++, toStr(field));
      else throw phpError(`The attributes of the field ${name} must be an array.`);
    }
  }

  #addText(text: string): void {
    const { dialect, database } = this.connection;
    if (text === 'id') {
      this.#fields.set('id', ID_FIELD);
      this.addPrimaryKey({ columns: ['id'] });
      return;
    }
    if (!text.includes(' '))
      throw phpError(`Forge refuses the field '${text}', which has no definition after its name.`);
    const firstWord = text.slice(0, text.indexOf(' ')).replace(/^[`'"]+|[`'"]{1,4}$/g, '');
    if (dialect.rawFieldsByFirstWord && this.#fields.has(firstWord)) {
      database.warn(`${dialect.name} keeps only the last field that starts with ${toText(firstWord)}.`);
    }
    this.#fields.set(dialect.rawFieldsByFirstWord ? firstWord : this.#unnamed++, text);
  }

  addPrimaryKey(key: PendingKey): void {
    const { dialect, database } = this.connection;
    const earlier = this.#primaryKey.columns;
    if (!dialect.primaryKeyAccumulates && earlier.length > 0 && earlier.join() !== key.columns.join()) {
      database.warn(
        `${dialect.name} keeps only the last primary key call, so ${toText(earlier.join(', '))} is not part of the key.`,
      );
    }
    this.#primaryKey = dialect.primaryKeyAccumulates ? { columns: [...earlier, ...key.columns] } : key;
  }

  addKey(key: PendingKey): void {
    this.#keys.push(key);
  }

  addForeignKey(key: PendingForeignKey): void {
    this.#foreignKeys.push(key);
  }

  #table(name: string): string {
    if (name === '') throw phpError('Forge needs the name of a table.');
    return this.connection.prefix + name;
  }

  async #send(...statements: string[]): Promise<boolean> {
    for (const sql of statements) if (!(await this.connection.query(sql))) return false;
    return true;
  }

  #declared(): Set<string> {
    return new Set([...this.#fields.keys()].map(String));
  }

  #columnsOfNewTable(): string[] {
    const { dialect, database } = this.connection;
    return [...this.#fields].flatMap(([name, field]) => {
      if (typeof field === 'string') return [field];
      if (toBool(field.get('TYPE')) || dialect.pastesAttributes)
        return [columnSql(String(name), field, this.connection, true)];
      database.warn(`${dialect.name} leaves out the column ${toText(String(name))}, which has no type.`);
      return [];
    });
  }

  #tableOptions(attributes: PhpArray): string {
    const { connection } = this;
    const { charset, collation, dialect } = connection;
    if (dialect.tableAttributes === 'ignored') return ` DEFAULT CHARACTER SET ${charset} COLLATE ${collation};`;
    let sql = '';
    for (const [key, value] of attributes.entries) {
      if (typeof key !== 'string') continue;
      const option = upperCase(key);
      if (dialect.tableAttributes === 'pasted') sql += ` ${option} = ${toStr(value)}`;
      else if (QUOTED_OPTIONS.includes(option)) sql += ` ${option} = ${connection.escape(value)}`;
      else if (typeof value === 'string') sql += ` ${option} = ${connection.escapeString(value)}`;
      else throw phpError(`The table attribute ${key} must be a string.`);
    }
    if (charset && !/CHARACTER SET|CHARSET/.test(sql)) sql += ` DEFAULT CHARACTER SET = ${charset}`;
    if (collation && !sql.includes('COLLATE')) sql += ` COLLATE = ${collation}`;
    return sql;
  }

  async createTable(name: string, ifNotExists: boolean, attributes: PhpArray): Promise<boolean> {
    const { connection } = this;
    const table = this.#table(name);
    if (this.#fields.size === 0) throw phpError(`Forge refuses to create the table ${table} with no fields.`);
    const looksUp = connection.dialect.ifNotExists === 'looked-up';
    if (ifNotExists && looksUp && (await connection.tableExistsNow(table))) {
      this.reset();
      return true;
    }
    const context: KeyContext = { connection, table, declared: this.#declared() };
    const lines = [
      ...this.#columnsOfNewTable(),
      ...primaryKeySql(this.#primaryKey, context),
      ...this.#foreignKeys.map((key) => foreignKeySql(key, context)),
      ...this.#keys.flatMap((key) => keySql(key, context)),
    ];
    const head = `CREATE TABLE ${ifNotExists && !looksUp ? 'IF NOT EXISTS ' : ''}${escapeName(table)}`;
    const created = await this.#send(`${head} (\n  ${lines.join(',\n  ')}\n)${this.#tableOptions(attributes)}`);
    if (created) connection.noteTable(undefined, table);
    this.reset();
    return created;
  }

  /** Adds the pending keys to an existing table. */
  async processIndexes(name: string): Promise<boolean> {
    const { connection } = this;
    const table = escapeName(this.#table(name));
    const wanted = [this.#primaryKey, ...this.#keys, ...this.#foreignKeys].flatMap((key) => key.columns);
    const declared = this.#fields.size > 0 ? this.#declared() : await connection.columnsAmong(table, wanted);
    const context: KeyContext = { connection, table: name, declared };
    const foreignKeys = this.#foreignKeys.map((key) => foreignKeySql(key, context));
    const clauses = [
      ...this.#keys.flatMap((key) => keySql(key, context)),
      ...primaryKeySql(this.#primaryKey, context),
      ...foreignKeys,
    ];
    const done = await this.#send(...clauses.map((clause) => `ALTER TABLE ${table} ADD ${clause}`));
    this.reset();
    return done;
  }

  async dropTable(name: string, ifExists: boolean): Promise<boolean> {
    const { connection } = this;
    const style = connection.dialect.dropTable;
    const table = style === 'unchecked' && name && name.startsWith(connection.prefix) ? name : this.#table(name);
    const sql = `DROP TABLE ${ifExists || style === 'always-if-exists' ? 'IF EXISTS ' : ''}${escapeName(table)}`;
    if (style === 'unchecked') await this.#send('SET FOREIGN_KEY_CHECKS=0');
    const dropped = await this.#send(sql);
    if (style === 'unchecked') await this.#send('SET FOREIGN_KEY_CHECKS=1');
    if (dropped) connection.noteTable(table, undefined);
    return dropped;
  }

  async renameTable(from: string, to: string): Promise<boolean> {
    const [old, renamed] = [this.#table(from), this.#table(to)];
    const end = this.connection.dialect.renameEndsWithSemicolon ? ';' : '';
    const done = await this.#send(`ALTER TABLE ${escapeName(old)} RENAME TO ${escapeName(renamed)}${end}`);
    if (done) this.connection.noteTable(old, renamed);
    return done;
  }

  /** `after` is the third argument of add_column. */
  async alterColumns(action: 'ADD' | 'MODIFY', name: string, given: Value | undefined, after = ''): Promise<boolean> {
    const { connection } = this;
    const head = `ALTER TABLE ${escapeName(this.#table(name))}`;
    if (!connection.dialect.alterPerColumn) {
      this.addField(toArray(given));
      const clauses = this.#takeColumns(after).map(
        ({ sql, renames }) => `${action === 'MODIFY' && renames ? 'CHANGE' : action} ${sql}`,
      );
      return this.#send(`${head}${clauses.length > 1 ? '\n  ' : ' '}${clauses.join(',\n  ')}`);
    }
    if (!(given instanceof PhpArray))
      connection.database.warn(`${connection.dialect.name} ignores a column that is not in an array.`);
    for (const entry of given instanceof PhpArray ? given.entries : []) {
      this.addField(PhpArray.from([entry]));
      const columns = this.#takeColumns('').map(({ sql }) => sql);
      const position = after ? ` AFTER ${forgeName(after, connection)}` : '';
      if (!(await this.#send(`${head} ${action === 'ADD' ? 'ADD' : 'CHANGE'} ${columns.join(', ')}${position}`)))
        return false;
    }
    return true;
  }

  #takeColumns(after: string): { sql: string; renames: boolean }[] {
    const { connection } = this;
    if (this.#keys.length + this.#foreignKeys.length + this.#primaryKey.columns.length > 0) {
      connection.database.warn(
        `${connection.dialect.name} discards the pending keys when it adds or changes a column.`,
      );
    }
    const columns = [...this.#fields].map(([name, field]) => {
      if (typeof field === 'string') return { sql: field, renames: false };
      const attributes = after && !field.has('AFTER') ? new Map(field).set('AFTER', after) : field;
      return { sql: columnSql(String(name), attributes, connection, false), renames: toBool(field.get('NAME')) };
    });
    this.reset();
    return columns;
  }

  dropColumns(table: string, given: Value | undefined): Promise<boolean> {
    const { dropColumns, dropColumnKeyword } = this.connection.dialect;
    let names = given instanceof PhpArray ? given.values().map(toStr) : [toStr(given)];
    if (dropColumns === 'array-or-commas' && typeof given === 'string') names = given.split(',');
    const quoted =
      dropColumns === 'one' && given instanceof PhpArray
        ? ['Array']
        : names.map((name) => forgeName(name.trim(), this.connection));
    return this.alterTable(table, quoted.map((name) => `${dropColumnKeyword} ${name}`).join(', '));
  }

  alterTable(table: string, clause: string): Promise<boolean> {
    return this.#send(`ALTER TABLE ${escapeName(this.#table(table))} ${clause}`);
  }

  dropKey(table: string, key: string): Promise<boolean> {
    return this.#send(`DROP INDEX ${escapeName(key)} ON ${escapeName(this.#table(table))}`);
  }

  createDatabase(name: string, ifNotExists: boolean): Promise<boolean> {
    const { dialect, charset, collation } = this.connection;
    if (!dialect.fullCreateDatabase) return this.#send(`CREATE DATABASE ${name}`);
    return this.#send(
      `CREATE DATABASE ${ifNotExists ? 'IF NOT EXISTS ' : ''}${escapeName(name)} CHARACTER SET ${charset} COLLATE ${collation}`,
    );
  }

  dropDatabase(name: string): Promise<boolean> {
    return this.#send(`DROP DATABASE ${this.connection.dialect.fullCreateDatabase ? escapeName(name) : name}`);
  }
}
