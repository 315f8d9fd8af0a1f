import type { StepReport } from '../projects/model';
import { factsOf } from '../projects/statement-facts';
import { lossesIn } from '../projects/wording';
import { type Change, subjectOf } from '../schema/model';
import { printType } from '../schema/print';
import { lossesOf } from '../schema/risk';
import { isName, tokenize, tokenValue } from '../sql/lexer';

type Renames = readonly { from: string; to: string }[];

function droppedBy(sql: string): string[] {
  if (
    !/^DROP (?:TABLES?|SEQUENCE)$/.test(
      tokenize(sql, {}, 2)
        .map(({ upper }) => upper)
        .join(' '),
    )
  )
    return [];
  const names = tokenize(sql).slice(2);
  return names.flatMap((token, at) =>
    isName(token) && !/^(?:IF|EXISTS)$/.test(token.upper) && names[at + 1]?.text !== '.' ? tokenValue(token) : [],
  );
}

function tableRenames(sql: string): Renames {
  return factsOf(sql).renames.filter(({ kind }) => kind === 'table');
}

function losingIn(step: StepReport): string[] {
  const losses = lossesIn(step).map((loss) => loss.toLowerCase());
  if (losses.length === 0) return [];
  const isSpokenOf = (table: string): boolean =>
    losses.some((loss) => [' ', '.'].some((end) => loss.includes(` ${table.toLowerCase()}${end}`)));
  return step.statements.flatMap((sql) => {
    const { table } = factsOf(sql);
    if (table === undefined) return droppedBy(sql);
    return [table, ...tableRenames(sql).map(({ to }) => to)].some(isSpokenOf) ? table : [];
  });
}

/** Pairs of tables whose key between them changes type, so that neither can be put back without the other. */
function retypedTogether(changes: readonly Change[]): string[][] {
  return changes.flatMap((change) => {
    if (change.kind !== 'alter-table') return [];
    const retyped = change.edits.flatMap((edit) =>
      edit.kind === 'modify-column' && printType(edit.before.type) !== printType(edit.after.type)
        ? edit.before.name
        : [],
    );
    const keys = changes.flatMap((other) =>
      other.kind === 'alter-table' && other.after.name === change.after.name ? other.before.foreignKeys : [],
    );
    return keys
      .filter(({ columns }) => columns.some((column) => retyped.includes(column)))
      .map(({ referencedTable }) => [change.after.name, referencedTable]);
  });
}

/**
 * The tables that may lose something when migration files run, and then a plan's changes. A table that is renamed on
 * the way is given under each of its names, so only those that exist are to be copied.
 */
export function tablesAtRisk(steps: readonly StepReport[], changes: readonly Change[] = []): string[] {
  const names = new Set([
    ...steps.flatMap(losingIn),
    ...changes.filter((change) => lossesOf(change).length > 0).map((change) => subjectOf(change).name),
  ]);
  if (names.size === 0) return [];
  const pairs = retypedTogether(changes);
  // A set's loop also visits what is added during it.
  for (const name of names) for (const other of pairs.filter((pair) => pair.includes(name)).flat()) names.add(other);
  const renames: Renames = [
    ...steps.flatMap(({ statements }) => statements.filter((sql) => /\bRENAME\b/i.test(sql)).flatMap(tableRenames)),
    ...changes.flatMap((change) => (change.kind === 'rename-table' ? change : [])),
  ];
  for (const { from, to } of renames.toReversed()) if (names.has(to)) names.add(from);
  return [...names];
}
