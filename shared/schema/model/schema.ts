import { z } from 'zod';

type Immutable<T> = T extends readonly (infer Item)[]
  ? readonly Immutable<Item>[]
  : T extends object
    ? { readonly [Key in keyof T]: Immutable<T[Key]> }
    : T;

function list<Item extends z.ZodType>(item: Item): z.ZodReadonly<z.ZodArray<Item>> {
  return z.array(item).readonly();
}

const text = z.string();
const maybeText = z.string().optional();
const flag = z.boolean().optional();
const maybeCount = z.number().int().nonnegative().optional();

export const Vendor = z.enum(['mysql', 'mariadb']);
export type Vendor = z.infer<typeof Vendor>;

export const ColumnType = z.object({
  /** Lower case, as the server spells it: `int`, `varchar`, `json`. */
  name: text,
  /** Length, display width, precision or fractional digits. */
  length: maybeCount,
  scale: maybeCount,
  /** The members of an ENUM or SET. */
  values: list(text).optional(),
  unsigned: flag,
  zerofill: flag,
});
export type ColumnType = Immutable<z.infer<typeof ColumnType>>;

export const ColumnDefault = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('none') }),
  z.object({ kind: z.literal('null') }),
  /** `value` is the text itself, unquoted. `bare` marks a number that was written without quotes. */
  z.object({ kind: z.literal('literal'), value: text, bare: flag }),
  /** SQL: `CURRENT_TIMESTAMP(3)`, `(a + 1)`, and also bit and hex literals such as `b'101'`. */
  z.object({ kind: z.literal('expression'), sql: text }),
]);
export type ColumnDefault = Immutable<z.infer<typeof ColumnDefault>>;

export const Column = z.object({
  name: text,
  type: ColumnType,
  nullable: z.boolean(),
  default: ColumnDefault,
  autoIncrement: flag,
  /** SQL: `CURRENT_TIMESTAMP`. */
  onUpdate: maybeText,
  /** With neither, the column follows its table. */
  charset: maybeText,
  collation: maybeText,
  generated: z.object({ expression: text, stored: z.boolean() }).optional(),
  /** The two period columns of a system-versioned MariaDB table. */
  systemTime: z.enum(['start', 'end']).optional(),
  invisible: flag,
  comment: maybeText,
  /** The expression of an inline CHECK, which MariaDB ties to the column. */
  check: maybeText,
  srid: maybeCount,
  /** Attributes that the model has no field for, carried as written. */
  verbatim: list(text).optional(),
  /** Set when the server's text hides part of this definition, so that restating it may change it. Says what. */
  blindSpot: maybeText,
  /** For an ENUM on its way to a number: its members, which are all that it can hold. Never printed. */
  holdsOnly: list(text).optional(),
});
export type Column = Immutable<z.infer<typeof Column>>;

/** Has `column` or `expression`, never both. */
export const IndexPart = z.object({ column: maybeText, expression: maybeText, length: maybeCount, descending: flag });
export type IndexPart = Immutable<z.infer<typeof IndexPart>>;

export const Index = z.object({
  /** `PRIMARY` for the primary key. */
  name: text,
  kind: z.enum(['primary', 'unique', 'plain', 'fulltext', 'spatial', 'vector']),
  parts: list(IndexPart),
  /** `BTREE` or `HASH`. */
  using: maybeText,
  parser: maybeText,
  keyBlockSize: maybeCount,
  comment: maybeText,
  /** INVISIBLE on MySQL, IGNORED on MariaDB. */
  invisible: flag,
  verbatim: list(text).optional(),
});
export type Index = Immutable<z.infer<typeof Index>>;

export const ReferenceAction = z.enum(['RESTRICT', 'CASCADE', 'SET NULL', 'NO ACTION', 'SET DEFAULT']);
export type ReferenceAction = z.infer<typeof ReferenceAction>;

