import { type Column, findNamed, hasCharset, type Rename, renameColumn, type Table, type TableOptions } from '../model';
import { readColumn, readDefault } from './column';
import { checkPartCount } from './create-table';
import type { Cursor } from './cursor';
import { draftOf, type Mutable, type TableDraft } from './draft';
import { readKeyOrConstraint, seesKeyOrConstraint } from './keys';
import { readPartitioning, readPartitions } from './partitions';
import { readTableOption } from './table-options';

/** Applies the clauses of one ALTER TABLE, in their order, as a dump or a hand-written file has them. */
class Alteration {
  readonly renames: Rename[] = [];
  table: TableDraft;
  /** The database that a new name was qualified with. */
  movesTo: string | undefined;
  readonly #cursor: Cursor;

  constructor(cursor: Cursor, table: Table) {
    this.#cursor = cursor;
    this.table = draftOf(table);
  }

  readClause(): void {
    const cursor = this.#cursor;
    if (cursor.accept('ADD')) this.#add();
    else if (cursor.accept('DROP')) this.#drop();
    else if (cursor.sees('MODIFY') || cursor.sees('CHANGE')) this.#change();
    else if (cursor.accept('RENAME')) this.#rename();
    else if (cursor.accept('ALTER')) this.#alter();
    else if (cursor.accept('CONVERT', 'TO')) this.#convert();
    else if (cursor.accept('PARTITION', 'BY')) this.table.partitioning = readPartitioning(cursor);
    else if (cursor.accept('REMOVE', 'PARTITIONING')) delete this.table.partitioning;
    else if (cursor.acceptOne(['ALGORITHM =', 'ALGORITHM', 'LOCK =', 'LOCK'])) cursor.take('a value');
    else if (
      !cursor.acceptOne(['DISABLE KEYS', 'ENABLE KEYS', 'FORCE']) &&
      !readTableOption(cursor, this.table.options)
    ) {
      cursor.expected('a clause of ALTER TABLE');
    }
    checkPartCount(cursor, this.table);
  }

