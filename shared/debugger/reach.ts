import { toErrorInfo } from '../base/error';
import { type Span, SqlText } from '../refactor';
import { namesInDefaults, objectsOf, type Schema, type SchemaObject, type Table } from '../schema/model';
import { printObject } from '../schema/print';
import { databasesNamed, effectsOf } from './effects';
import { readBody, type StoredProgram } from './instrument';
import { headsIn } from './syntax';

/** A statement whose effect neither a copy nor a rollback is sure to contain. */
export interface Escape {
  /** Such as `procedure tidy, line 4`. */
  place: string;
  sql: string;
  reason: string;
}

/** The part of a database that some statements can come to use. It errs towards more. */
export class Reach {
  readonly tables = new Set<Table>();
  readonly written = new Set<Table>();
  readonly objects = new Set<SchemaObject>();
  readonly escapes: Escape[] = [];
  /** Names, in lower case, that stand in the programs and views. */
  readonly namedByObjects = new Set<string>();
  /** Whether anything names a database, which only the real server has. */
  namesDatabases = false;
  readonly #schema: Schema;
  readonly #databases: ReadonlySet<string>;
  readonly #writtenNames = new Set<string>();

  /** `databases` are all those of the server, in lower case. */
  constructor(schema: Schema, databases: ReadonlySet<string>) {
    this.#schema = schema;
    this.#databases = databases;
  }

  addStatement(text: string, sqlMode: string, place: string): void {
    const sql = new SqlText(text, sqlMode);
    this.#follow(sql);
    this.#judge(sql, sql.whole, () => place);
  }

  addObject(object: SchemaObject): void {
    if (this.objects.has(object) || object.kind === 'event') return;
    this.objects.add(object);
    if (object.kind === 'sequence') return;
    const sql = new SqlText(object.body, object.sqlMode);
    for (const name of this.#follow(sql)) this.namedByObjects.add(name);
    if (object.kind === 'view') {
      this.#judge(sql, sql.whole, () => `view ${object.name}`);
      return;
    }
    if (object.kind === 'trigger') this.#use(object.table.toLowerCase());
    else this.#follow(new SqlText(object.parameters, object.sqlMode));
    this.#readProgram(object);
  }

  #readProgram(program: StoredProgram): void {
    const title = `${program.kind} ${program.name}`;
    const headerLines = printObject({ ...program, body: '.' }).split('\n').length - 1;
    try {
      const { sql, root } = readBody(program);
      for (const head of headsIn(root))
        this.#judge(sql, head, () => `${title}, line ${headerLines + sql.lineOf(head.from)}`);
    } catch (error) {
      if (toErrorInfo(error).code !== 'unread-program') throw error;
      this.escapes.push({ place: title, sql: '', reason: 'could not be read, so what it does is unknown' });
      this.#takeEverything();
    }
  }

  #follow(sql: SqlText): Set<string> {
    const names = new Set(sql.tokens.flatMap((_, at) => sql.name(at)?.toLowerCase() ?? []));
    this.namesDatabases ||= databasesNamed(sql, sql.whole, this.#databases).length > 0;
    for (const name of names) this.#use(name);
    return names;
  }

  #judge(sql: SqlText, span: Span, place: () => string): void {
    const { targets, dynamic, escape: reason } = effectsOf(sql, span, this.#databases);
    if (reason) this.escapes.push({ place: place(), sql: sql.written(span), reason });
    if (dynamic) this.#takeEverything();
    for (const name of targets) this.#write(name);
  }

  #takeEverything(): void {
    for (const { name } of [...this.#schema.tables, ...objectsOf(this.#schema)]) {
      this.namedByObjects.add(name.toLowerCase());
      this.#use(name.toLowerCase());
    }
    for (const { name } of this.#schema.tables) this.#write(name.toLowerCase());
  }

  #use(name: string): void {
    for (const table of named(this.#schema.tables, name)) {
      if (this.tables.has(table)) continue;
      this.tables.add(table);
      for (const used of namesInDefaults(table))
        for (const sequence of named(this.#schema.sequences ?? [], used)) this.addObject(sequence);
    }
    for (const object of named(objectsOf(this.#schema), name)) if (object.kind !== 'trigger') this.addObject(object);
  }

  /** A write fires triggers, asks parents for their keys, and is checked against or passed on to children. */
  #write(name: string): void {
    if (this.#writtenNames.has(name)) return;
    this.#writtenNames.add(name);
    const { tables, views, triggers } = this.#schema;
    for (const view of named(views, name)) this.#writeThrough(view);
    for (const table of named(tables, name)) {
      this.#use(name);
      this.written.add(table);
      for (const trigger of triggers) if (trigger.table.toLowerCase() === name) this.addObject(trigger);
      for (const key of table.foreignKeys) {
        if (key.referencedDatabase) this.namesDatabases = true;
        else this.#use(key.referencedTable.toLowerCase());
      }
      this.#takeChildren(table);
    }
  }

  #takeChildren(parent: Table, seen = new Set([parent])): void {
    for (const child of this.#schema.tables) {
      const keys = child.foreignKeys.filter((key) => !key.referencedDatabase && key.referencedTable === parent.name);
      if (keys.length === 0 || seen.has(child)) continue;
      seen.add(child);
      this.#use(child.name.toLowerCase());
      if (keys.some(({ onDelete, onUpdate }) => /CASCADE|SET/.test(`${onDelete} ${onUpdate}`)))
        this.#takeChildren(child, seen);
    }
  }

  #writeThrough({ name, body, sqlMode }: SchemaObject): void {
    const sql = new SqlText(body, sqlMode);
    const [outside] = databasesNamed(sql, sql.whole, this.#databases);
    if (outside !== undefined)
      this.escapes.push({ place: `view ${name}`, sql: '', reason: `may write to the database ${sql.name(outside)}` });
    for (const used of this.#follow(sql)) this.#write(used);
  }
}

function named<Item extends { name: string }>(items: readonly Item[], name: string): Item[] {
  return items.filter((item) => item.name.toLowerCase() === name);
}
