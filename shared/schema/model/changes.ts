import { z } from 'zod';
import type { Encoding } from './collations';
import {
  type Check,
  Column,
  type ForeignKey,
  type Index,
  type ObjectKind,
  type Partitioning,
  type Period,
  Schema,
  type SchemaObject,
  type Table,
  type TableOptions,
} from './schema';

export const Rename = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('table'), from: z.string(), to: z.string() }),
  /** `table` is the name that the table has afterwards. */
  z.object({ kind: z.literal('column'), table: z.string(), from: z.string(), to: z.string() }),
]);
export type Rename = Readonly<z.infer<typeof Rename>>;

const texts = z.array(z.string()).readonly();

/** SQL on the rows of one table, with the SQL that undoes it. */
const DataStep = z.object({
  /** Named as it is afterwards, in the SQL too. */
  table: z.string(),
  /** `Fill in the missing titles`. */
  summary: z.string(),
  up: texts,
  down: texts,
  /** The columns whose values it is meant to change, by either name. Without it, any value or row may change. */
  columns: texts.optional(),
  /** What `down` cannot bring back, as sentences. */
  losses: texts.optional(),
});

export const PlannedStep = DataStep.extend({
  /** Before its table is altered, when columns have their old names, or after every table has been. */
  when: z.enum(['before', 'after']),
  /** For a step that runs before: columns to redefine or add first, such as an ENUM with both the old and new member. */
  interim: z.array(Column).readonly().optional(),
  /** For such a step: its columns as narrow as the values that it leaves, so that narrowing them is no loss. */
  settled: z.array(Column).readonly().optional(),
  /** The table's UPDATE triggers are dropped first and created again afterwards. */
  quiet: z.boolean().optional(),
});
export type PlannedStep = Readonly<z.infer<typeof PlannedStep>>;

/** `undoes` marks the inverse of a step, in which `up` and `down` have traded places. */
export type ChangeRows = Readonly<z.infer<typeof DataStep> & { kind: 'change-rows'; undoes?: boolean }>;

/** Where a schema is, where it should be, and which names are the same thing. Everything else derives from it. */
export const Plan = z.object({
  before: Schema,
  after: Schema,
  renames: z.array(Rename).readonly(),
  steps: z.array(PlannedStep).readonly().optional(),
});
export interface Plan {
  readonly before: Schema;
  readonly after: Schema;
  readonly renames: readonly Rename[];
  /** What is to happen to rows, which two schemas cannot say. */
  readonly steps?: readonly PlannedStep[];
}

/** Absent: a new column goes last, and an existing one stays where it is. */
export type Position = 'first' | { readonly after: string };

/** One clause of an ALTER TABLE. */
export type TableEdit = Readonly<
  | { kind: 'add-column'; column: Column; position?: Position }
  | { kind: 'drop-column'; column: Column }
  /** Also a rename, when the names differ, and a move, when there is a position. */
  | { kind: 'modify-column'; before: Column; after: Column; position?: Position }
  | { kind: 'add-index' | 'drop-index' | 'set-index-visibility'; index: Index }
  | { kind: 'rename-index'; before: Index; after: Index }
  | { kind: 'add-foreign-key' | 'drop-foreign-key'; foreignKey: ForeignKey }
  | { kind: 'add-check' | 'drop-check'; check: Check }
  | { kind: 'add-period' | 'drop-period'; period: Period }
  | { kind: 'set-options'; before: TableOptions; after: TableOptions }
  | { kind: 'set-partitioning'; before?: Partitioning; after?: Partitioning }
>;

export interface AlterTable {
  readonly kind: 'alter-table';
  /** The table just before and just after this step; both have the same name. */
  readonly before: Table;
  readonly after: Table;
  readonly edits: readonly TableEdit[];
  /** The edits only work as one statement. Otherwise they may also run one at a time, in their order. */
  readonly atomic: boolean;
  /** What data steps have left in some columns; see `PlannedStep`. */
  readonly settled?: readonly Column[];
}

/** One step from a schema towards another. It carries its before and after, so that its inverse is exact. */
export type Change =
  | AlterTable
  | ChangeRows
  | Readonly<
      | { kind: 'alter-database'; before: Encoding; after: Encoding }
      | { kind: 'create-table' | 'drop-table'; table: Table }
      | { kind: 'rename-table'; from: string; to: string }
      | { kind: 'create-object' | 'drop-object'; object: SchemaObject }
      | { kind: 'replace-object'; before: SchemaObject; after: SchemaObject }
    >;

export interface ObjectName {
  readonly kind: ObjectKind;
  readonly name: string;
}

/** The database's own character set and collation. A schema has no name, so this one stands in. */
export const DATABASE_DEFAULTS: ObjectName = { kind: 'database', name: 'defaults' };

/** Something that a person can tick: a whole object, or one part of a table. */
export interface Difference {
  /** The same for the same object and part in every comparison. */
  readonly id: string;
  /** Named as it is afterwards, unless it is dropped. */
  readonly object: ObjectName;
  /** The object's name before, when a table is renamed. */
  readonly formerName?: string;
  readonly part?: {
    readonly kind: 'column' | 'order' | 'index' | 'foreign-key' | 'check' | 'period' | 'options' | 'partitioning';
    readonly name: string;
  };
  readonly action: 'add' | 'drop' | 'change' | 'rename';
  /** `Add column title`. */
  readonly summary: string;
  /** How it can lose data, as sentences. */
  readonly losses: readonly string[];
  /** The ids of the differences that must be ticked with this one. */
  readonly requires: readonly string[];
}

export function subjectOf(change: Change): ObjectName {
  switch (change.kind) {
    case 'alter-database':
      return DATABASE_DEFAULTS;
    case 'create-table':
    case 'drop-table':
      return { kind: 'table', name: change.table.name };
    case 'rename-table':
      return { kind: 'table', name: change.to };
    case 'alter-table':
      return { kind: 'table', name: change.after.name };
    case 'change-rows':
      return { kind: 'table', name: change.table };
    case 'create-object':
    case 'drop-object':
      return { kind: change.object.kind, name: change.object.name };
    case 'replace-object':
      return { kind: change.after.kind, name: change.after.name };
  }
}

/** An object that is not as it should be, in the server's own words. A missing text is a missing object. */
export interface Mismatch {
  object: ObjectName;
  expected?: string;
  actual?: string;
}