  /** The item that is named next. It may be missing only after IF EXISTS. */
  #existing<Item extends { name: string }>(items: readonly Item[], what: string): Item | undefined {
    const optional = this.#cursor.accept('IF', 'EXISTS');
    const name = this.#cursor.name(`the name of a ${what}`);
    const item = findNamed(items, name);
    if (!item && !optional) this.#cursor.fail(`Table ${this.table.name} has no ${what} ${name}`, this.#cursor.at - 1);
    return item;
  }

  #place(column: Column, fallback: number): void {
    const { columns } = this.table;
    if (findNamed(columns, column.name)) this.#cursor.fail(`Column ${column.name} is defined twice`);
    let at = fallback;
    if (this.#cursor.accept('FIRST')) at = 0;
    else if (this.#cursor.accept('AFTER')) {
      const previous = this.#existing(columns, 'column');
      at = previous ? columns.indexOf(previous) + 1 : at;
    }
    columns.splice(at, 0, column);
  }

  #skipClause(): void {
    this.#cursor.until(() => this.#cursor.sees(',') || this.#cursor.sees('CREATE'));
  }

  #add(): void {
    const cursor = this.#cursor;
    const { table } = this;
    const addOne = (): void => {
      if (seesKeyOrConstraint(cursor)) this.#addKey();
      else this.#place(readColumn(cursor, table), table.columns.length);
      checkPartCount(cursor, table);
    };
    if (cursor.accept('SYSTEM', 'VERSIONING')) table.options.systemVersioned = true;
    else if (table.partitioning && cursor.accept('PARTITION')) {
      const partitions = [...table.partitioning.partitions, ...readPartitions(cursor)];
      table.partitioning = { ...table.partitioning, partitions };
    } else {
      cursor.accept('COLUMN');
      if (cursor.accept('IF', 'NOT', 'EXISTS') && !cursor.sees('(')) {
        const known = findNamed(table.columns, cursor.name('a column name'));
        cursor.at--;
        if (known) {
          this.#skipClause();
          return;
        }
      }
      if (cursor.sees('(')) cursor.list(addOne);
      else addOne();
    }
  }

  /** After IF NOT EXISTS, a key or constraint whose name is taken changes nothing. */
  #addKey(): void {
    const cursor = this.#cursor;
    const { table } = this;
    const from = cursor.at;
    const lists: { name: string }[][] = [table.indexes, table.foreignKeys, table.checks];
    const lengths = lists.map(({ length }) => length);
    readKeyOrConstraint(cursor, table);
    if (!/^[^(]*\bIF\s+NOT\s+EXISTS\b/i.test(cursor.text(from))) return;
    for (const [at, list] of lists.entries()) {
      const name = list[lengths[at] ?? 0]?.name;
      if (name && findNamed(list.slice(0, -1), name)) list.pop();
    }
  }

  #drop(): void {
    const cursor = this.#cursor;
    const { table } = this;
    let gone: object | undefined;
    if (cursor.accept('PRIMARY', 'KEY')) gone = table.indexes.find(({ kind }) => kind === 'primary');
    else if (cursor.acceptOne(['INDEX', 'KEY'])) gone = this.#existing(table.indexes, 'key');
    else if (cursor.accept('FOREIGN', 'KEY')) gone = this.#existing(table.foreignKeys, 'foreign key');
    else if (cursor.acceptOne(['CHECK', 'CONSTRAINT'])) {
      gone = this.#existing<{ name: string }>([...table.checks, ...table.foreignKeys, ...table.indexes], 'constraint');
    } else if (cursor.accept('SYSTEM', 'VERSIONING')) delete table.options.systemVersioned;
    else if (table.partitioning && cursor.accept('PARTITION')) {
      do {
        const dropped = this.#existing(table.partitioning.partitions, 'partition');
        const partitions: typeof table.partitioning.partitions = table.partitioning.partitions.filter(
          (partition) => partition !== dropped,
        );
        table.partitioning = { ...table.partitioning, partitions };
      } while (cursor.accept(','));
    } else this.#dropColumn();
    table.indexes = table.indexes.filter((index) => index !== gone && index.parts.length > 0);
    table.foreignKeys = table.foreignKeys.filter((key) => key !== gone);
    table.checks = table.checks.filter((check) => check !== gone);
  }

  #dropColumn(): void {
    const { table } = this;
    this.#cursor.accept('COLUMN');
    const gone = this.#existing(table.columns, 'column');
    this.#cursor.acceptOne(['RESTRICT', 'CASCADE']);
    if (!gone) return;
    table.columns = table.columns.filter((column) => column !== gone);
    table.indexes = table.indexes.map((index) => ({
      ...index,
      parts: index.parts.filter(({ column }) => column?.toLowerCase() !== gone.name.toLowerCase()),
    }));
  }

  #renameColumn(from: string, to: string): void {
    if (from === to) return;
    this.table = draftOf(renameColumn(this.table, from, to));
    this.renames.push({ kind: 'column', table: this.table.name, from, to });
  }

  #change(): void {
    const cursor = this.#cursor;
    const restatesName = cursor.take('MODIFY').upper === 'MODIFY';
    cursor.accept('COLUMN');
    const old = this.#existing(this.table.columns, 'column');
    if (!old) {
      this.#skipClause();
      return;
    }
    if (restatesName) cursor.at--;
    const at = this.table.columns.indexOf(old);
    const column = readColumn(cursor, this.table);
    this.#renameColumn(old.name, column.name);
    this.table.columns.splice(at, 1);
    this.#place(column, at);
  }

  #rename(): void {
    const cursor = this.#cursor;
    const { table } = this;
    const what = cursor.acceptOne(['COLUMN', 'INDEX', 'KEY']);
    if (!what) {
      cursor.acceptOne(['TO', 'AS']);
      const { database, name } = cursor.qualifiedName('a table name');
      this.movesTo = database;
      this.renames.push({ kind: 'table', from: table.name, to: name });
      return;
    }
    const old = what === 'COLUMN' ? this.#existing(table.columns, 'column') : this.#existing(table.indexes, 'key');
    cursor.expect('TO');
    const name = cursor.name();
    if (old && what === 'COLUMN') this.#renameColumn(old.name, name);
    else table.indexes = table.indexes.map((index) => (index === old ? { ...index, name } : index));
  }

  #alter(): void {
    const cursor = this.#cursor;
    const { table } = this;
    if (cursor.acceptOne(['INDEX', 'KEY'])) {
      const old = this.#existing(table.indexes, 'key');
      const invisible = /^I/.test(cursor.expectOne(['INVISIBLE', 'IGNORED', 'VISIBLE', 'NOT IGNORED']));
      table.indexes = table.indexes.map((index) => (index === old ? { ...index, invisible } : index));
      return;
    }
    if (cursor.acceptOne(['CHECK', 'CONSTRAINT'])) {
      const old = this.#existing(table.checks, 'check');
      const notEnforced = cursor.expectOne(['NOT ENFORCED', 'ENFORCED']) === 'NOT ENFORCED';
      table.checks = table.checks.map((check) =>
        check === old ? { name: old.name, expression: old.expression, ...(notEnforced && { notEnforced }) } : check,
      );
      return;
    }
    cursor.accept('COLUMN');
    const old = this.#existing(table.columns, 'column');
    const action = cursor.expectOne(['SET DEFAULT', 'DROP DEFAULT', 'SET VISIBLE', 'SET INVISIBLE']);
    const patch: Partial<Column> = action.endsWith('VISIBLE')
      ? { invisible: action === 'SET INVISIBLE' }
      : { default: action === 'SET DEFAULT' ? readDefault(cursor) : { kind: 'none' } };
    table.columns = table.columns.map((column) => (column === old ? { ...column, ...patch } : column));
  }

  #convert(): void {
    const target: Mutable<TableOptions> = {};
    while (/^(CHARACTER|CHARSET|COLLATE)$/.test(this.#cursor.next) && readTableOption(this.#cursor, target));
    const { charset: _charset, collation: _collation, ...kept } = this.table.options;
    this.table.options = { ...kept, ...target };
    this.table.columns = this.table.columns.map((column) => {
      const { charset: _own, collation: _ownCollation, ...inheriting } = column;
      return hasCharset(column.type.name) ? inheriting : column;
    });
  }
}

/** The table keeps its name; `renames` says what the rest of the schema has to follow. */
export function readAlteration(cursor: Cursor, table: Table): { table: Table; renames: Rename[]; movesTo?: string } {
  const alteration = new Alteration(cursor, table);
  while (!cursor.done) {
    alteration.readClause();
    cursor.accept(',');
  }
  return alteration;
}
