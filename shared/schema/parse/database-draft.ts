import { findTable, type NameRule, sameTableName, tableNameKey } from '../../sql/table-names';
import {
  applyRenames,
  EMPTY_SCHEMA,
  type Encoding,
  inFiringOrder,
  type ObjectName,
  objectKey,
  objectsOf,
  type Rename,
  type Schema,
  type SchemaObject,
  type Table,
  withObjects,
  withoutOwnName,
} from '../model';
import type { Origin } from './cursor';
import { unmarked } from './implied-indexes';

/** A statement that shaped tables, views or sequences, kept so that a server can show what it makes of it. */
export interface ScriptStep {
  /** It may still name its own database. */
  readonly sql: string;
  /** The parts of the mode that the script had turned on. */
  readonly modes: string;
  /** The database's defaults at that point, where the script had stated them. */
  readonly defaults?: Encoding;
  /** What it creates, changes or drops. */
  readonly subjects: readonly string[];
}

/** One database of a script, as the statements so far have left it. */
export class DatabaseDraft {
  name: string | undefined;
  defaults: Encoding | undefined;
  /** Where the script first defined something in it. */
  firstUse: Origin | undefined;
  tables = new Map<string, Table>();
  steps: ScriptStep[] = [];
  #objects = new Map<string, SchemaObject>();
  readonly #rule: NameRule;

  constructor(rule: NameRule, name?: string) {
    this.#rule = rule;
    this.name = name;
  }

  get isEmpty(): boolean {
    return this.tables.size + this.#objects.size === 0;
  }

  /** A script that needs a table and spells it in another case was written for a server that ignores case. */
  table(name: string): Table | undefined {
    return this.tables.get(name) ?? findTable({ lowerCaseTableNames: 1 }, [...this.tables.values()], name);
  }

  /** The table that the script's server would find. For statements that also make sense when there is none. */
  tableIfAny(name: string): Table | undefined {
    return this.#rule.lowerCaseTableNames ? this.table(name) : this.tables.get(name);
  }

  object(name: ObjectName): SchemaObject | undefined {
    return this.#objects.get(this.#keyOf(name));
  }

  putObject(object: SchemaObject): void {
    // A trigger that is made again fires last.
    if (object.kind === 'trigger') this.dropObject(object);
    this.#objects.set(this.#keyOf(object), object);
  }

  dropObject(name: ObjectName): void {
    if (name.kind === 'trigger' && this.object(name)) this.#replaceWith(this.#inOrder());
    this.#objects.delete(this.#keyOf(name));
  }

  dropTable(name: string): void {
    this.dropObject({ kind: 'sequence', name });
    if (!this.tables.delete(this.tableIfAny(name)?.name ?? name)) return;
    for (const [key, object] of this.#objects) {
      if (object.kind === 'trigger' && sameTableName(this.#rule, object.table, name)) this.#objects.delete(key);
    }
  }

  follow(rename: Rename): void {
    this.#replaceWith(applyRenames(this.#inOrder(), [rename]));
  }

  clear(): void {
    this.#replaceWith(EMPTY_SCHEMA);
    this.defaults = undefined;
    this.steps = [];
  }

  finish(): Schema {
    const built = this.#inOrder();
    const schema = { ...built, tables: built.tables.map(unmarked), ...this.defaults };
    return this.name === undefined ? schema : withoutOwnName(schema, this.name);
  }

  #keyOf({ kind, name }: ObjectName): string {
    return objectKey({ kind, name: kind === 'view' || kind === 'sequence' ? tableNameKey(this.#rule, name) : name });
  }

  #inOrder(): Schema {
    const schema = withObjects({ ...EMPTY_SCHEMA, tables: [...this.tables.values()] }, [...this.#objects.values()]);
    return { ...schema, triggers: inFiringOrder(schema.triggers) };
  }

  #replaceWith(schema: Schema): void {
    this.tables = new Map(schema.tables.map((table) => [table.name, table]));
    this.#objects = new Map(objectsOf(schema).map((object) => [this.#keyOf(object), object]));
  }
}
