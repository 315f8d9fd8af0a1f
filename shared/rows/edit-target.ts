import type { ResultColumn } from './cell';
import type { ColumnFacts, TableFacts } from './table-facts';

/** How a result's rows map onto one table. */
export interface EditTarget {
  facts: TableFacts;
  /** For each column of the result, the table's column; undefined for an expression. */
  columns: (ColumnFacts | undefined)[];
  keyColumns: string[];
  /** Where in a row the key's values are. */
  keyIndexes: number[];
}

export type Editability = { target: EditTarget; refusal?: undefined } | { target?: undefined; refusal: string };

export function tableColumnsOf(columns: readonly ResultColumn[], facts: TableFacts): (ColumnFacts | undefined)[] {
  return columns.map(({ origin, kind }) => {
    if (origin?.table !== facts.name || origin.database !== facts.database) return undefined;
    const column = facts.columns.find(({ name }) => name.toLowerCase() === origin.column.toLowerCase());
    // After SET NAMES binary, text arrives as hex, which must not be written back as text.
    return kind === 'binary' && column?.kind !== 'binary' ? undefined : column;
  });
}

/** Rows can be edited only when each carries a whole key, so that a statement finds exactly one. */
export function editability(result: readonly ResultColumn[], facts: TableFacts): Editability {
  if (facts.isView) return { refusal: `${facts.name} is a view. Edit the table behind it.` };
  const [firstKey] = facts.keys;
  if (!firstKey) {
    return {
      refusal: `${facts.name} has no primary key and no NOT NULL unique key, so one row cannot be told from another.`,
    };
  }
  const columns = tableColumnsOf(result, facts);
  for (const keyColumns of facts.keys) {
    const keyIndexes = keyColumns.map((name) =>
      columns.findIndex((column, index) => column?.name === name && !result[index]?.rounded),
    );
    if (!keyIndexes.includes(-1)) return { target: { facts, columns, keyColumns, keyIndexes } };
  }
  return {
    refusal: `The key of ${facts.name} is not in the result. Select ${firstKey.join(', ')} too, or open the table.`,
  };
}