export const ForeignKey = z.object({
  name: text,
  columns: list(text),
  /** Only for a table in another database. */
  referencedDatabase: maybeText,
  referencedTable: text,
  referencedColumns: list(text),
  onDelete: ReferenceAction.optional(),
  onUpdate: ReferenceAction.optional(),
});
export type ForeignKey = Immutable<z.infer<typeof ForeignKey>>;

export const Check = z.object({ name: text, expression: text, notEnforced: flag });
export type Check = Immutable<z.infer<typeof Check>>;

export const TableOptions = z.object({
  engine: maybeText,
  /** The counter, as digits. It is never a difference between two tables. */
  autoIncrement: maybeText,
  charset: maybeText,
  collation: maybeText,
  rowFormat: maybeText,
  comment: maybeText,
  systemVersioned: flag,
  /** The remaining `NAME=value` options, such as KEY_BLOCK_SIZE; each value is SQL. */
  other: list(z.object({ name: text, value: text })).optional(),
});
export type TableOptions = Immutable<z.infer<typeof TableOptions>>;

const partitionFields = { name: text, comment: maybeText, engine: maybeText, verbatim: list(text).optional() };

export const Partition = z.object({
  ...partitionFields,
  /** SQL: `VALUES LESS THAN (2020)`, `VALUES IN (1,2)`, `DEFAULT`, `HISTORY`. */
  bound: maybeText,
  subpartitions: list(z.object(partitionFields)).optional(),
});
export type Partition = Immutable<z.infer<typeof Partition>>;

const PartitionScheme = z.object({
  /** `RANGE`, `LIST COLUMNS`, `LINEAR HASH`, `KEY`, `SYSTEM_TIME`... */
  method: text,
  /** The expression or the list of columns, without its parentheses. */
  expression: text,
  count: maybeCount,
});
export type PartitionScheme = Immutable<z.infer<typeof PartitionScheme>>;

export const Partitioning = PartitionScheme.extend({ sub: PartitionScheme.optional(), partitions: list(Partition) });
export type Partitioning = Immutable<z.infer<typeof Partitioning>>;

/** A MariaDB period; `SYSTEM_TIME` is the name of the system one. */
export const Period = z.object({ name: text, start: text, end: text });
export type Period = Immutable<z.infer<typeof Period>>;

export const Table = z.object({
  name: text,
  columns: list(Column),
  /** The primary key is one of these. */
  indexes: list(Index),
  foreignKeys: list(ForeignKey),
  checks: list(Check),
  options: TableOptions,
  partitioning: Partitioning.optional(),
  periods: list(Period).optional(),
  /** A line of the server's text that the model cannot print again. Changes that would restate it are refused. */
  unsupported: maybeText,
});
export type Table = Immutable<z.infer<typeof Table>>;

const objectFields = {
  name: text,
  /** SQL: `` `root`@`localhost` ``. It is never a difference, and is printed only on request. */
  definer: maybeText,
  /** The SELECT of a view; the statement or BEGIN ... END block of the others. */
  body: text,
  /** The mode that the body was written under, where it is known. */
  sqlMode: maybeText,
  /** In a goal that changes the database's defaults: it is made again, so that its variables take the new ones. */
  remade: flag,
};
const security = z.enum(['DEFINER', 'INVOKER']).optional();

export const View = z.object({
  kind: z.literal('view'),
  ...objectFields,
  algorithm: z.enum(['UNDEFINED', 'MERGE', 'TEMPTABLE']).optional(),
  security,
  columns: list(text).optional(),
  checkOption: z.enum(['CASCADED', 'LOCAL']).optional(),
});
export type View = Immutable<z.infer<typeof View>>;

export const Trigger = z.object({
  kind: z.literal('trigger'),
  ...objectFields,
  table: text,
  timing: z.enum(['BEFORE', 'AFTER']),
  /** `INSERT`, `UPDATE` or `DELETE`. */
  event: text,
  /** A FOLLOWS or PRECEDES clause. In a schema, the order of the list is the firing order. */
  order: z.object({ position: z.enum(['FOLLOWS', 'PRECEDES']), trigger: text }).optional(),
});
export type Trigger = Immutable<z.infer<typeof Trigger>>;

