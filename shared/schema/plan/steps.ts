import { changedAspects, sameForeignKey } from '../compare';
import {
  type AlterTable,
  applyRenames,
  type Change,
  type Check,
  columnRenamesOf,
  type ForeignKey,
  type Index,
  inDependencyOrder,
  indexServes,
  isUnsafeToRename,
  movedAside,
  type Plan,
  renameTables,
  sameName,
  subjectOf,
  type Table,
  type TableEdit,
  tableRenamesOf,
} from '../model';
import { checksInTheWay } from './check-names';
import { closingSteps, invertDataStep, suspendedTriggers, tableSteps } from './data-steps';
import { diffDefaults } from './database-steps';
import { byName, isWidthless, keptTables } from './fill-gaps';
import { keepingValues } from './keep-values';
import { pairColumns, type TablePair } from './matching';
import { aroundTables, diffObjects, isObjectChange } from './object-steps';
import { restatedViews } from './restated-views';
import { inStages } from './stages';
import { alterTable, keepingFloatDefaults, refuseUnsupported } from './table-steps';

/** Each table that stays, before and after, by the name it has afterwards. */
export function tablePairs(plan: Plan): Map<string, TablePair> {
  const kept = keptTables(plan);
  const columnRenames = columnRenamesOf(plan.renames);
  const widthless = isWidthless(plan);
  const none = new Map<string, string>();
  const pairs = new Map<string, TablePair>();
  for (const after of plan.after.tables) {
    const before = kept.get(after.name);
    if (before) pairs.set(after.name, { before, after, widthless, renames: columnRenames.get(after.name) ?? none });
  }
  return pairs;
}

function withoutKeys(table: Table, keys: readonly ForeignKey[]): Table {
  return keys.length === 0 ? table : { ...table, foreignKeys: table.foreignKeys.filter((key) => !keys.includes(key)) };
}

/**
 * An index that the server made for an earlier key takes the name of the next key on its columns. Nothing says
 * which indexes those are but their names, so the likely ones are stated again.
 */
function wouldBeRenamed(index: Index, key: ForeignKey, formerKeys: readonly ForeignKey[]): boolean {
  const fits = ({ columns }: ForeignKey): boolean =>
    columns.length === index.parts.length && indexServes(index, columns);
  if (index.kind !== 'plain' || index.name === key.name || !fits(key)) return false;
  const namedAfterColumn = [index.name, index.name.replace(/_\d+$/, '')].includes(index.parts[0]?.column ?? '');
  return formerKeys.some(
    (former) => fits(former) && (namedAfterColumn || former.name === index.name || /_ibfk_\d+$/.test(former.name)),
  );
}

function addKeys(table: Table, keys: readonly ForeignKey[], formerKeys: readonly ForeignKey[] = []): AlterTable[] {
  if (keys.length === 0) return [];
  const restated = table.indexes.filter((index) => keys.some((key) => wouldBeRenamed(index, key, formerKeys)));
  const edits = [
    ...restated.flatMap((index): TableEdit[] => [
      { kind: 'drop-index', index },
      { kind: 'add-index', index },
    ]),
    ...keys.map((foreignKey): TableEdit => ({ kind: 'add-foreign-key', foreignKey })),
  ];
  return [{ kind: 'alter-table', before: withoutKeys(table, keys), after: table, edits, atomic: restated.length > 0 }];
}

function dropChecks(table: Table, checks: readonly Check[]): AlterTable[] {
  if (checks.length === 0) return [];
  const after = { ...table, checks: table.checks.filter((check) => !checks.includes(check)) };
  const edits = checks.map((check): TableEdit => ({ kind: 'drop-check', check }));
  return [{ kind: 'alter-table', before: table, after, edits, atomic: false }];
}

/** Parents first. Only the keys that close a cycle wait for a statement of their own. */
function createTables(tables: readonly Table[]): { creates: Change[]; closingKeys: Change[] } {
  const waiting = byName(tables);
  const parentOf = (key: ForeignKey): Table[] => {
    const parent = key.referencedDatabase ? undefined : waiting.get(key.referencedTable);
    return parent ? [parent] : [];
  };
  const creates: Change[] = [];
  const closingKeys: Change[] = [];
  for (const table of inDependencyOrder(tables, ({ foreignKeys }) => foreignKeys.flatMap(parentOf))) {
    refuseUnsupported(table);
    waiting.delete(table.name);
    const early = table.foreignKeys.filter((key) => parentOf(key).length > 0);
    creates.push({ kind: 'create-table', table: withoutKeys(table, early) });
    closingKeys.push(...addKeys(table, early));
  }
  return { creates, closingKeys };
}

