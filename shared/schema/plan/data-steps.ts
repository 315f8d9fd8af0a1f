import { AppError } from '../../base/error';
import { quoteId } from '../../sql/quote';
import {
  type Change,
  type ChangeRows,
  type Column,
  findNamed,
  mapTableNames,
  type Plan,
  type PlannedStep,
  type Table,
  type Trigger,
  tableRenamesOf,
} from '../model';
import type { SqlOptions } from '../print';
import { keepingValues } from './keep-values';
import type { TablePair } from './matching';
import { alterSteps } from './table-steps';

/** An UPDATE that leaves the table's ON UPDATE columns as they are. `values` gives SQL for each column's name. */
export function updateSql(table: Table, values: Readonly<Record<string, string>>, where?: string): string {
  const given = Object.entries(values).map(([name, sql]) => ({ name, sql }));
  const pinned = table.columns
    .filter(({ name, onUpdate }) => onUpdate && !findNamed(given, name))
    .map(({ name }) => ({ name, sql: quoteId(name) }));
  const assignments = [...given, ...pinned].map(({ name, sql }) => `${quoteId(name)} = ${sql}`);
  return `UPDATE ${quoteId(table.name)} SET ${assignments.join(', ')}${where ? ` WHERE ${where}` : ''}`;
}

export function dataStepSql({ table, up }: ChangeRows, { tableName, knownTables }: SqlOptions): string[] {
  if (!tableName) return [...up];
  const prefixed = (name: string): string | undefined =>
    name === table || knownTables?.has(name) ? tableName(name) : undefined;
  return up.map((sql) => mapTableNames(sql, undefined, prefixed));
}

export function invertDataStep(step: ChangeRows): ChangeRows {
  return { ...step, up: step.down, down: step.up, undoes: !step.undoes };
}

function asChanges({
  when: _when,
  interim: _interim,
  settled: _settled,
  quiet: _quiet,
  ...step
}: PlannedStep): ChangeRows[] {
  return step.up.length + step.down.length > 0 ? [{ kind: 'change-rows', ...step }] : [];
}

function withColumns(table: Table, columns: readonly Column[]): Table {
  const added = columns.filter(({ name }) => !findNamed(table.columns, name));
  return { ...table, columns: [...table.columns.map((old) => findNamed(columns, old.name) ?? old), ...added] };
}

/** A column that takes its new character set early needs the shorter keys and the row format that go with it. */
function withRoomOf(goal: Table, table: Table, interim: readonly Column[]): Table {
  const recoded = interim.filter(({ charset }) => charset && charset !== table.options.charset);
  if (recoded.length === 0) return table;
  const indexes = table.indexes.map((index) => {
    const later = findNamed(goal.indexes, index.name)?.parts;
    const isAffected = index.kind === 'plain' && index.parts.some(({ column = '' }) => findNamed(recoded, column));
    if (!isAffected || later?.length !== index.parts.length) return index;
    return { ...index, parts: index.parts.map((part, at) => ({ ...part, length: later[at]?.length ?? part.length })) };
  });
  const { rowFormat } = goal.options;
  return { ...table, indexes, options: rowFormat === 'DYNAMIC' ? { ...table.options, rowFormat } : table.options };
}

/** Everything that turns one table into the other but its foreign keys: the plan's own steps first, then the ALTERs. */
export function tableSteps(pair: TablePair, planned: readonly PlannedStep[] = []): Change[] {
  const changes: Change[] = [];
  let { before } = pair;
  for (const step of planned) {
    if (step.when !== 'before' || step.table !== pair.after.name) continue;
    const { interim = [] } = step;
    const after = withRoomOf(pair.after, withColumns(before, interim), interim);
    changes.push(...keepingValues({ ...pair, before, after, renames: new Map() }, alterSteps), ...asChanges(step));
    before = after;
  }
  const settled = settledColumns(planned, pair.after.name);
  const alters = keepingValues({ ...pair, before }, alterSteps);
  return [...changes, ...(settled.length > 0 ? alters.map((alter) => ({ ...alter, settled })) : alters)];
}

/** The columns of a table that its steps prepare, under their old names. The last step on a column counts. */
export function settledColumns(steps: readonly PlannedStep[] | undefined, table: string): Column[] {
  return (steps ?? []).flatMap((step) => (step.table === table ? (step.settled ?? []) : [])).reverse();
}

/** The steps that wait until every table is as it should be. Throws for a step that has no table to run on. */
export function closingSteps({ after, steps = [] }: Plan, pairs: ReadonlyMap<string, TablePair>): ChangeRows[] {
  for (const { when, table, summary } of steps) {
    if (when === 'before' ? pairs.has(table) : after.tables.some(({ name }) => name === table)) continue;
    throw new AppError(
      'bad-step',
      `The step "${summary}" needs the table ${table}, which is not there at that point.`,
      {
        hint: 'Name the table as it is called afterwards. A step on a new table runs after the changes.',
      },
    );
  }
  return steps.filter(({ when }) => when === 'after').flatMap(asChanges);
}

/** The UPDATE triggers that must be out of the way while a quiet step runs. */
export function suspendedTriggers({ before, renames, steps = [] }: Plan): Trigger[] {
  const quiet = new Set(steps.filter((step) => step.quiet).map(({ table }) => table));
  const names = tableRenamesOf(renames);
  return before.triggers.filter(({ table, event }) => /UPDATE/.test(event) && quiet.has(names.get(table) ?? table));
}
