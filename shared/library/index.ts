// What `import ... from 'tablesmith'` gives. Every name and type here is a promise, so the types show only a part of
// each value, and name nothing from another file.

import { z } from 'zod';
import { AppError } from '../base/error';
import { MigrationSettings as Settings } from '../codegen/migrations/settings';
import { writeMigration as write } from '../codegen/migrations/write';
import { Plan, type Change as Step } from '../schema/model';
import { parseSchema as parse } from '../schema/parse';
import { ResolvedPlan, changesToSql as toSql } from '../schema/plan';

interface Named {
  readonly name: string;
}

/** What one database holds. It comes from `parseSchema`, and survives JSON. */
export interface Schema {
  readonly tables: readonly (Named & { readonly columns: readonly Named[] })[];
  readonly views: readonly Named[];
  readonly triggers: readonly Named[];
  readonly routines: readonly Named[];
  readonly events: readonly Named[];
}

/** One step. It comes from `diffSchemas`. Later releases may add kinds. */
export interface Change {
  readonly kind: string;
}

/** For a column, `table` is the name that its table has afterwards. */
export type Rename =
  | { readonly kind: 'table'; readonly from: string; readonly to: string }
  | { readonly kind: 'column'; readonly table: string; readonly from: string; readonly to: string };

export interface MigrationRequest {
  readonly plan: { readonly before: Schema; readonly after: Schema; readonly renames?: readonly Rename[] };
  readonly settings: {
    readonly format: 'ci4' | 'ci3' | 'ee' | 'refinery' | 'sprint' | 'sql';
    readonly numbering?: 'timestamp' | 'sequential';
    readonly namespace?: string;
    /** The part of each table's name that the framework adds by itself. */
    readonly prefix?: string;
  };
  /** By default one is made from the changes. */
  readonly name?: string;
  /** The folder's migrations, so that the new one gets a free number and class name. */
  readonly existing?: { readonly fileNames: readonly string[]; readonly classNames: readonly string[] };
  readonly now?: Date;
}

export interface WrittenMigrations {
  migrations: { version: string; name: string; files: { fileName: string; text: string }[] }[];
  warnings: string[];
}

function checked<Value>(shape: z.ZodType<Value>, value: unknown, expected: string): Value {
  const { success, data, error } = shape.safeParse(value);
  if (success) return data;
  const { path = [], message = '' } = error.issues[0] ?? {};
  throw new AppError('bad-input', `Expected ${expected}. ${[path.join('.'), message].filter(Boolean).join(': ')}`);
}

function planOf({ before, after, renames = [] }: MigrationRequest['plan']): ResolvedPlan {
  return ResolvedPlan.of(checked(Plan, { before, after, renames }, 'the `schema` of two results of parseSchema'));
}

/** The schema that a script leaves behind, and what in it was passed over. */
export function parseSchema(script: string): { schema: Schema; warnings: string[] } {
  return parse(checked(z.string(), script, 'the text of a script'));
}

/** The steps that turn `before` into `after`. Without a rename, a new name is a drop and an addition. */
export function diffSchemas(before: Schema, after: Schema, renames?: readonly Rename[]): readonly Change[] {
  return planOf({ before, after, renames }).changes;
}

/** Statements without delimiters. Without a vendor, the spelling is one that both accept. */
export function changesToSql(
  changes: readonly Change[],
  options?: { readonly vendor?: 'mysql' | 'mariadb' },
): string[] {
  return toSql(changes as readonly Step[], options);
}

/** The files of a migration, as text. Nothing is saved, and nothing is rehearsed. */
export function writeMigration(request: MigrationRequest): WrittenMigrations {
  return write({
    ...request,
    plan: planOf(request.plan),
    settings: checked(Settings, request.settings, 'the settings of a migration'),
    now: request.now ?? new Date(),
  });
}
