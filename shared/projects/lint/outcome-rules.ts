import { type IndexShape, redundantIndexes } from '../../admin/redundant-indexes';
import { isDeepEqual } from '../../base/deep-equal';
import { type Column, findNamed, type Index, namesIn, type Schema, sameName, type Table } from '../../schema/model';
import { findTable } from '../../sql/table-names';
import type { ColumnMove, TableMove, TrackedTable } from './lineage';
import { findingAt, type LintFinding, type RanStatement } from './model';

// Rules about what a release leaves. A later statement may put right what an earlier one did, so they are asked once
// the whole release has been followed.

export interface Release {
  start: Schema;
  end: Schema;
}

function atEnd({ end }: Release, { gone, name }: TrackedTable): Table | undefined {
  return gone ? undefined : findTable(end, end.tables, name);
}

function answersTo(schema: Schema, name: string): boolean {
  return findTable(schema, [...schema.tables, ...schema.views], name) !== undefined;
}

function fateOf({ gone, name }: { gone?: boolean; name: string }): string {
  return gone ? 'is dropped' : `is renamed to ${name}`;
}

/** A column that every INSERT has to name. An ENUM falls back on its first member. */
function isRequired(column: Column | undefined): boolean {
  if (!column || column.nullable || column.default.kind !== 'none') return false;
  return !column.autoIncrement && !column.generated && !column.systemTime && column.type.name !== 'enum';
}

function missingTable({ tracked, before, after }: TableMove, { end }: Release): string[] {
  const { origin } = tracked;
  if (!origin || before?.name !== origin || after?.name === origin || answersTo(end, origin)) return [];
  return [`The table ${origin} ${fateOf(tracked)}, and code that uses the old name fails.`];
}

function missingColumn({ tracked, before, after }: ColumnMove, table: Table): string[] {
  const { origin } = tracked;
  if (!origin || !before || !sameName(before.name, origin) || (after && sameName(after.name, origin))) return [];
  if (findNamed(table.columns, origin)) return [];
  return [`The column ${table.name}.${origin} ${fateOf(tracked)}, and code that names it fails.`];
}

function newlyRequired({ tracked, before, after }: ColumnMove, table: Table, was: Table, { end }: Release): string[] {
  const { name, gone } = tracked;
  if (gone || isRequired(before) || !isRequired(after) || !isRequired(findNamed(table.columns, name))) return [];
  const isFilled = end.triggers.some(
    (trigger) =>
      trigger.table === table.name &&
      `${trigger.timing} ${trigger.event}` === 'BEFORE INSERT' &&
      namesIn(trigger.body).has(name.toLowerCase()),
  );
  if (isFilled || isRequired(findNamed(was.columns, name))) return [];
  const change = !before
    ? 'is new, NOT NULL and has no default'
    : before.nullable
      ? 'becomes NOT NULL and has no default'
      : 'loses its default';
  return [
    `The column ${table.name}.${name} ${change}, so an INSERT that leaves it out fails, or outside strict mode stores an empty value.`,
  ];
}

export function brokenCode(statement: RanStatement, move: TableMove, release: Release): LintFinding[] {
  const { start, end } = release;
  const was = findTable(start, start.tables, move.tracked.origin ?? '');
  if (!was) return [];
  // Code goes by names, so it meets whichever table has the old name in the end.
  const table = findTable(end, end.tables, was.name) ?? atEnd(release, move.tracked);
  const successor =
    !move.after || move.after.name !== move.before?.name ? findTable(end, end.tables, was.name) : undefined;
  const lacking = was.columns.filter(
    ({ name }) => successor && successor !== atEnd(release, move.tracked) && !findNamed(successor.columns, name),
  );
  const sentences = [
    ...missingTable(move, release),
    ...(move.before?.name === was.name ? lacking : []).map(
      ({ name }) => `The table that replaces ${was.name} has no column ${name}, and code that names it fails.`,
    ),
    ...move.columns.flatMap((column) =>
      table ? [...missingColumn(column, table), ...newlyRequired(column, table, was, release)] : [],
    ),
  ];
  return sentences.map((sentence) => findingAt(statement, 'breaks-code', 'error', sentence));
}

/** Views and routines that code can call, and that this statement takes away for good. */
export function missingObjects(statement: RanStatement, { start, end }: Release): LintFinding[] {
  const holds = (schema: Schema, kind: string, name: string): boolean =>
    kind === 'view'
      ? answersTo(schema, name)
      : schema.routines.some((routine) => routine.kind === kind && sameName(routine.name, name));
  return [...start.views, ...start.routines]
    .filter(
      ({ kind, name }) =>
        !holds(end, kind, name) && holds(statement.before, kind, name) && !holds(statement.after, kind, name),
    )
    .map(({ kind, name }) =>
      findingAt(statement, 'breaks-code', 'error', `The ${kind} ${name} is gone, and code that uses it fails.`),
    );
}

function shapeOf({ name, kind, parts, invisible, parser }: Index): IndexShape {
  const unique = kind === 'primary' || kind === 'unique';
  return {
    name,
    unique,
    type: unique || kind === 'plain' ? 'BTREE' : `${kind} ${parser}`,
    usable: !invisible,
    parts: parts.map(({ column, expression, length, descending }) => ({
      column: column?.toLowerCase() ?? `(${expression})`,
      prefix: length ?? null,
      descending: descending === true,
    })),
  };
}

export function repeatedIndexes(
  statement: RanStatement,
  { tracked, before, after }: TableMove,
  release: Release,
): LintFinding[] {
  const table = atEnd(release, tracked);
  if (!table || !after) return [];
  const earlier = before?.indexes ?? [];
  const vanished = earlier.filter(({ name }) => !findNamed(after.indexes, name));
  const isNew = (name: string): boolean => {
    const index = findNamed(after.indexes, name);
    const isRenamed = vanished.some(({ kind, parts }) => kind === index?.kind && isDeepEqual(parts, index.parts));
    return index !== undefined && !findNamed(earlier, name) && !isRenamed;
  };
  const width = (name: string): number | undefined => findNamed(table.indexes, name)?.parts.length;
  return [...redundantIndexes(table.indexes.map(shapeOf))].flatMap(([needless, kept]) => {
    const isTwin = width(needless) === width(kept);
    // A wider index that makes an old one needless repeats nothing itself.
    if (!isNew(needless) && !(isTwin && isNew(kept))) return [];
    const other = kept === 'PRIMARY' ? 'the primary key' : kept;
    const message = `The index ${needless} of ${table.name} repeats ${isTwin ? other : `the first columns of ${other}`}.`;
    return [findingAt(statement, 'duplicate-index', 'warning', message)];
  });
}
