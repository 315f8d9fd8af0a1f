import { quoteId } from '../../sql/quote';
import { sameExpression, sameIndex } from '../compare';
import {
  applyRenames,
  type Column,
  type ColumnType,
  familyOf,
  findNamed,
  type Index,
  isOfFamily,
  namesIn,
  namesInIndex,
  primaryKeyOf,
  type Table,
} from '../model';
import { describeIndex, originsOf, type ResolvedPlan, settledColumns, type TablePair, waypointsOf } from '../plan';
import { printColumn, printIndex, printType, type SqlOptions } from '../print';
import { type Hazard, hazardsOf, storedAs } from './conversions';
import type { RowFinding } from './row-finding';

/** One column's values on their way. Both definitions are bare: a type that takes NULL, and nothing else. */
export interface Passage {
  readonly old: Column;
  readonly goal: Column;
}

/** Something that only the server can tell, by doing it to a temporary copy of a few columns. */
export interface RowTrial extends Pick<RowFinding, 'kind' | 'description'> {
  /** As it is now. */
  readonly table: Table;
  readonly passages: readonly Passage[];
  /** A clause of ALTER TABLE that may be refused. Without one, the values of the one passage are compared. */
  readonly addition?: string;
  /** By the two definitions alone, no value can suffer. */
  readonly looksSafe?: boolean;
}

const FATES: Record<Hazard, [RowFinding['kind'], string]> = {
  length: ['cut', 'would be cut to'],
  characters: ['not-convertible', 'would lose characters in the character set of'],
  range: ['cut', 'is outside the range of'],
  digits: ['cut', 'would be rounded to'],
  members: ['not-convertible', 'is not a member of'],
  reading: ['cut', 'would read differently as'],
  conversion: ['not-convertible', 'would not convert to'],
};

export function bareColumn(column: Column, table: Table): Column {
  const { type, encoding } = storedAs(column, table);
  const isText = isOfFamily(type.name, 'char', 'text', 'enum');
  return {
    name: column.name,
    type,
    ...(isText && encoding),
    srid: column.srid,
    nullable: true,
    default: { kind: 'none' },
  };
}

/** The columns by which a person finds a row. */
export function keyColumns(table: Table): Column[] {
  return primaryKeyOf(table)?.parts.flatMap(({ column }) => findNamed(table.columns, column ?? '') ?? []) ?? [];
}

/** Whether the server has to convert the values. */
export function converts({ old, goal }: Passage): boolean {
  const spelled = ({ type, charset, srid }: Column): string =>
    [printType(familyOf(type.name) === 'integer' ? { ...type, length: undefined } : type), charset, srid].join();
  return spelled(old) !== spelled(goal);
}

/** The ALTERs, as their clauses, that take each column from `old` to `goal` the way a migration would. */
export function conversionClauses(passages: readonly Passage[], options: SqlOptions): string[] {
  const routes = passages.filter(converts).map(({ old, goal }) => [...waypointsOf(old, goal), goal]);
  return Array.from({ length: Math.max(0, ...routes.map(({ length }) => length)) }, (_, leg) =>
    routes
      .flatMap((route) => route[leg] ?? [])
      .map((column) => `MODIFY ${printColumn(column, options)}`)
      .join(', '),
  );
}

function conversionTrial(table: Table, passage: Passage, written: ColumnType): RowTrial {
  const { old, goal } = passage;
  const hazards = hazardsOf(storedAs(old, table), storedAs(goal, table));
  const srid = goal.srid !== undefined && goal.srid !== old.srid ? ` with SRID ${goal.srid}` : '';
  const [kind, fate] = FATES[hazards[0] ?? (srid ? 'conversion' : 'reading')];
  const type = familyOf(goal.type.name) === 'enum' ? `the new ${goal.type.name}` : printType(written) + srid;
  const description = `rows whose ${old.name} ${hazards.length > 1 ? 'would not fit' : fate} ${type}`;
  return { table, kind, description, passages: [passage], looksSafe: hazards.length === 0 && !srid };
}

