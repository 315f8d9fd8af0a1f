import type { ResultColumn } from './cell';
import type { TableIdentity } from './edits';
import type { ColumnFacts, TableFacts } from './table-facts';

/** How a result's rows map onto one table. */
export interface EditTarget {
  facts: TableFacts;
  /** For each column of the result, the table's column; undefined for an expression or another table's. */
  columns: (ColumnFacts | undefined)[];
  keyColumns: string[];
  /** Where in a row the key's values are. */
  keyIndexes: number[];
  /** There is no key, so a row is named by all its values. */
  byValues?: true;
}

/** A table or view that gives columns to a result. `alias` tells it from the others of a query. */
export interface RowSource {
  facts: TableFacts;
  alias?: string;
}

/** `target` takes new and deleted rows. In the `joined` tables, only cells can be changed. */
export type Editability =
  | { target: EditTarget; joined?: EditTarget[]; refusal?: undefined }
  | { target?: undefined; joined?: undefined; refusal: string };

export function tableColumnsOf(
  columns: readonly ResultColumn[],
  facts: TableFacts,
  alias?: string,
): (ColumnFacts | undefined)[] {
  return columns.map(({ origin, kind }) => {
    const isOwn = alias ? origin?.alias === alias : origin?.table === facts.name && origin.database === facts.database;
    if (!origin || !isOwn) return undefined;
    const column = facts.columns.find(({ name }) => name.toLowerCase() === origin.column.toLowerCase());
    // After SET NAMES binary, text arrives as hex, which must not be written back as text.
    return kind === 'binary' && column?.kind !== 'binary' ? undefined : column;
  });
}

export function identityOf({ facts, keyColumns, byValues }: EditTarget): TableIdentity {
  return { database: facts.database, table: facts.name, keyColumns, ...(byValues && { byValues }) };
}

/** A row is found by a whole key. Only where the table or view has none is it found by its values. */
export function editability(result: readonly ResultColumn[], facts: TableFacts, alias?: string): Editability {
  if (facts.isView && !facts.updatable) {
    return { refusal: `The server cannot write through the view ${facts.name}. Edit the tables behind it.` };
  }
  const columns = tableColumnsOf(result, facts, alias);
  const indexOf = (name: string): number =>
    columns.findIndex((column, index) => column?.name === name && !result[index]?.rounded);
  const [firstKey] = facts.keys;
  if (!firstKey) {
    const keyColumns = facts.columns.map(({ name }) => name).filter((name) => indexOf(name) >= 0);
    if (keyColumns.length === 0) return { refusal: `No column of the result can identify a row of ${facts.name}.` };
    return { target: { facts, columns, keyColumns, keyIndexes: keyColumns.map(indexOf), byValues: true } };
  }
  const keyColumns = facts.keys.find((key) => key.every((name) => indexOf(name) >= 0));
  if (keyColumns) return { target: { facts, columns, keyColumns, keyIndexes: keyColumns.map(indexOf) } };
  return {
    refusal: `The key of ${facts.name} is not in the result. Select ${firstKey.join(', ')} too, or open the table.`,
  };
}

/** The first source that can be edited is the target. Undefined when there are no sources. */
export function editabilityOf(
  result: readonly ResultColumn[],
  sources: readonly RowSource[],
  isJoin = false,
): Editability | undefined {
  const found = sources.map(({ facts, alias }): Editability => {
    // A join repeats rows and makes up empty ones, so values alone would not say which row is meant.
    if (isJoin && facts.keys.length === 0) return { refusal: `${facts.name} has no key, which editing a join needs.` };
    return editability(result, facts, alias);
  });
  const [target, ...joined] = found.flatMap((each) => each.target ?? []);
  return target ? { target, joined } : found[0];
}
