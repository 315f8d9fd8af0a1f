import { findNamed, type Table } from '../model';
import { readColumn } from './column';
import type { Cursor } from './cursor';
import { emptyDraft, type TableDraft } from './draft';
import { readKeyOrConstraint, seesKeyOrConstraint } from './keys';
import { readPartitioning } from './partitions';
import { readTableOption } from './table-options';

/** MySQL's own limit is 4,096 columns and 64 indexes. */
const MAX_TABLE_PARTS = 5000;

export function checkPartCount(cursor: Cursor, { columns, indexes, foreignKeys, checks }: TableDraft): void {
  if (columns.length + indexes.length + foreignKeys.length + checks.length > MAX_TABLE_PARTS) {
    cursor.fail(`A table can have at most ${MAX_TABLE_PARTS} columns, keys and constraints`);
  }
}

/** Reads from the opening parenthesis to the end of the statement. What the server would add is still missing. */
export function readTableBody(cursor: Cursor, name: string): Table {
  const table = emptyDraft(name);
  const columnNames = new Set<string>();
  const keyPlaces: number[] = [];
  cursor.list(() => {
    const from = cursor.at;
    if (seesKeyOrConstraint(cursor)) readKeyOrConstraint(cursor, table);
    else {
      const column = readColumn(cursor, table);
      if (columnNames.has(column.name.toLowerCase())) cursor.fail(`Column ${column.name} is defined twice`, from);
      columnNames.add(column.name.toLowerCase());
      table.columns.push(column);
    }
    while (keyPlaces.length < table.indexes.length) keyPlaces.push(from);
    checkPartCount(cursor, table);
  });
  for (const [position, { parts }] of table.indexes.entries()) {
    for (const { column } of parts) {
      if (column === undefined || columnNames.has(column.toLowerCase()) || findNamed(table.periods ?? [], column))
        continue;
      cursor.fail(`This key names ${column}, which is not a column of ${name}`, keyPlaces[position]);
    }
  }
  while (readTableOption(cursor, table.options)) cursor.accept(',');
  if (cursor.accept('PARTITION', 'BY')) table.partitioning = readPartitioning(cursor);
  if (!cursor.done) cursor.expected('a table option or ";"');
  return table;
}
