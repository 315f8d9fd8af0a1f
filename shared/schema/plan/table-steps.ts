import { AppError } from '../../base/error';
import { changedAspects, changedOptions, sameCheck, samePartitioning, samePeriod } from '../compare';
import {
  type AlterTable,
  type Change,
  type Column,
  findNamed,
  movedAside,
  namesIn,
  namesInColumn,
  namesInIndex,
  namesInPartitioning,
  type Position,
  renameColumns,
  sameName,
  type Table,
  type TableEdit,
} from '../model';
import { indexEdits } from './index-edits';
import { longestRisingRun } from './longest-run';
import { type Matching, match, mentionsVacated, type TablePair } from './matching';

function columnEdits(matching: Matching): TableEdit[] {
  const { before, after, pairs } = matching;
  const places = new Map(before.columns.map((column, at) => [column, at]));
  const kept = after.columns.filter((column) => pairs.has(column));
  const unmoved = longestRisingRun(kept, (column) => places.get(pairs.get(column) ?? column) ?? 0);
  const lastKept = after.columns.findLastIndex((column) => pairs.has(column));

  return after.columns.flatMap((column, at): TableEdit[] => {
    const previous = after.columns[at - 1];
    const position: Position = previous ? { after: previous.name } : 'first';
    const old = pairs.get(column);
    if (!old) return [{ kind: 'add-column', column, ...(at < lastKept && { position }) }];
    const moved = !unmoved.has(column);
    const restated =
      moved ||
      old.name !== column.name ||
      changedAspects(old, column, matching).length > 0 ||
      mentionsVacated(matching, () => namesInColumn(old));
    return restated ? [{ kind: 'modify-column', before: old, after: column, ...(moved && { position }) }] : [];
  });
}

/** Everything but foreign keys, in an order that also works one edit at a time. */
function editsOf(matching: Matching): TableEdit[] {
  const { before, after } = matching;
  const keptChecks = before.checks.filter(
    (check) =>
      after.checks.some((goal) => sameCheck(check, goal)) &&
      !mentionsVacated(matching, () => namesIn(check.expression)),
  );
  const [periodsBefore, periodsAfter] = [before.periods ?? [], after.periods ?? []];
  const indexes = indexEdits(matching);
  const edits: TableEdit[] = [];

  if (changedOptions(before.options, after.options).length > 0) {
    edits.push({ kind: 'set-options', before: before.options, after: after.options });
  }
  for (const check of before.checks) if (!keptChecks.includes(check)) edits.push({ kind: 'drop-check', check });
  edits.push(...indexes.drops);
  for (const period of periodsBefore) {
    if (!periodsAfter.some((goal) => samePeriod(period, goal))) edits.push({ kind: 'drop-period', period });
  }
  for (const column of matching.dropped) edits.push({ kind: 'drop-column', column });
  edits.push(...columnEdits(matching));
  for (const period of periodsAfter) {
    if (!periodsBefore.some((old) => samePeriod(period, old))) edits.push({ kind: 'add-period', period });
  }
  edits.push(...indexes.adds);
  for (const check of after.checks) if (!findNamed(keptChecks, check.name)) edits.push({ kind: 'add-check', check });
  if (
    !samePartitioning(before.partitioning, after.partitioning) ||
    mentionsVacated(matching, () => namesInPartitioning(before.partitioning))
  ) {
    edits.push({ kind: 'set-partitioning', before: before.partitioning, after: after.partitioning });
  }
  return edits;
}

/** Whether the table would be invalid, or lose something, between this edit and the others. */
function leansOnOthers(edit: TableEdit, edits: readonly TableEdit[], matching: Matching): boolean {
  const { before, after } = matching;
  const namesAnother = (column: Column): boolean => {
    const names = namesInColumn(column);
    return [...before.columns, ...after.columns].some(
      ({ name }) => !sameName(name, column.name) && names.has(name.toLowerCase()),
    );
  };
  switch (edit.kind) {
    case 'set-partitioning':
    case 'add-period':
    case 'drop-period':
      return true;
    case 'set-options':
      return changedOptions(edit.before, edit.after).some((aspect) => aspect !== 'comment' && aspect !== 'collation');
    case 'add-column':
      return (
        !!edit.column.autoIncrement || namesAnother(edit.column) || matching.renames.has(edit.column.name.toLowerCase())
      );
    case 'drop-column':
      return !!edit.column.autoIncrement || namesAnother(edit.column);
    case 'modify-column': {
      const holder = findNamed(before.columns, edit.after.name);
      const nameInUse = !!holder && holder !== edit.before && !matching.dropped.includes(holder);
      // The columns of a FULLTEXT key must have one collation at every moment.
      const sharesFullTextKey = before.indexes.some(
        (index) =>
          index.kind === 'fulltext' &&
          index.parts.length > 1 &&
          namesInIndex(index).has(edit.before.name.toLowerCase()),
      );
      return (
        nameInUse ||
        (sharesFullTextKey && changedAspects(edit.before, edit.after, matching).includes('collation')) ||
        !edit.before.autoIncrement !== !edit.after.autoIncrement ||
        namesAnother(edit.before) ||
        namesAnother(edit.after)
      );
    }
    case 'drop-index': {
      const first = edit.index.parts[0]?.column ?? '';
      const carried = matching.renames.get(first.toLowerCase()) ?? first;
      const replaced = edits.some(
        (other) => other.kind === 'add-index' && sameName(other.index.parts[0]?.column ?? '', carried),
      );
      return replaced || edit.index.kind === 'primary' || !!findNamed(before.columns, first)?.autoIncrement;
    }
    default:
      return false;
  }
}

