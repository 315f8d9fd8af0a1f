import { changedAspects, sameExpression } from '../compare';
import {
  type Column,
  columnWithRenames,
  findNamed,
  namesIn,
  overlaps,
  type PlannedStep,
  sameName,
  type Table,
} from '../model';
import { originsOf, type ResolvedPlan, type TablePair } from '../plan';
import { columnLosses, editLosses } from './losses';

/** What a plan says about one column that it carries over, before anything has run. */
export interface ColumnFate {
  readonly old: Column;
  readonly goal: Column;
  /** The risk report names it, so a change to its values is no surprise. */
  readonly named: boolean;
  /** It is named for more than its NULLs, so even a strict server may change a value without a word. */
  readonly mayChange: boolean;
  /** A data step or an expression is there to give it other values on the way up. */
  readonly rewritten: boolean;
}

export interface TableFate {
  readonly pair: TablePair;
  readonly columns: readonly ColumnFate[];
  /** The plan says that whole rows may go. */
  readonly named: boolean;
}

/**
 * The goal's columns that were computed before, and may come out differently in either direction: the expression
 * changes, or what it reads does. `stepped` tells the old columns that a data step writes to.
 */
export function recomputedColumns(pair: TablePair, stepped = (_old: Column): boolean => false): Column[] {
  const origins = originsOf(pair);
  const lower = ({ name }: Column): string => name.toLowerCase();
  const changed = new Set(pair.before.columns.map(lower));
  for (const [goal, old] of origins) {
    const isRetyped = changedAspects(old, goal, pair).some((aspect) => /type|collation|nullability/.test(aspect));
    if (!isRetyped && !stepped(old) && (old.generated || !goal.generated)) changed.delete(lower(old));
  }
  const found: Column[] = [];
  // An expression can only read computed columns that stand before it.
  for (const [goal, old] of origins) {
    if (!old.generated) continue;
    const carried = columnWithRenames(old, pair.renames).generated?.expression;
    const isRestated = goal.generated && !sameExpression(carried, goal.generated.expression);
    if (!isRestated && !overlaps(namesIn(old.generated.expression), changed)) continue;
    changed.add(lower(old));
    found.push(goal);
  }
  return found;
}

/** MariaDB lets a virtual column read the clock or throw dice. */
const VOLATILE =
  /^(now|cur(date|time)|current_\w+|local(time|timestamp)|utc_\w+|sysdate|unix_timestamp|rand|random_bytes|uuid\w*|sys_guid|connection_id|database)$/;

/** The columns that differ from one reading to the next, and so have no value to keep. */
function volatileColumns({ columns }: Table): Column[] {
  const found: Column[] = [];
  for (const column of columns) {
    if (column.generated?.stored !== false) continue;
    const isVolatile = (name: string): boolean =>
      !!findNamed(found, name) || (VOLATILE.test(name) && !findNamed(columns, name));
    if ([...namesIn(column.generated.expression)].some(isVolatile)) found.push(column);
  }
  return found;
}

function tableFate(pair: TablePair, steps: readonly PlannedStep[]): TableFate {
  const { before, after } = pair;
  const own = steps.filter(({ table }) => table === after.name);
  const isOpenEnded = steps.some(
    ({ columns, up, down }) => !columns && namesIn([...up, ...down].join('\n')).has(after.name.toLowerCase()),
  );
  const volatile = volatileColumns(before);
  const origins = [...originsOf(pair)].filter(
    ([goal, old]) => !goal.systemTime && !old.systemTime && !volatile.includes(old),
  );
  const stepped = new Set(
    origins
      .filter((sides) =>
        own.some(({ columns = [] }) => columns.some((name) => sides.some((side) => sameName(side.name, name)))),
      )
      .map(([, old]) => old),
  );
  const recomputed = recomputedColumns(pair, (old) => stepped.has(old));
  const options = { kind: 'set-options', before: before.options, after: after.options } as const;
  return {
    pair,
    named: isOpenEnded || editLosses(options, pair).length > 0,
    columns: origins.map(([goal, old]) => {
      const rewritten = isOpenEnded || stepped.has(old) || recomputed.includes(goal);
      const mayChange = columnLosses({ ...old, nullable: false }, goal, pair).length > 0;
      return { old, goal, rewritten, mayChange, named: rewritten || columnLosses(old, goal, pair).length > 0 };
    }),
  };
}

/** For each table that stays, which of its values the plan means to keep. */
export function fatesOf(plan: ResolvedPlan): TableFate[] {
  return [...plan.pairs.values()].map((pair) => tableFate(pair, plan.steps ?? []));
}