/** A table moves aside first where renames go round in a circle. */
function renameSteps(plan: Plan): Change[] {
  const pending = tableRenamesOf(plan.renames);
  const steps: Change[] = [];
  while (pending.size > 0) {
    const entries = [...pending];
    const [from, to] = entries.find(([, target]) => !pending.has(target)) ?? entries[0] ?? ['', ''];
    const blocked = pending.has(to);
    const next = blocked ? movedAside(from) : to;
    pending.delete(from);
    if (blocked) pending.set(next, to);
    steps.push({ kind: 'rename-table', from, to: next });
  }
  return steps;
}

/** Whether the server would refuse this table's change while a foreign key holds these columns. */
function disturbs(pair: TablePair | undefined, step: AlterTable | undefined, columns: readonly string[]): boolean {
  if (!pair || !step) return false;
  const pairs = [...pairColumns(pair)];
  return columns.some((name) => {
    const [goal, old] = pairs.find(([, column]) => sameName(column.name, name)) ?? [];
    if (!goal || !old) return true;
    const aspects = changedAspects(old, goal, pair);
    // A key's column can be renamed only in place, and any other edit may need a copy.
    if (old.name !== goal.name && (aspects.length > 0 || step.edits.length > 1)) return true;
    return aspects.some((aspect) => aspect !== 'comment' && aspect !== 'default');
  });
}

/** Both names count, because the steps are also run backwards. */
function isUnsafeToCarry(key: ForeignKey, { before, after }: TablePair): boolean {
  return before.name !== after.name && [before, after].some(({ name }) => isUnsafeToRename(name, key.name));
}

function diffTables(plan: Plan, pairs: Map<string, TablePair>): Change[] {
  const { before, after, renames } = plan;
  const pairOf = new Map([...pairs.values()].map((pair) => [pair.before.name, pair]));
  const steps = new Map([...pairOf].map(([name, pair]) => [name, alterTable(pair)]));
  const dropped = before.tables.filter(({ name }) => !pairOf.has(name));
  const droppedNames = new Set(dropped.map(({ name }) => name));
  const carried = applyRenames(before, renames).tables;
  const underNewNames = renameTables(before, tableRenamesOf(renames)).tables;
  const inTheWay = checksInTheWay(plan);

  const constraintDrops: Change[] = [];
  const alters: Change[] = [];
  const keyAdds: Change[] = [];
  for (const [at, table] of before.tables.entries()) {
    const pair = pairOf.get(table.name);
    if (!pair) continue;
    const step = steps.get(table.name);
    const goalKeys = table.foreignKeys.map((key, keyAt) => {
      const parent = key.referencedDatabase ? '' : key.referencedTable;
      const disturbed =
        droppedNames.has(parent) ||
        isUnsafeToCarry(key, pair) ||
        disturbs(pair, step, key.columns) ||
        disturbs(pairOf.get(parent), steps.get(parent), key.referencedColumns);
      const carriedKey = carried[at]?.foreignKeys[keyAt] ?? key;
      return disturbed ? undefined : pair.after.foreignKeys.find((goal) => sameForeignKey(carriedKey, goal));
    });
    const added = pair.after.foreignKeys.filter((key) => !goalKeys.includes(key));
    const lostKeys = table.foreignKeys.filter((_, keyAt) => !goalKeys[keyAt]);
    const lostChecks = inTheWay(pair);
    constraintDrops.push(
      ...addKeys(table, lostKeys).flatMap(invert),
      ...dropChecks(withoutKeys(table, lostKeys), lostChecks),
    );
    keyAdds.push(...addKeys(pair.after, added, carried[at]?.foreignKeys));
    const start = underNewNames[at] ?? table;
    if (!step && start.checks === table.checks && lostChecks.length === 0 && !plan.steps?.length) continue;
    const checks = start.checks.filter((_, checkAt) => !lostChecks.includes(table.checks[checkAt] as Check));
    const foreignKeys = start.foreignKeys.filter((_, keyAt) => goalKeys[keyAt]);
    alters.push(
      ...tableSteps(
        { ...pair, before: { ...start, foreignKeys, checks }, after: withoutKeys(pair.after, added) },
        plan.steps,
      ),
    );
  }

  const gone = createTables(dropped);
  const made = createTables(after.tables.filter(({ name }) => !pairs.has(name)));
  return [
    ...constraintDrops,
    ...[...gone.creates, ...gone.closingKeys].reverse().flatMap(invert),
    ...renameSteps(plan),
    ...alters,
    ...made.creates,
    ...made.closingKeys,
    ...keyAdds,
    ...closingSteps(plan, pairs),
  ];
}