export const Routine = z.object({
  kind: z.enum(['procedure', 'function']),
  ...objectFields,
  /** SQL, without the parentheses. */
  parameters: text,
  returns: maybeText,
  aggregate: flag,
  deterministic: flag,
  dataAccess: z.enum(['CONTAINS SQL', 'NO SQL', 'READS SQL DATA', 'MODIFIES SQL DATA']).optional(),
  security,
  comment: maybeText,
});
export type Routine = Immutable<z.infer<typeof Routine>>;

export const ScheduledEvent = z.object({
  kind: z.literal('event'),
  ...objectFields,
  /** SQL: `EVERY 1 DAY STARTS '2030-01-01 00:00:00'`. */
  schedule: text,
  preserve: flag,
  status: z.enum(['ENABLE', 'DISABLE', 'DISABLE ON SLAVE']).optional(),
  comment: maybeText,
});
export type ScheduledEvent = Immutable<z.infer<typeof ScheduledEvent>>;

/** A MariaDB sequence. Its `body` has every setting, as in `START WITH 1 MINVALUE 1 ...`. Its position is data. */
export const Sequence = z.object({
  kind: z.literal('sequence'),
  ...objectFields,
  engine: maybeText,
  comment: maybeText,
});
export type Sequence = Immutable<z.infer<typeof Sequence>>;

export type SchemaObject = View | Trigger | Routine | ScheduledEvent | Sequence;
export type ObjectKind = 'database' | 'table' | SchemaObject['kind'];

/** What one database holds. It has no name: the database's own is stripped from every definition. */
export const Schema = z.object({
  tables: list(Table),
  views: list(View),
  triggers: list(Trigger),
  routines: list(Routine),
  events: list(ScheduledEvent),
  sequences: list(Sequence).optional(),
  /** Whose spelling the definitions use, where that is known. */
  vendor: Vendor.optional(),
  /** Set when it was read from a server that ignores case in the names of tables and databases. */
  lowerCaseTableNames: z.literal([1, 2]).optional(),
  /** The database's defaults, where they are known. */
  charset: maybeText,
  collation: maybeText,
  /** Nobody chose those defaults: they are a scratch database's, and so never a difference. */
  assumedDefaults: flag,
  /** Why the source may hold more than this, as sentences. Nothing is dropped on the way to such a schema. */
  unread: list(text).optional(),
});
export type Schema = Immutable<z.infer<typeof Schema>>;

export const EMPTY_SCHEMA: Schema = { tables: [], views: [], triggers: [], routines: [], events: [] };

export function objectsOf(schema: Schema): SchemaObject[] {
  return [...(schema.sequences ?? []), ...schema.routines, ...schema.views, ...schema.triggers, ...schema.events];
}

/** The schema with its sequences, views, triggers, routines and events replaced by `objects`. */
export function withObjects(schema: Schema, objects: readonly SchemaObject[]): Schema {
  const { sequences: _replaced, ...rest } = schema;
  const sequences = objects.filter((object) => object.kind === 'sequence');
  return {
    ...rest,
    ...(sequences.length > 0 && { sequences }),
    views: objects.filter((object) => object.kind === 'view'),
    triggers: objects.filter((object) => object.kind === 'trigger'),
    routines: objects.filter((object): object is Routine => object.kind === 'procedure' || object.kind === 'function'),
    events: objects.filter((object) => object.kind === 'event'),
  };
}

/** Names of columns, indexes and constraints ignore case; those of tables follow `sameTableName`. */
export function sameName(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}

export function findNamed<Item extends { readonly name: string }>(
  items: readonly Item[],
  name: string,
): Item | undefined {
  return items.find((item) => item.name === name) ?? items.find((item) => sameName(item.name, name));
}

export function primaryKeyOf(table: Table): Index | undefined {
  return table.indexes.find((index) => index.kind === 'primary');
}

/** The columns that a statement can give a value to. */
export function storedColumns(table: Table): Column[] {
  return table.columns.filter((column) => !column.generated && !column.systemTime);
}
