import { type MigrationRequest, type WrittenMigrations, writeMigration } from '../codegen/migrations/write';
import { objectKey, type Plan, type Schema } from '../schema/model';
import { narrowPlan, ResolvedPlan, restrictedTo, tableKey } from '../schema/plan';
import { type Draft, draftPlan, type TableDraft } from '../schema-edit/draft';
import { rebaseDraft } from '../schema-edit/rebase';
import type { StepReport } from './model';
import { keysChangedBy, keysIn, stillLacking, withOutcome } from './outcome';

/** What a database has got that its project's files have not. */
export interface Unsaved {
  dir: string;
  name: string;
  /** Changes that were applied and are in no file, oldest first. */
  unsaved: Plan[];
  /** There were such changes, but the database no longer holds them as they were made. */
  overtaken: boolean;
}

/** How a database stands to its project. */
export interface Standing extends Unsaved {
  /** Whether a file can run, or be recorded, while an earlier one is pending. */
  hasBatches: boolean;
  /** A dry run of each pending file. */
  pending: StepReport[];
  /** Those of their changes that can cut values. */
  narrowings: Plan[];
  /** What the database will hold once they have run. New changes start from this. */
  schema: Schema;
  /** The keys of the tables and objects that they change. */
  touched: string[];
  warnings: string[];
}

function draftOf({ before, after, renames, pairs }: ResolvedPlan, keys: ReadonlySet<string>): Draft {
  const kept = new Set([...pairs.values()].map((pair) => pair.before.name));
  const dropped = before.tables.filter(({ name }) => !kept.has(name));
  const entries = [...after.tables, ...dropped]
    .filter((table) => keys.has(tableKey(table.name)))
    .map((table, id): TableDraft => {
      const isDropped = dropped.includes(table);
      const original = isDropped ? table : pairs.get(table.name)?.before;
      const tracks = table.columns.map(({ name }, at) => {
        const from = renames.find(
          (each) => each.kind === 'column' && each.table === table.name && each.to === name,
        )?.from;
        return { id: at, origin: original?.columns.find((column) => column.name === (from ?? name))?.name };
      });
      return { id, original, table, tracks, dropped: isDropped };
    });
  return { tables: entries };
}

/** The same edits, made to `base`. Whatever `base` has of them already is no longer a change. */
export function rebasePlan(given: Plan, base: Schema): Plan {
  const plan = ResolvedPlan.of(given);
  const keys = keysChangedBy(plan);
  const moved = { before: restrictedTo(plan.before, keys), after: restrictedTo(base, keys), renames: [] };
  if (keysChangedBy(moved).size === 0) return given;
  const { after: merged, renames } = draftPlan(base, rebaseDraft(base, draftOf(plan, keys)).draft);
  const withoutTables = (schema: Schema): Schema => ({ ...restrictedTo(schema, keys), tables: [] });
  const after = withOutcome(merged, withoutTables(plan.before), withoutTables(plan.after));
  const rebased = { before: base, after, renames };
  // A data step is done with the change of its table that it belongs to. One that stands alone cannot be recognised.
  const [all, left] = [
    keysChangedBy({ before: plan.before, after: plan.after, renames: plan.renames }),
    keysChangedBy(rebased),
  ];
  const isDone = (key: string): boolean => all.has(key) && !left.has(key);
  return { ...rebased, steps: plan.steps?.filter(({ table }) => !isDone(tableKey(table))) };
}

/** What to do with the pending files when a plan is about to run. */
export interface PendingRule {
  canRun: boolean;
  canLeave: boolean;
  runsByDefault: boolean;
}

export function pendingRule(standing: Standing, plan: Plan, action: 'apply' | 'migrate'): PendingRule {
  const { pending, touched, hasBatches } = standing;
  const needed = narrowPlan(ResolvedPlan.of(plan));
  const near = new Set([...keysIn(needed.before), ...keysIn(needed.after)]);
  const standsAlone = needed.changes.length > 0 && !touched.some((key) => near.has(key));
  const canRun = pending.every(({ outcome }) => outcome === 'done');
  // A history of one number cannot record a file while an earlier one is pending.
  const canLeave = pending.length === 0 || (standsAlone && (hasBatches || (action === 'apply' && !canRun)));
  return { canRun, canLeave, runsByDefault: !canLeave || (canRun && action === 'migrate') };
}

/** Whether the database still has what these plans did, each as far as no later one changed the same thing. */
export function holdsAll(plans: readonly Plan[], live: Schema): boolean {
  return plans.every((plan, at) => {
    const later = new Set(plans.slice(at + 1).flatMap((next) => [...keysChangedBy(next)]));
    return stillLacking(plan, live).every(({ object }) => later.has(objectKey(object)));
  });
}

/** A file for each of the `earlier` plans, and then those of the request, numbered in that order. */
export function writeAfter(
  earlier: readonly Plan[],
  request: MigrationRequest,
): WrittenMigrations & { earlier: WrittenMigrations['migrations'] } {
  const { settings, now } = request;
  let existing = request.existing ?? { fileNames: [], classNames: [] };
  const first = earlier.flatMap((plan) => {
    const { migrations } = writeMigration({ plan, settings, existing, now });
    const fileNames = migrations.flatMap(({ files }) => files.map(({ fileName }) => fileName));
    existing = { ...existing, fileNames: [...existing.fileNames, ...fileNames] };
    return migrations;
  });
  return { ...writeMigration({ ...request, existing }), earlier: first };
}
