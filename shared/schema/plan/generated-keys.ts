import { findNamed, generatedKeyColumn, type Index, namesInIndex, primaryKeyOf, sameName, type Table } from '../model';

function withoutColumn(table: Table, name: string): Table {
  const shortened = (index: Index): Index =>
    index.kind === 'primary'
      ? { ...index, parts: index.parts.filter(({ column }) => !sameName(column ?? '', name)) }
      : index;
  const columns = table.columns.filter((column) => !sameName(column.name, name));
  return { ...table, columns, indexes: table.indexes.map(shortened) };
}

/**
 * The key that MySQL generated is the server's doing, so a goal with no primary key keeps it. A real key takes its
 * place, column and all, because the server lets go of neither alone.
 */
export function withGeneratedKeyOf(start: Table, goal: Table): Table {
  const column = generatedKeyColumn(start);
  const generatedKey = primaryKeyOf(start);
  if (!column || !generatedKey) return goal;
  const [stated, key] = [findNamed(goal.columns, column.name), primaryKeyOf(goal)];
  if (!key) {
    const hasNoRoom = stated || goal.partitioning || goal.columns.some(({ autoIncrement }) => autoIncrement);
    return hasNoRoom ? goal : { ...goal, columns: [column, ...goal.columns], indexes: [generatedKey, ...goal.indexes] };
  }
  const isReplaced = key.parts.some((part) => !sameName(part.column ?? '', column.name));
  const isWanted = goal.indexes.some((index) => index !== key && namesInIndex(index).has(column.name.toLowerCase()));
  return isReplaced && stated?.invisible && !isWanted ? withoutColumn(goal, column.name) : goal;
}
