import { AppError } from '../../base/error';
import { findNamed, type Index, type Plan, type Schema, sameName } from '../../schema/model';

const MAX_NAME = 64;

export function fulltextIndexName(column: string): string {
  return `ft_${column}`.slice(0, MAX_NAME);
}

/** The plan that gives each column a FULLTEXT index of its own, which weighting by field needs. Undefined if all have. */
export function fulltextIndexPlan(before: Schema, tableName: string, columns: string[]): Plan | undefined {
  const table = before.tables.find(({ name }) => name === tableName);
  if (!table) {
    throw new AppError('bad-mapping', `${tableName} is not a table, so it cannot have a FULLTEXT index.`, {
      hint: 'Open the playground on the table that holds the text.',
    });
  }
  const indexes: Index[] = [...table.indexes];
  for (const column of columns) {
    const serves = ({ kind, parts }: Index): boolean =>
      kind === 'fulltext' && parts.length === 1 && sameName(parts[0]?.column ?? '', column);
    if (indexes.some(serves)) continue;
    let name = fulltextIndexName(column);
    for (let copy = 2; findNamed(indexes, name); copy++)
      name = `${fulltextIndexName(column).slice(0, MAX_NAME - 3)}_${copy}`;
    indexes.push({ name, kind: 'fulltext', parts: [{ column }] });
  }
  if (indexes.length === table.indexes.length) return undefined;
  const tables = before.tables.map((other) => (other === table ? { ...table, indexes } : other));
  return { before, after: { ...before, tables }, renames: [] };
}
