import { sameCheck, sameForeignKey, sameIndex, samePartitioning, samePeriod } from '../compare';
import {
  applyRenames,
  type Column,
  columnWithRenames,
  DATABASE_DEFAULTS,
  type Difference,
  findNamed,
  objectKey,
  type Table,
  type TableEdit,
} from '../model';
import {
  alterTable,
  describeColumnChange,
  describeIndex,
  describeOptions,
  diffDefaults,
  diffObjects,
  type ResolvedPlan,
  type TablePair,
} from '../plan';
import { editLosses, lossesOf } from '../risk';
import { type PartKind, partId, renameId, tableId } from './ids';
import { requirementsOf } from './requirements';

export { selectDifferences } from './select';

type Found = Omit<Difference, 'requires'>;
type Action = Difference['action'];

const VERBS: Record<Action, string> = { add: 'Add', drop: 'Drop', change: 'Change', rename: 'Rename' };

function partOf(
  table: Table,
  kind: PartKind,
  name: string,
  action: Action,
  what: string,
  losses: string[] = [],
): Found {
  const object = { kind: 'table', name: table.name } as const;
  return {
    id: partId(table.name, kind, name),
    object,
    part: { kind, name },
    action,
    summary: `${VERBS[action]} ${what}`,
    losses,
  };
}

function changedColumn(old: Column, goal: Column, pair: TablePair, losses: string[]): Found[] {
  const aspects = describeColumnChange(columnWithRenames(old, pair.renames), goal, pair);
  const detail = aspects.length > 0 ? `: ${aspects.join(', ')}` : '';
  if (old.name !== goal.name)
    return [partOf(pair.after, 'column', goal.name, 'rename', `column ${old.name} to ${goal.name}${detail}`, losses)];
  return detail ? [partOf(pair.after, 'column', goal.name, 'change', `column ${goal.name}${detail}`, losses)] : [];
}

function columnDifferences(pair: TablePair, edits: readonly TableEdit[]): Found[] {
  const found = edits.flatMap((edit) => {
    const losses = editLosses(edit, pair);
    if (edit.kind === 'modify-column') return changedColumn(edit.before, edit.after, pair, losses);
    if (edit.kind !== 'add-column' && edit.kind !== 'drop-column') return [];
    const { name } = edit.column;
    return [partOf(pair.after, 'column', name, edit.kind === 'add-column' ? 'add' : 'drop', `column ${name}`, losses)];
  });
  const moved = edits.some((edit) => edit.kind === 'modify-column' && edit.position);
  return moved ? [...found, partOf(pair.after, 'order', '', 'change', 'the order of the columns')] : found;
}

/** `carried` is the table as it was, under its new names: a part that only follows a rename is no difference. */
function partDifferences(pair: TablePair, carried: Table): Found[] {
  const { after } = pair;
  if (carried === after) return [];
  const edits =
    alterTable({
      ...pair,
      before: { ...pair.before, unsupported: undefined },
      after: { ...after, unsupported: undefined },
    })?.edits ?? [];
  const named = <Part extends { name: string }>(
    kind: PartKind,
    partsOf: (table: Table) => readonly Part[],
    same: (a: Part, b: Part) => boolean,
    label = (part: Part): string => `${kind.replace('-', ' ')} ${part.name}`,
  ): Found[] => [
    ...partsOf(carried).flatMap((old) =>
      findNamed(partsOf(after), old.name) ? [] : [partOf(after, kind, old.name, 'drop', label(old))],
    ),
    ...partsOf(after).flatMap((goal) => {
      const old = findNamed(partsOf(carried), goal.name);
      return old && same(old, goal) ? [] : [partOf(after, kind, goal.name, old ? 'change' : 'add', label(goal))];
    }),
  ];
  const found = [
    ...columnDifferences(pair, edits),
    ...named(
      'index',
      ({ indexes }) => indexes,
      (a, b) => sameIndex(a, carried, b, after),
      describeIndex,
    ),
    ...named('foreign-key', ({ foreignKeys }) => foreignKeys, sameForeignKey),
    ...named('check', ({ checks }) => checks, sameCheck),
    ...named('period', ({ periods = [] }) => periods, samePeriod),
  ];
  const options = edits.find((edit) => edit.kind === 'set-options');
  if (options) {
    const what = `the options: ${describeOptions(options.before, options.after)}`;
    found.push(partOf(after, 'options', '', 'change', what, editLosses(options, pair)));
  }
  if (!samePartitioning(carried.partitioning, after.partitioning)) {
    const action = after.partitioning ? (carried.partitioning ? 'change' : 'add') : 'drop';
    found.push(partOf(after, 'partitioning', '', action, 'partitioning'));
  }
  return found;
}

