import { sameIndex } from '../compare';
import {
  findNamed,
  type Index,
  indexServes,
  indexWithRenames,
  namesInIndex,
  overlaps,
  sameName,
  type Table,
  type TableEdit,
} from '../model';
import type { Matching } from './matching';

/** The server silently drops an index that it made for a foreign key once another index can do the job. */
function mayBeDisplaced(index: Index, table: Table, added: readonly Index[]): boolean {
  const columns = index.parts.map(({ column }) => column ?? '');
  return (
    index.kind === 'plain' &&
    table.foreignKeys.some((key) => key.columns.length === columns.length && indexServes(index, key.columns)) &&
    added.some((other) => indexServes(other, columns))
  );
}

export function indexEdits(matching: Matching): { drops: TableEdit[]; adds: TableEdit[] } {
  const { before, after, renames, droppedNames } = matching;
  const carried = new Map(
    before.indexes
      .filter(
        (index) =>
          !overlaps(
            namesInIndex(index),
            index.parts.every(({ column }) => column) ? droppedNames : matching.vacatedNames,
          ),
      )
      .map((index) => [index, indexWithRenames(index, renames)]),
  );
  const renamedBefore = { ...before, columns: [...matching.pairs].map(([{ name }, old]) => ({ ...old, name })) };
  const sridIn = ({ columns }: Table, { parts }: Index): number | undefined =>
    findNamed(columns, parts[0]?.column ?? '')?.srid;
  const equal = (old: Index, goal: Index): boolean => {
    const carriedOld = carried.get(old);
    if (goal.kind === 'spatial' && sridIn(before, old) !== sridIn(after, goal)) return false;
    return !!carriedOld && sameIndex(carriedOld, renamedBefore, goal, after);
  };

  const kept = new Map<Index, Index>();
  for (const goal of after.indexes) {
    const old = findNamed(before.indexes, goal.name);
    if (old && equal(old, { ...goal, invisible: old.invisible })) kept.set(goal, old);
  }
  for (const goal of after.indexes.filter(({ name }) => !findNamed(before.indexes, name))) {
    const free = (old: Index): boolean => !findNamed(after.indexes, old.name) && ![...kept.values()].includes(old);
    const old = before.indexes.find((index) => equal(index, goal) && free(index));
    if (old) kept.set(goal, old);
  }
  const added = after.indexes.filter((goal) => !kept.has(goal));
  for (const goal of [...kept.keys()]) if (mayBeDisplaced(goal, after, added)) kept.delete(goal);

  const staying = new Set(kept.values());
  return {
    drops: [
      ...before.indexes
        .filter((index) => !staying.has(index))
        .map((index): TableEdit => ({ kind: 'drop-index', index })),
      ...[...kept]
        .filter(([goal, old]) => !sameName(goal.name, old.name))
        .map(([goal, old]): TableEdit => ({ kind: 'rename-index', before: old, after: goal })),
    ],
    adds: after.indexes.flatMap((index): TableEdit[] => {
      const old = kept.get(index);
      if (!old) return [{ kind: 'add-index', index }];
      return !old.invisible === !index.invisible ? [] : [{ kind: 'set-index-visibility', index }];
    }),
  };
}