/** The step that turns one table into the other, apart from their foreign keys; nothing when they are the same. */
export function alterTable(pair: TablePair): AlterTable | undefined {
  const { before, after } = pair;
  if (before === after && pair.renames.size === 0) return undefined;
  const matching = match(pair);
  const edits = editsOf(matching);
  if (edits.length === 0) return undefined;
  refuseUnsupported(before);
  refuseUnsupported(after);
  const keepsAColumn = [...matching.pairs].some(([goal, old]) => !goal.invisible && !old.invisible && !goal.generated);
  const atomic = edits.length > 1 && (!keepsAColumn || edits.some((edit) => leansOnOthers(edit, edits, matching)));
  return { kind: 'alter-table', before, after, edits, atomic };
}

/** Columns whose names pass to other columns, where a key or the partitioning is involved. */
function namesChangingHands(pair: TablePair): Column[] {
  const { before, after, renames } = pair;
  const keyed = [before, after].flatMap(({ indexes, partitioning }) => [
    ...indexes.map(namesInIndex),
    namesInPartitioning(partitioning),
  ]);
  const targets = new Set([...renames.values()].map((name) => name.toLowerCase()));
  return before.columns.filter(({ name }) => {
    const own = name.toLowerCase();
    const passesOn = renames.has(own)
      ? !sameName(renames.get(own) ?? '', name) && !!findNamed(after.columns, name)
      : targets.has(own);
    return passesOn && keyed.some((names) => names.has(own));
  });
}

/**
 * As `alterTable`, but a column first gives up a name that another is to take. Within one statement MariaDB
 * confuses the two, and may even partition by the wrong one.
 */
export function alterSteps(pair: TablePair): AlterTable[] {
  const { before, renames } = pair;
  const [first, rest] = [new Map<string, string>(), new Map(renames)];
  for (const { name } of renames.size > 0 ? namesChangingHands(pair) : []) {
    const target = renames.get(name.toLowerCase());
    const interim = target !== undefined && !findNamed(before.columns, target) ? target : movedAside(name);
    first.set(name.toLowerCase(), interim);
    rest.delete(name.toLowerCase());
    if (target !== undefined && target !== interim) rest.set(interim.toLowerCase(), target);
  }
  const between = renameColumns(before, first);
  const steps = [
    alterTable({ ...pair, after: between, renames: first }),
    alterTable({ ...pair, before: between, renames: rest }),
  ];
  return steps.filter((step) => step !== undefined);
}

/** MariaDB rounds a FLOAT's default to six digits in any ALTER TABLE that does not state it again. */
export function keepingFloatDefaults(change: Change): Change {
  if (change.kind !== 'alter-table') return change;
  const stated = change.edits.map((edit) =>
    edit.kind === 'modify-column' ? edit.after : edit.kind === 'add-column' && edit.column,
  );
  const fragile = change.after.columns.filter(({ type, default: value }) => {
    const exact =
      type.name === 'float' && type.scale === undefined && value.kind === 'literal' ? Number(value.value) : 0;
    return !!exact && Math.fround(Number(exact.toPrecision(6))) !== Math.fround(exact);
  });
  if (fragile.length === 0) return change;
  const restated = fragile
    .filter((column) => !stated.includes(column))
    .map((column): TableEdit => ({ kind: 'modify-column', before: column, after: column }));
  const edits = [...change.edits, ...restated];
  return { ...change, edits, atomic: edits.length > 1 };
}

export function refuseUnsupported({ name, unsupported }: Table): void {
  if (unsupported === undefined) return;
  throw new AppError('unsupported-table', `Table ${name} uses something that Tablesmith would lose: ${unsupported}`, {
    hint: 'Change this table with SQL in a query tab, or leave it out of the comparison.',
  });
}
