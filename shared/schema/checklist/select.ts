import {
  applyRenames,
  type Column,
  DATABASE_DEFAULTS,
  effectiveEncoding,
  hasCharset,
  objectKey,
  objectsOf,
  type Plan,
  type SchemaObject,
  sameEncoding,
  sameName,
  type Table,
  type TableOptions,
  withObjects,
} from '../model';
import { defaultsAfter, pairColumns, type ResolvedPlan, type TablePair } from '../plan';
import { type PartKind, partId, renameId, tableId } from './ids';

/** A column that leaves its table's defaults behind has to say what it inherited. */
function keepingEncoding(column: Column, from: TableOptions, to: TableOptions): Column {
  const inherits = hasCharset(column.type.name) && !column.charset && !column.collation;
  if (!inherits || sameEncoding(effectiveEncoding(from), effectiveEncoding(to))) return column;
  return { ...column, charset: from.charset, collation: from.collation };
}

function placeOf(columns: readonly Column[], name: string): number {
  return columns.findIndex((column) => sameName(column.name, name));
}

/** A ticked column replaces its namesake. A new one follows the nearest earlier column of the goal that is there. */
function withTickedColumns(
  own: readonly Column[],
  goal: readonly Column[],
  isTicked: (name: string) => boolean,
): Column[] {
  let columns = [...own];
  let previous = -1;
  for (const wanted of goal) {
    const at = placeOf(columns, wanted.name);
    if (at >= 0) {
      if (isTicked(wanted.name)) columns[at] = wanted;
      previous = at;
    } else if (isTicked(wanted.name)) {
      previous += 1;
      columns = [...columns.slice(0, previous), wanted, ...columns.slice(previous)];
    }
  }
  return columns;
}

/** Columns that the goal lacks go last. */
function inOrderOf(goal: readonly Column[], columns: readonly Column[]): Column[] {
  const known = columns.filter(({ name }) => placeOf(goal, name) >= 0);
  const others = columns.filter((column) => !known.includes(column));
  return [...known.sort((a, b) => placeOf(goal, a.name) - placeOf(goal, b.name)), ...others];
}

/** `carried` is the table as it is, with the ticked renames made and the ticked drops of columns done. */
function patchTable(carried: Table, goal: Table, ids: ReadonlySet<string>): Table {
  const ticked = (kind: PartKind, name?: string): boolean => ids.has(partId(goal.name, kind, name));
  const patch = <Part extends { name: string }>(
    kind: PartKind,
    old: readonly Part[],
    wanted: readonly Part[],
  ): Part[] => [...old.filter(({ name }) => !ticked(kind, name)), ...wanted.filter(({ name }) => ticked(kind, name))];
  const options = ticked('options') ? goal.options : carried.options;
  const own = carried.columns.map((column) => keepingEncoding(column, carried.options, options));
  const wantedColumns = goal.columns.map((column) => keepingEncoding(column, goal.options, options));
  const patched = withTickedColumns(own, wantedColumns, (name) => ticked('column', name));
  return {
    ...carried,
    columns: ticked('order') ? inOrderOf(goal.columns, patched) : patched,
    options,
    indexes: patch('index', carried.indexes, goal.indexes),
    foreignKeys: patch('foreign-key', carried.foreignKeys, goal.foreignKeys),
    checks: patch('check', carried.checks, goal.checks),
    periods: patch('period', carried.periods ?? [], goal.periods ?? []),
    partitioning: ticked('partitioning') ? goal.partitioning : carried.partitioning,
  };
}

function withoutTickedDrops(pair: TablePair, ids: ReadonlySet<string>): Table {
  const { before, after } = pair;
  if (before === after) return before;
  const staying = new Set(pairColumns(pair).values());
  const columns = before.columns.filter(
    (column) => staying.has(column) || !ids.has(partId(after.name, 'column', column.name)),
  );
  return { ...before, columns };
}

/** Ticked objects take their place from the goal, which for triggers is the firing order. */
function patchObjects(
  old: readonly SchemaObject[],
  wanted: readonly SchemaObject[],
  ids: ReadonlySet<string>,
): SchemaObject[] {
  const existing = new Map(old.map((object) => [objectKey(object), object]));
  const wantedKeys = new Set(wanted.map(objectKey));
  const kept = old.filter((object) => !ids.has(objectKey(object)));
  if (!wanted.some((object) => ids.has(objectKey(object)))) return kept;
  return [
    ...kept.filter((object) => !wantedKeys.has(objectKey(object))),
    ...wanted.flatMap((object) => (ids.has(objectKey(object)) ? object : (existing.get(objectKey(object)) ?? []))),
  ];
}

/** The plan whose goal has only the ticked differences. Pass the ids through `withRequired` first. */
export function selectDifferences(plan: ResolvedPlan, ticked: Iterable<string>): Plan {
  const ids = new Set(ticked);
  const { pairs } = plan;
  const pairOf = new Map([...pairs.values()].map((pair) => [pair.before, pair]));
  const renames = plan.renames.filter((rename) =>
    ids.has(rename.kind === 'table' ? renameId(rename.to) : partId(rename.table, 'column', rename.to)),
  );

  const remaining = plan.before.tables.filter((table) => pairOf.has(table) || !ids.has(tableId(table.name)));
  const trimmed = remaining.map((table) => {
    const pair = pairOf.get(table);
    return pair ? withoutTickedDrops(pair, ids) : table;
  });
  const carried = applyRenames({ ...plan.before, tables: trimmed }, renames);
  const tables = carried.tables.map((table, at) => {
    const goal = pairOf.get(remaining[at] ?? table)?.after;
    return goal && goal !== table ? patchTable(table, goal, ids) : table;
  });
  tables.push(...plan.after.tables.filter(({ name }) => !pairs.has(name) && ids.has(tableId(name))));
  const objects = patchObjects(objectsOf(carried), objectsOf(plan.after), ids);
  const defaults = ids.has(objectKey(DATABASE_DEFAULTS)) && defaultsAfter(plan);
  return {
    before: plan.before,
    after: withObjects({ ...plan.before, ...defaults, vendor: plan.after.vendor, tables }, objects),
    renames,
  };
}