export function stepsOf(plan: Plan, pairs: Map<string, TablePair>): Change[] {
  const newNames = new Map([...pairs].map(([name, { before }]) => [before.name, name]));
  const suspended = suspendedTriggers(plan);
  const triggers = plan.before.triggers.filter((trigger) => !suspended.includes(trigger));
  const objects = [
    ...suspended.map((object) => ({ kind: 'drop-object', object }) as const),
    ...diffObjects({ ...plan, before: { ...plan.before, triggers } }, newNames),
  ];
  const views = objects.map(subjectOf).flatMap(({ kind, name }) => (kind === 'view' ? name : []));
  return aroundTables(
    [...objects, ...restatedViews(plan, pairs, new Set(views))],
    [...diffDefaults(plan), ...diffTables(plan, pairs).flatMap(inStages).map(keepingFloatDefaults)],
  );
}

function invertAlter({ before, after, edits }: AlterTable): AlterTable[] {
  const reversed = { kind: 'alter-table', before: after, after: before, atomic: false } as const;
  const keysOf = (kind: 'add-foreign-key' | 'drop-foreign-key'): ForeignKey[] =>
    edits.flatMap((edit) => (edit.kind === kind ? [edit.foreignKey] : []));
  const [added, dropped] = [keysOf('add-foreign-key'), keysOf('drop-foreign-key')];
  if (added.length > 0)
    return [{ ...reversed, edits: added.map((foreignKey) => ({ kind: 'drop-foreign-key', foreignKey })) }];
  const [keysBack] = addKeys(before, dropped, dropped);
  if (keysBack) return [keysBack];
  const renames = new Map(
    edits.flatMap((edit): [string, string][] =>
      edit.kind === 'modify-column' && edit.before.name !== edit.after.name
        ? [[edit.after.name.toLowerCase(), edit.before.name]]
        : [],
    ),
  );
  // A column that the way up left alone differs at most in a width that MySQL forgot.
  const restated = new Set(edits.flatMap((edit) => (edit.kind === 'modify-column' ? [edit.after] : [])));
  const widthless = after.columns.some(
    (column) =>
      !restated.has(column) &&
      before.columns.some(({ name, type }) => name === column.name && type.length !== column.type.length),
  );
  return keepingValues({ before: after, after: before, renames, widthless }, (rest) => [
    alterTable(rest) ?? { ...reversed, edits: [] },
  ]);
}

function invert(change: Change): Change[] {
  return change.kind === 'alter-table' ? invertAlter(change) : [invertWhole(change)];
}

function invertWhole(change: Exclude<Change, AlterTable>): Change {
  switch (change.kind) {
    case 'alter-database':
      return { ...change, before: change.after, after: change.before };
    case 'create-table':
      return { ...change, kind: 'drop-table' };
    case 'drop-table':
      return { ...change, kind: 'create-table' };
    case 'rename-table':
      return { ...change, from: change.to, to: change.from };
    case 'change-rows':
      return invertDataStep(change);
    case 'create-object':
      return { ...change, kind: 'drop-object' };
    case 'drop-object':
      return { ...change, kind: 'create-object' };
    case 'replace-object':
      return { ...change, before: change.after, after: change.before };
  }
}

/** The steps that undo `changes`. They bring back definitions, not dropped data. */
export function invertChanges(changes: readonly Change[]): Change[] {
  const undone = changes.flatMap((change) => invert(change).reverse());
  // Objects are dropped in the reverse of their order of creation, which for triggers is the firing order.
  const objects = undone.filter(isObjectChange);
  return aroundTables(
    [
      ...objects.filter(({ kind }) => kind === 'create-object').reverse(),
      ...objects.filter(({ kind }) => kind !== 'create-object'),
    ],
    undone
      .filter((change) => !isObjectChange(change) && !(change.kind === 'alter-table' && change.edits.length === 0))
      .reverse()
      .flatMap(inStages)
      .map(keepingFloatDefaults),
  );
}
