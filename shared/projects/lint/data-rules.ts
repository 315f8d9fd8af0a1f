import { isDeepEqual } from '../../base/deep-equal';
import { renamesMembers } from '../../refactor';
import { findNamed, type Table } from '../../schema/model';
import { editLosses, storedAs } from '../../schema/risk';
import type { ColumnMove, TableMove } from './lineage';
import { findingAt, type LintFinding, type RanStatement } from './model';

// What one statement does to the rows that a table had before the release.

interface Loss {
  sentence: string;
  copied?: boolean;
}

const MOST_SENTENCES = 4;

function joined(sentences: readonly string[]): string {
  const more = sentences.length - MOST_SENTENCES;
  return [...sentences.slice(0, MOST_SENTENCES), ...(more > 0 ? [`There are ${more} more like these.`] : [])].join(' ');
}

function columnLoss({ tracked, before, after }: ColumnMove, table: Table, { update }: TableMove): Loss[] {
  if (!before || !tracked.origin || before.generated) return [];
  const subject = `The values of ${table.name}.${before.name}`;
  const { copied } = tracked;
  if (!after) return [{ sentence: `${subject} are deleted.`, copied }];
  if (after.generated) return [{ sentence: `${subject} are replaced by computed ones.`, copied }];
  const assignment = update?.everyRow && update.assignments.find(({ column }) => column === before.name.toLowerCase());
  if (!assignment || [...assignment.reads].some((name) => findNamed(table.columns, name))) return [];
  return [{ sentence: `${subject} are overwritten in every row.`, copied }];
}

function lossesIn(move: TableMove): Loss[] {
  const { tracked, before, after, deletesRows, alteration } = move;
  if (!before || !tracked.origin) return [];
  // Rows are copied only if each of their columns is.
  const copied =
    tracked.copiedRows &&
    before.columns.every(
      ({ name, autoIncrement, generated }) => autoIncrement || generated || findNamed(tracked.columns, name)?.copied,
    );
  const formerly = tracked.origin === before.name ? '' : `, which was ${tracked.origin},`;
  if (!after || deletesRows === 'all')
    return [{ sentence: `The rows of ${before.name}${formerly} are deleted.`, copied }];
  const uniques = ({ indexes }: Table): number => indexes.filter(({ kind }) => /primary|unique/.test(kind)).length;
  const options = { kind: 'set-options', before: before.options, after: after.options } as const;
  return [
    ...(deletesRows ? [{ sentence: `Some rows of ${before.name} are deleted.` }] : []),
    ...(alteration?.ignores && uniques(after) > uniques(before)
      ? [{ sentence: `Rows of ${before.name} that repeat the new key are deleted.` }]
      : []),
    ...editLosses(options, { before, after }).map((sentence) => ({ sentence })),
    ...move.columns.flatMap((column) => columnLoss(column, before, move)),
  ];
}

export function lostData(statement: RanStatement, move: TableMove): LintFinding[] {
  const losses = lossesIn(move);
  if (losses.length === 0) return [];
  const isCopied = losses.every(({ copied }) => copied);
  const message = joined(losses.map(({ sentence }) => sentence));
  return [
    isCopied
      ? findingAt(
          statement,
          'data-loss',
          'warning',
          `${message} An earlier statement copies from them.`,
          move.before?.name,
        )
      : findingAt(statement, 'data-loss', 'error', message, move.before?.name),
  ];
}

/** Only a warning, as the statement is often meant to add a row. */
export function replacedRows(statement: RanStatement, { tracked, before, replacesRows }: TableMove): LintFinding[] {
  if (!replacesRows || !before || !tracked.origin) return [];
  const message = `REPLACE deletes each row of ${before.name} that has the key of a new one, with the rows that cascade from it.`;
  return [findingAt(statement, 'data-loss', 'warning', message, before.name)];
}

function cutsOf({ tracked, before, after }: ColumnMove, tables: { before: Table; after: Table }): string[] {
  if (!before || !after || !tracked.origin || after.generated) return [];
  const keepsType =
    (isDeepEqual(storedAs(before, tables.before), storedAs(after, tables.after)) && before.srid === after.srid) ||
    renamesMembers(tracked.lastUpdate ?? '', tables.after, tracked.first ?? before, after);
  const held = before.type.name === 'enum' && {
    values: before.type.values?.filter((member) => !tracked.vacated?.includes(member)),
  };
  const edit = {
    kind: 'modify-column',
    before: { ...before, type: { ...before.type, ...held }, nullable: false },
    after: { ...after, blindSpot: undefined },
  } as const;
  const losesNulls = before.nullable && !after.nullable && !tracked.hasNoNulls;
  return [
    ...(keepsType ? [] : editLosses(edit, tables)),
    ...(losesNulls ? [`NULLs in ${tables.after.name}.${before.name} cannot stay.`] : []),
  ];
}

export function cutValues(statement: RanStatement, move: TableMove, strict: boolean): LintFinding[] {
  const { tracked, before, after } = move;
  if (!before || !after || !tracked.origin) return [];
  const cuts = move.columns.flatMap((column) => cutsOf(column, { before, after }));
  if (cuts.length === 0) return [];
  const mode = strict
    ? 'Strict mode refuses most such values, which stops the migration, but it rounds without an error.'
    : 'Strict mode is off, so the server changes them without an error.';
  return [findingAt(statement, 'values-cut', 'error', `${joined(cuts)} ${mode}`, before.name)];
}

export function blockedWrites(statement: RanStatement, { tracked, before, alteration }: TableMove): LintFinding[] {
  const { blocks } = statement;
  if (blocks === undefined || !alteration || !before || !tracked.origin) return [];
  const message = `Writes to ${before.name} wait until this statement ends.${blocks && ` ${blocks.replace(/\.?$/, '.')}`}`;
  return [findingAt(statement, 'blocks-writes', 'error', message, before.name)];
}
