import { has } from '../../sql/capabilities';
import { tokenize, tokenValue } from '../../sql/lexer';
import {
  type AlterTable,
  type Change,
  namesIn,
  objectKey,
  objectsOf,
  type Plan,
  type SchemaObject,
  sameName,
  type Table,
} from '../model';
import type { ResolvedPlan } from '../plan';
import { recomputedColumns } from './column-fates';

/** The objects of the goal whose bodies still name a table, or that table and one of its columns. */
function stillNaming(plan: Plan, table: string, column?: string): SchemaObject[] {
  return objectsOf(plan.after).filter((object) => {
    const names = namesIn(object.body);
    const isOwnTrigger = column !== undefined && object.kind === 'trigger' && object.table === table;
    return (
      (isOwnTrigger || names.has(table.toLowerCase())) && (column === undefined || names.has(column.toLowerCase()))
    );
  });
}

/** A body that the plan rewrites with the new name keeps the old one only as an alias, or for another table. */
function follows(plan: Plan, object: SchemaObject, newName: string | undefined): boolean {
  if (newName === undefined || !namesIn(object.body).has(newName.toLowerCase())) return false;
  return !objectsOf(plan.before).some((old) => objectKey(old) === objectKey(object) && old.body === object.body);
}

function dangling(plan: Plan, table: string, column?: string, newName?: string): string[] {
  const holder = [...plan.after.tables, ...plan.after.views].find(({ name }) => name === table);
  const stillThere =
    column === undefined
      ? holder
      : holder && 'options' in holder && holder.columns.some(({ name }) => name.toLowerCase() === column.toLowerCase());
  if (stillThere) return [];
  const subject = column === undefined ? table : `${table}.${column}`;
  return stillNaming(plan, table, column)
    .filter((object) => !follows(plan, object, newName))
    .map(({ kind, name }) => `The ${kind} ${name} seems to use ${subject}, and would stop working.`);
}

/** Programs whose INSERT lists no columns, and so stops working when the table gains or loses one. */
function insertingByPosition({ before, after }: AlterTable, plan: Plan): string[] {
  const width = ({ columns }: Table): number => columns.filter(({ invisible }) => !invisible).length;
  if (width(before) === width(after)) return [];
  const bodies = new Map(objectsOf(plan.before).map((object) => [objectKey(object), object.body]));
  const inserts = ({ body }: SchemaObject): boolean =>
    tokenize(body).some(
      (token, at, tokens) =>
        /^(INSERT|IGNORE|REPLACE|INTO)$/.test(tokens[at - 1]?.upper ?? '') &&
        sameName(tokenValue(token), after.name) &&
        /^(VALUES?|SELECT)$/.test(tokens[at + 1]?.upper ?? ''),
    );
  return objectsOf(plan.after)
    .filter((object) => object.kind !== 'view' && bodies.get(objectKey(object)) === object.body && inserts(object))
    .map(
      ({ kind, name }) =>
        `The ${kind} ${name} inserts into ${after.name} without naming its columns, and may stop working.`,
    );
}

/** Said once for a table, with the last of its changes. */
function recomputed(change: AlterTable, { pairs, changes }: ResolvedPlan): string[] {
  if (!change.before.columns.some(({ generated }) => generated)) return [];
  const { name } = change.after;
  const pair = pairs.get(name);
  const isLast =
    change ===
    changes.findLast(
      (other) =>
        other.kind === 'alter-table' &&
        other.after.name === name &&
        other.before.columns.some(({ generated }) => generated),
    );
  return (pair && isLast ? recomputedColumns(pair) : []).map(
    (column) =>
      `The values of ${name}.${column.name} are computed afresh${column.generated ? '' : ' on the way down'}, and may differ.`,
  );
}

function definerChanges({ name, definer }: SchemaObject): string[] {
  return definer
    ? [`The definer of ${name} is ${definer}; it becomes the account that runs this, unless DEFINER is kept.`]
    : [];
}

/** What is worth knowing about a change, short of lost data. */
export function warningsOf(change: Change, plan: ResolvedPlan): string[] {
  switch (change.kind) {
    case 'create-table':
      return change.table.columns.flatMap(({ name, blindSpot }) =>
        blindSpot ? [`${name} may differ from its original: ${blindSpot}.`] : [],
      );
    case 'drop-table':
      return dangling(plan, change.table.name);
    case 'rename-table':
      return dangling(plan, change.from, undefined, change.to);
    case 'alter-table':
      return [
        ...recomputed(change, plan),
        ...insertingByPosition(change, plan),
        ...change.edits.flatMap((edit) => {
          if (edit.kind === 'drop-column') return dangling(plan, change.after.name, edit.column.name);
          return edit.kind === 'modify-column'
            ? dangling(plan, change.after.name, edit.before.name, edit.after.name)
            : [];
        }),
      ];
    case 'drop-object': {
      // A trigger is dropped and made again to change its place or its table, and to keep it from a data step.
      const key = objectKey(change.object);
      return plan.after.triggers.some((trigger) => objectKey(trigger) === key) ? definerChanges(change.object) : [];
    }
    case 'replace-object': {
      const { kind, name } = change.before;
      const losesGrants =
        plan.before.vendor !== undefined &&
        !has(plan.before.vendor, 'replacesPrograms') &&
        (kind === 'procedure' || kind === 'function');
      return [
        ...definerChanges(change.before),
        ...(losesGrants ? [`MySQL drops the privileges granted on ${name} along with it.`] : []),
      ];
    }
    default:
      return [];
  }
}
