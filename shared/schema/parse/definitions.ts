import { quoteId } from '../../sql/quote';
import { READING_MODES } from '../../sql/sql-modes';
import type { Encoding, SchemaObject, Table, TableOptions, Vendor } from '../model';
import { printObject } from '../print';
import { readAlteration } from './alter-table';
import { readTableBody } from './create-table';
import type { Cursor } from './cursor';
import type { DatabaseDraft } from './database-draft';
import type { Mutable } from './draft';
import { completed } from './implied-indexes';
import { readIndexBody, readIndexKind } from './keys';
import { type Preamble, readObject, readObjectChange, readPreamble, seesObjectKind } from './objects';
import type { ScriptDatabases } from './script-databases';
import type { ScriptSession } from './script-session';
import { hidesDefinitions, withoutVersionMarks } from './statements';
import { readTableOption } from './table-options';

/** What every statement of one script shares. */
export interface Script {
  readonly databases: ScriptDatabases;
  readonly session: ScriptSession;
  readonly vendor: Vendor | undefined;
  readonly isDump: boolean;
}

const OBJECT_KINDS = ['VIEW', 'TRIGGER', 'PROCEDURE', 'FUNCTION', 'EVENT', 'SEQUENCE'] as const;

function stated({ charset, collation }: Encoding): Encoding | undefined {
  const [hasCharset, hasCollation] = [charset, collation].map((name) => !!name && name !== 'default');
  if (!hasCharset && !hasCollation) return undefined;
  return { ...(hasCharset && { charset }), ...(hasCollation && { collation }) };
}

/** A table that names no character set takes the one that its database has at that point. */
function inheriting(table: Table, { defaults }: DatabaseDraft): Table {
  const { charset: _charset, collation: _collation, ...others } = table.options;
  return { ...table, options: { ...others, ...(stated(table.options) ?? defaults) } };
}

/** One CREATE, ALTER, DROP or RENAME, read to its end and applied to the script's databases. */
export class Definition {
  /** False when the statement was read, but what it does to the schema cannot be told. */
  isUnderstood = true;
  readonly #script: Script;
  readonly #cursor: Cursor;

  constructor(script: Script, cursor: Cursor) {
    this.#script = script;
    this.#cursor = cursor;
  }

  read(verb: string): void {
    const cursor = this.#cursor;
    const replaces = verb === 'CREATE OR REPLACE';
    if (cursor.acceptOne(['DATABASE', 'SCHEMA'])) this.#database(verb);
    else if (verb === 'ALTER') {
      const preamble = readPreamble(cursor);
      if (seesObjectKind(cursor)) this.#alterObject(preamble);
      else this.#alterTable();
    } else if (verb === 'DROP') this.#drop();
    else if (verb === 'RENAME') this.#rename();
    else if (cursor.accept('TABLE')) this.#createTable(replaces);
    else {
      const preamble = readPreamble(cursor);
      if (seesObjectKind(cursor)) this.#createObject(preamble);
      else this.#createIndex();
    }
    cursor.expectEnd();
  }