function whole(object: Difference['object'], action: Action, losses: string[] = []): Found {
  const { kind, name } = object;
  return { id: objectKey(object), object: { kind, name }, action, summary: `${VERBS[action]} ${kind} ${name}`, losses };
}

/** Something dropped and made again under one name is one difference. */
function merged(found: readonly Found[]): Found[] {
  const byId = new Map<string, Found>();
  for (const next of found) {
    const first = byId.get(next.id);
    const summary = `Replace ${next.part?.kind ?? next.object.kind} ${next.part?.name ?? next.object.name}`;
    const replacing = next.action === 'rename' ? next : { ...next, action: 'change' as const, summary };
    byId.set(next.id, first ? { ...replacing, losses: [...first.losses, ...next.losses] } : next);
  }
  return [...byId.values()];
}

/** What a person sees and ticks: tables in the order of their names, then the other objects. */
export function listDifferences(plan: ResolvedPlan): Difference[] {
  const { pairs } = plan;
  const newNames = new Map([...pairs].map(([name, { before }]) => [before.name, name]));
  const carried = applyRenames(plan.before, plan.renames).tables;

  const tables = plan.before.tables.flatMap((table, at): Found[] => {
    const pair = pairs.get(newNames.get(table.name) ?? '');
    if (!pair) return [whole({ kind: 'table', name: table.name }, 'drop', lossesOf({ kind: 'drop-table', table }))];
    const parts = partDifferences(pair, carried[at] ?? table);
    const { name } = pair.after;
    if (name === table.name) return parts;
    const rename = {
      ...whole({ kind: 'table', name }, 'rename'),
      id: renameId(name),
      summary: `Rename table ${table.name} to ${name}`,
    };
    return [rename, ...parts].map((found) => ({ ...found, formerName: table.name }));
  });
  for (const { name } of plan.after.tables)
    if (!pairs.has(name)) tables.push({ ...whole({ kind: 'table', name }, 'add'), id: tableId(name) });
  tables.sort((a, b) => Number(a.object.name > b.object.name) - Number(a.object.name < b.object.name));
  const objects = diffObjects(plan, newNames).map((change) =>
    change.kind === 'replace-object'
      ? whole(change.after, 'change')
      : whole(change.object, change.kind === 'drop-object' ? 'drop' : 'add', lossesOf(change)),
  );

  const found = merged([...diffDefaults(plan).map(() => whole(DATABASE_DEFAULTS, 'change')), ...tables, ...objects]);
  const requirements = requirementsOf(plan, pairs, new Set(found.map(({ id }) => id)));
  return found.map((difference) => ({ ...difference, requires: [...(requirements.get(difference.id) ?? [])] }));
}

/** The ids, with everything that they require in turn. */
export function withRequired(differences: readonly Difference[], ids: Iterable<string>): Set<string> {
  const requires = new Map(differences.map((difference) => [difference.id, difference.requires]));
  const ticked = new Set(ids);
  for (const id of ticked) for (const required of requires.get(id) ?? []) ticked.add(required);
  return ticked;
}
