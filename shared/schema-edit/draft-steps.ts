import { fillStep, type MemberChange, memberStep, utf8Step } from '../refactor';
import { encodingOf } from '../schema/compare';
import { type Column, findNamed, isOfFamily, type PlannedStep, type Table } from '../schema/model';
import type { ColumnTrack, TableDraft } from './draft';

// A draft remembers what is meant for a column's rows, and the SQL is made from that. So it keeps up with later edits,
// and an intent lapses when the edit that it belonged to is taken back, or has reached the source.

interface TrackedColumn {
  readonly track: ColumnTrack;
  readonly old?: Column;
  readonly goal: Column;
}

function trackedColumns({ original, table, tracks, dropped }: TableDraft): TrackedColumn[] {
  if (!original || dropped) return [];
  return table.columns.flatMap((goal, at) => {
    const track = tracks[at];
    if (!track || goal.generated) return [];
    return { track, goal, old: track.origin === undefined ? undefined : findNamed(original.columns, track.origin) };
  });
}

function memberChange(table: string, { track, old, goal }: TrackedColumn): MemberChange | undefined {
  const [members, later] = [old?.type.values, goal.type.values];
  if (!old || !members || !later || JSON.stringify(members) === JSON.stringify(later)) return undefined;
  const moves = (track.moves ?? []).filter(
    ({ from, to }) => members.includes(from) && (to === undefined ? !later.includes(from) : later.includes(to)),
  );
  return moves.length > 0 ? { table, column: old.name, isSet: old.type.name === 'set', members, moves } : undefined;
}

export function memberChangesOf(entry: TableDraft): MemberChange[] {
  return trackedColumns(entry).flatMap((column) => memberChange(entry.original?.name ?? '', column) ?? []);
}

function needsFill({ track, old, goal }: TrackedColumn): boolean {
  return track.fill !== undefined && (!old || (old.nullable && !goal.nullable));
}

/** The places of new columns that cannot be filled, as another column has their name until the table is altered. */
export function unfillable(entry: TableDraft): number[] {
  return trackedColumns(entry)
    .filter((column) => needsFill(column) && !column.old && findNamed(entry.original?.columns ?? [], column.goal.name))
    .map(({ goal }) => entry.table.columns.indexOf(goal));
}

export function stepsOf(entry: TableDraft): PlannedStep[] {
  const { original, table: after } = entry;
  const columns = trackedColumns(entry);
  if (!original || !columns.some(({ track }) => track.moves ?? track.fill ?? track.utf8)) return [];
  const before: Table = { ...original, name: after.name };
  const moved = columns.flatMap((column) => {
    const change = memberChange(original.name, column);
    return change && column.old ? memberStep(before, column.old, change) : [];
  });
  const misread = columns.filter(
    ({ track, old, goal }) =>
      track.utf8 &&
      old &&
      isOfFamily(goal.type.name, 'char', 'text') &&
      encodingOf(old, before).charset === 'latin1' &&
      encodingOf(goal, after).charset?.startsWith('utf8'),
  );
  const pairs = misread.map(({ old, goal }): [Column, Column] => [old ?? goal, goal]);
  const isMixed = misread.some(({ track }) => track.utf8 === 'some');
  const blocked = unfillable(entry).map((at) => after.columns[at]);
  const filled = columns.flatMap((column) => {
    const { old, goal, track } = column;
    const isDue = needsFill(column) && !blocked.includes(goal);
    return isDue && track.fill ? fillStep({ before, after }, old, goal, track.fill) : [];
  });
  return [...moved, ...(pairs.length > 0 ? [utf8Step({ before, after }, pairs, isMixed)] : []), ...filled];
}