  #record(draft: DatabaseDraft, subjects: string[], sql = this.#cursor.sql): void {
    const { mode } = this.#cursor;
    const modes = `${this.#script.session.knownModes}${mode.ansiQuotes ? ',ANSI_QUOTES' : ''}`;
    draft.steps.push({ sql: withoutVersionMarks(sql, mode), modes, defaults: draft.defaults, subjects });
  }

  /** Reads the name of something new. */
  #newName(what: string): { draft: DatabaseDraft; name: string } {
    const { database, name } = this.#cursor.qualifiedName(what);
    const draft = this.#script.databases.open(database);
    draft.firstUse ??= this.#cursor.placeOf(this.#cursor.at - 1);
    return { draft, name };
  }

  /** Reads the name of a table that is to change. It may be missing only where `isOptional`. */
  #existingTable(isOptional = false): { draft: DatabaseDraft; table?: Table } {
    const { draft, name, isSure } = this.#script.databases.locate(this.#cursor, 'a table name');
    const table = isOptional ? draft.tableIfAny(name) : draft.table(name);
    if (!table && !isOptional)
      this.#cursor.fail(`Table ${name} has not been created at this point`, this.#cursor.at - 1);
    if (table && !isSure) this.isUnderstood = false;
    return { draft, table };
  }

  #database(verb: string): void {
    const cursor = this.#cursor;
    const { databases } = this.#script;
    cursor.acceptOne(['IF NOT EXISTS', 'IF EXISTS']);
    const isNamed =
      verb !== 'ALTER' || !/^(DEFAULT|CHARACTER|CHARSET|COLLATE|COMMENT|ENCRYPTION|READ)$/.test(cursor.next);
    const name = isNamed ? cursor.name('a database name') : undefined;
    if (verb === 'DROP' || verb === 'CREATE OR REPLACE') databases.find(name)?.clear();
    if (verb === 'DROP') return;
    const options: Mutable<TableOptions> = {};
    while (!cursor.done) {
      if (cursor.acceptOne(['DEFAULT ENCRYPTION', 'READ ONLY'])) {
        cursor.accept('=');
        cursor.take('a value');
      } else if (!readTableOption(cursor, options)) cursor.expected('a character set, a collation or ";"');
    }
    const draft = databases.open(name);
    draft.defaults = stated(options) ?? draft.defaults;
  }

  #createTable(replaces: boolean): void {
    const cursor = this.#cursor;
    const ifNew = cursor.accept('IF', 'NOT', 'EXISTS');
    const { draft, name } = this.#newName('a table name');
    const exists = !!draft.tableIfAny(name) && !replaces;
    if (exists && !ifNew) cursor.fail(`Table ${name} is created twice`, cursor.at - 1);
    // phpMyAdmin's stand-in for a view that it cannot describe has no columns.
    if (this.#script.isDump && cursor.accept('(', ')')) return;
    if (cursor.sees('AS') || cursor.sees('SELECT'))
      cursor.fail('The columns of CREATE TABLE ... SELECT cannot be known from a file');
    const like = cursor.acceptOne(['LIKE', '( LIKE']);
    const model = like && this.#existingTable().table;
    if (like === '( LIKE') cursor.expect(')');
    const table = model ? { ...model, name, foreignKeys: [] } : inheriting(readTableBody(cursor, name), draft);
    if (exists) return;
    draft.dropTable(name);
    draft.tables.set(name, completed(table, this.#script.vendor));
    this.#record(draft, [name]);
  }

  #createIndex(): void {
    const cursor = this.#cursor;
    const kind = readIndexKind(cursor);
    if (!cursor.accept('INDEX')) cursor.expected('TABLE, INDEX, VIEW, TRIGGER, PROCEDURE, FUNCTION, EVENT or SEQUENCE');
    const ifNew = cursor.accept('IF', 'NOT', 'EXISTS');
    let found: { draft: DatabaseDraft; table?: Table } | undefined;
    const index = readIndexBody(cursor, cursor.name('an index name'), kind, () => {
      cursor.expect('ON');
      found = this.#existingTable();
    });
    this.#skipManner();
    if (!found?.table) return;
    const { draft, table } = found;
    const others = table.indexes.filter(({ name }) => name.toLowerCase() !== index.name.toLowerCase());
    if (!ifNew || others.length === table.indexes.length)
      this.#putTable(draft, { ...table, indexes: [...others, index] });
  }

  /** How the server is to go about a change has no bearing on the result. */
  #skipManner(): void {
    const cursor = this.#cursor;
    while (cursor.acceptOne(['ALGORITHM =', 'ALGORITHM', 'LOCK =', 'LOCK', 'WAIT'])) cursor.take('a value');
    cursor.acceptOne(['NOWAIT', 'RESTRICT', 'CASCADE']);
  }

  #putTable(draft: DatabaseDraft, table: Table, otherNames: string[] = []): void {
    draft.tables.set(table.name, completed(table, this.#script.vendor));
    this.#record(draft, [table.name, ...otherNames]);
  }

  #createObject(preamble: Preamble): void {
    const cursor = this.#cursor;
    const start = cursor.at++;
    const ifNew = cursor.accept('IF', 'NOT', 'EXISTS');
    const { draft } = this.#newName('a name');
    // A function in a library belongs to the server.
    if (cursor.sees('RETURNS') && cursor.peek(2)?.upper === 'SONAME') {
      cursor.until(() => false);
      return;
    }
    cursor.at = start;
    const object = readObject(cursor, preamble);
    if (!ifNew || !draft.object(object)) this.#putObject(draft, object);
  }

  #putObject(draft: DatabaseDraft, written: SchemaObject): void {
    const { sqlMode, mode } = this.#script.session;
    // A view keeps no mode, but its text may need one to be read as it was meant.
    const keepsMode = written.kind === 'view' ? READING_MODES.test(sqlMode ?? '') : written.kind !== 'sequence';
    const object = keepsMode && sqlMode !== undefined ? { ...written, sqlMode } : written;
    if (hidesDefinitions(object.body, mode)) this.isUnderstood = false;
    draft.putObject(object);
    if (object.kind !== 'view' && object.kind !== 'sequence') return;
    // Older dumps stand a table in for each view until the end.
    if (draft.tables.delete(object.name)) this.#record(draft, [object.name], `DROP TABLE ${quoteId(object.name)}`);
    this.#record(draft, [object.name], printObject(object, mode).replace('CREATE', 'CREATE OR REPLACE'));
  }

  #alterTable(): void {
    const cursor = this.#cursor;
    cursor.accept('ONLINE');
    cursor.accept('IGNORE');
    cursor.expect('TABLE');
    const isOptional = cursor.accept('IF', 'EXISTS');
    const { draft, table: before } = this.#existingTable(isOptional);
    if (!before) {
      cursor.until(() => cursor.sees('CREATE'));
      return;
    }
    const { table, renames, movesTo } = readAlteration(cursor, before);
    if (movesTo !== undefined && this.#script.databases.find(movesTo) !== draft) this.isUnderstood = false;
    this.#putTable(
      draft,
      table,
      renames.flatMap(({ kind, to }) => (kind === 'table' ? to : [])),
    );
    for (const rename of renames) draft.follow(rename);
  }

  #alterObject(preamble: Preamble): void {
    const cursor: Cursor = this.#cursor;
    const kind = cursor.expectOne(OBJECT_KINDS).toLowerCase() as SchemaObject['kind'];
    const isOptional = cursor.accept('IF', 'EXISTS');
    const { draft, name } = this.#script.databases.locate(cursor, 'a name');
    const before = draft.object({ kind, name });
    if (!before && isOptional) {
      cursor.until(() => cursor.sees('CREATE'));
      return;
    }
    if (!before) cursor.fail(`The ${kind} ${name} has not been created at this point`, cursor.at - 1);
    const after = readObjectChange(cursor, before, preamble);
    draft.dropObject(before);
    // ALTER leaves a routine under the mode that it was created in.
    if (kind === 'procedure' || kind === 'function') draft.putObject(after);
    else this.#putObject(draft, after);
  }

  #rename(): void {
    const cursor = this.#cursor;
    cursor.expectOne(['TABLE', 'TABLES']);
    const isOptional = cursor.accept('IF', 'EXISTS');
    do {
      const start = cursor.at;
      const { draft, name } = this.#script.databases.locate(cursor, 'a table name');
      const object = draft.object({ kind: 'view', name }) ?? draft.object({ kind: 'sequence', name });
      cursor.at = start;
      const from = this.#existingTable(isOptional || !!object).table?.name;
      cursor.expect('TO');
      const { draft: destination, name: to } = this.#script.databases.locate(cursor, 'a table name');
      if (destination !== draft) this.isUnderstood = false;
      if (object) {
        draft.dropObject(object);
        draft.putObject({ ...object, name: to });
      } else if (from !== undefined) draft.follow({ kind: 'table', from, to });
      this.#record(draft, [name, to], `RENAME TABLE ${quoteId(name)} TO ${quoteId(to)}`);
    } while (cursor.accept(','));
  }

  #drop(): void {
    const cursor = this.#cursor;
    const what = cursor.expectOne(['TABLE', 'TABLES', 'INDEX', ...OBJECT_KINDS]);
    const isOptional = cursor.accept('IF', 'EXISTS');
    if (what === 'INDEX') this.#dropIndex();
    else {
      do this.#dropNamed(what.startsWith('TABLE') ? 'table' : (what.toLowerCase() as SchemaObject['kind']), isOptional);
      while (cursor.accept(','));
    }
    this.#skipManner();
  }

  #dropIndex(): void {
    const name = this.#cursor.name('an index name').toLowerCase();
    this.#cursor.expect('ON');
    const { draft, table } = this.#existingTable();
    if (table)
      this.#putTable(draft, { ...table, indexes: table.indexes.filter((index) => index.name.toLowerCase() !== name) });
  }

  #dropNamed(kind: 'table' | SchemaObject['kind'], isOptional: boolean): void {
    const { draft, name, isSure } = this.#script.databases.locate(this.#cursor, 'a name');
    const table = kind === 'table' && (isOptional ? draft.tableIfAny(name) : draft.table(name));
    const found = table || draft.object({ kind: kind === 'table' ? 'sequence' : kind, name });
    if (!found) return;
    if (!isSure) this.isUnderstood = false;
    if (kind === 'table') draft.dropTable(found.name);
    else draft.dropObject({ kind, name });
    if (/^(table|view|sequence)$/.test(kind)) this.#record(draft, [name], `DROP ${kind} ${quoteId(name)}`);
  }
}
