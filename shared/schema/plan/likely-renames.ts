import { changedAspects } from '../compare';
import type { Column, Rename, Table } from '../model';
import { pairColumns, type TablePair } from './matching';
import type { ResolvedPlan } from './resolved-plan';

/** Past this many candidate pairs the two sides are different schemas, not versions of one. */
const MAX_CANDIDATES = 250_000;

/** The best matches that reach `threshold`, each item used once. */
function bestMatches<Item>(
  gone: Item[],
  added: Item[],
  threshold: number,
  score: (a: Item, b: Item) => number,
): [Item, Item][] {
  if (gone.length * added.length > MAX_CANDIDATES) return [];
  const candidates = gone
    .flatMap((a) => added.map((b) => ({ a, b, score: score(a, b) })))
    .filter((candidate) => candidate.score >= threshold)
    .sort((x, y) => y.score - x.score);
  const used = new Set<Item>();
  return candidates.flatMap(({ a, b }): [Item, Item][] => {
    if (used.has(a) || used.has(b)) return [];
    used.add(a).add(b);
    return [[a, b]];
  });
}

function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let shared = 0;
  for (const item of a) if (b.has(item)) shared++;
  return (2 * shared) / (a.size + b.size || 1);
}

function nameLikeness(a: string, b: string): number {
  const pairs = (name: string): Set<string> =>
    new Set([...name].slice(1).map((_, at) => name.slice(at, at + 2).toLowerCase()));
  return overlap(pairs(a), pairs(b));
}

function likelyColumnRenames(pair: TablePair): Rename[] {
  const { before, after } = pair;
  if (before === after) return [];
  const pairs = pairColumns(pair);
  const staying = new Set(pairs.values());
  const keptBefore = (table: Table, column: Column): number =>
    table.columns.slice(0, table.columns.indexOf(column)).filter((other) => staying.has(other) || pairs.has(other))
      .length;
  const score = (old: Column, goal: Column): number => {
    if (old.generated || goal.generated || old.type.name !== goal.type.name) return 0;
    const definition = changedAspects(old, goal, pair).length === 0 ? 1 : 0.5;
    return (
      definition + (keptBefore(before, old) === keptBefore(after, goal) ? 0.5 : 0) + nameLikeness(old.name, goal.name)
    );
  };
  const gone = before.columns.filter((column) => !staying.has(column));
  const added = after.columns.filter((column) => !pairs.has(column));
  return bestMatches(gone, added, 1, score).map(([old, goal]) => ({
    kind: 'column',
    table: after.name,
    from: old.name,
    to: goal.name,
  }));
}

/** Drops and additions that look like renames, beyond those in the plan. They are to be offered, never assumed. */
export function likelyRenames(plan: ResolvedPlan): Rename[] {
  const { pairs } = plan;
  const staying = new Set([...pairs.values()].map(({ before }) => before));
  const gone = plan.before.tables.filter((table) => !staying.has(table));
  const added = plan.after.tables.filter(({ name }) => !pairs.has(name));
  const shapes = new Map(
    [...gone, ...added].map((table) => [
      table,
      new Set(table.columns.map(({ name, type }) => `${name.toLowerCase()} ${type.name}`)),
    ]),
  );
  const score = (old: Table, goal: Table): number => {
    const shape = overlap(shapes.get(old) ?? new Set(), shapes.get(goal) ?? new Set());
    return shape < 0.7 ? 0 : shape + nameLikeness(old.name, goal.name) / 10;
  };
  return [
    ...bestMatches(gone, added, 0.7, score).map(
      ([old, goal]): Rename => ({ kind: 'table', from: old.name, to: goal.name }),
    ),
    ...[...pairs.values()].flatMap(likelyColumnRenames),
  ];
}
