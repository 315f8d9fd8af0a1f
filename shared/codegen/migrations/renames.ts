import { cuts } from '../../base/cuts';
import { AppError } from '../../base/error';
import { findNamed, type Rename, type Schema } from '../../schema/model';
import { nameRuleBetween } from '../../schema/plan';
import { findTable, type NameRule, sameTableName } from '../../sql/table-names';

/** The renames whose old name is in `before` and whose new name is in `after`. */
export function renamesThatFit(before: Schema, after: Schema, renames: readonly Rename[]): Rename[] {
  const rule = nameRuleBetween(before, after);
  const tables = renames.filter(
    ({ kind, from, to }) =>
      kind === 'table' && findTable(rule, before.tables, from) && findTable(rule, after.tables, to),
  );
  const columns = renames.filter((rename) => {
    if (rename.kind === 'table') return false;
    const old = findTable(
      rule,
      before.tables,
      tables.find(({ to }) => sameTableName(rule, to, rename.table))?.from ?? rename.table,
    );
    const now = findTable(rule, after.tables, rename.table);
    return old && now && findNamed(old.columns, rename.from) && findNamed(now.columns, rename.to);
  });
  return [...tables, ...columns];
}

function readings(rule: NameRule, text: string, after: Schema, tableRenames: readonly Rename[]): Rename[] {
  const newName = (table: string): string =>
    tableRenames.find(({ from }) => sameTableName(rule, from, table))?.to ?? table;
  return cuts(text, ':').flatMap(([from, to]): Rename[] => [
    { kind: 'table', from, to },
    ...cuts(from, '.').map(([old, column]): Rename => {
      const table = newName(old);
      const lead = [table, old].find((name) => sameTableName(rule, to.slice(0, name.length + 1), `${name}.`));
      return { kind: 'column', table, from: column, to: lead === undefined ? to : to.slice(lead.length + 1) };
    }),
    ...after.tables.map(({ name }): Rename => ({ kind: 'column', table: name, from, to })),
  ]);
}

/** Where the old name lives on, it was not renamed. */
function isGone(rule: NameRule, rename: Rename, after: Schema): boolean {
  if (rename.kind === 'table') return !findTable(rule, after.tables, rename.from);
  return !findNamed(findTable(rule, after.tables, rename.table)?.columns ?? [], rename.from);
}

/** Reads `old:new` for a table, `table.old:new` for a column, and `old:new` for a column that only one table renames. */
export function parseRenames(texts: readonly string[], before: Schema, after: Schema): Rename[] {
  const rule = nameRuleBetween(before, after);
  const tableRenames = renamesThatFit(
    before,
    after,
    texts.flatMap((text) => readings(rule, text, { ...after, tables: [] }, [])),
  ).filter(({ kind }) => kind === 'table');
  return texts.map((text) => {
    const own = readings(rule, text, after, tableRenames);
    const fitting = renamesThatFit(before, after, [...tableRenames, ...own]).filter((rename) => own.includes(rename));
    const [only, ...others] = fitting.length > 1 ? fitting.filter((rename) => isGone(rule, rename, after)) : fitting;
    if (only && others.length === 0) return only;
    const problem =
      fitting.length > 0 ? 'could mean more than one thing' : 'matches no table or column of the two schemas';
    throw new AppError('bad-rename', `The rename ${text} ${problem}.`, {
      hint: 'Write old:new for a table, and table.old:new for a column.',
    });
  });
}

export function formatRename(rename: Rename): string {
  return `${rename.kind === 'column' ? `${rename.table}.` : ''}${rename.from}:${rename.to}`;
}