function tableTrials(pair: TablePair, carried: Table, settled: readonly Column[], options: SqlOptions): RowTrial[] {
  const { before, after } = pair;
  const passages = new Map(
    [...originsOf(pair)].map(([goal, old]) => [goal, { old: bareColumn(old, before), goal: bareColumn(goal, after) }]),
  );
  const isComputedAsBefore = ({ name, generated }: Column): boolean =>
    sameExpression(generated?.expression, findNamed(carried.columns, name)?.generated?.expression);
  const keepsValues = (goal: Column): boolean => !goal.generated || isComputedAsBefore(goal);

  /** A data step moves the rows to members that the goal has. */
  const isMoved = ({ old, goal }: Passage): boolean => {
    const left = findNamed(settled, old.name)?.type.values;
    return (
      !!left && left.join() !== old.type.values?.join() && left.every((member) => goal.type.values?.includes(member))
    );
  };

  /** Nothing where it reads a column that has no values yet, or where neither it nor what it reads has changed. */
  const adding = (addition: string, what: string, names: Set<string>, isNew: boolean): RowTrial[] => {
    const read = after.columns.filter(({ name }) => names.has(name.toLowerCase()));
    const found = read.flatMap((column) => (keepsValues(column) && passages.get(column)) || []);
    if (found.length === 0 || found.length < read.length || !(isNew || found.some(converts))) return [];
    return [{ table: before, kind: 'check', description: `rows that ${what} cannot take`, passages: found, addition }];
  };
  const indexTrials = (index: Index): RowTrial[] => {
    if (!index.parts.some(({ expression }) => expression)) return [];
    const isNew = !carried.indexes.some((old) => sameIndex(old, carried, index, after));
    // Duplicates have a query of their own, which cannot read a multi-valued part.
    const asked: Index = isMultiValued(index) ? index : { ...index, kind: 'plain' };
    return adding(`ADD ${printIndex(asked, options)}`, describeIndex(index), namesInIndex(index), isNew);
  };
  const columnTrials = (column: Column): RowTrial[] => {
    if (!column.generated) return [];
    const { expression } = column.generated;
    const computed = { ...bareColumn(column, after), generated: { expression, stored: true } };
    const what = `the expression of ${column.name}`;
    const names = new Set([...namesIn(expression)].filter((name) => name !== column.name.toLowerCase()));
    return adding(`ADD ${printColumn(computed, options)}`, what, names, !isComputedAsBefore(column));
  };
  return [
    ...[...passages]
      .filter(([goal, passage]) => keepsValues(goal) && !goal.systemTime && converts(passage) && !isMoved(passage))
      .map(([goal, passage]) => conversionTrial(before, passage, goal.type)),
    ...after.columns.filter(({ generated }) => generated?.stored).flatMap(columnTrials),
    ...after.indexes.flatMap(indexTrials),
  ];
}

export function isMultiValued({ parts }: Index): boolean {
  return parts.some(({ expression = '' }) => /\barray\s*\)\s*\)*\s*$/i.test(expression));
}

/** Every conversion and expression that the real rows should go through before this plan runs. */
export function rowTrialsOf(plan: ResolvedPlan): RowTrial[] {
  const pairOf = new Map([...plan.pairs.values()].map((pair) => [pair.before, pair]));
  const carried = applyRenames(plan.before, plan.renames).tables;
  return plan.before.tables.flatMap((table, at) => {
    const pair = pairOf.get(table);
    return pair && pair.after !== table
      ? tableTrials(pair, carried[at] ?? table, settledColumns(plan.steps, pair.after.name), {
          vendor: plan.before.vendor,
        })
      : [];
  });
}

/** The table as a query reads all of it: an ALTER converts a versioned table's history too. */
export function wholeTable({ name, options }: Table): string {
  return quoteId(name) + (options.systemVersioned ? ' FOR SYSTEM_TIME ALL' : '');
}
