import type { Check, Column, ForeignKey, Index, Partitioning, Period, Table, TableOptions } from '../model';

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A table while its statement is being read. Keys and constraints may still lack their names. */
export interface TableDraft {
  name: string;
  columns: Column[];
  indexes: Index[];
  foreignKeys: ForeignKey[];
  checks: Check[];
  options: Mutable<TableOptions>;
  partitioning?: Partitioning;
  periods?: Period[];
}

export function draftOf(table: Table): TableDraft {
  const { columns, indexes, foreignKeys, checks, options, periods, ...rest } = table;
  return {
    ...rest,
    columns: [...columns],
    indexes: [...indexes],
    foreignKeys: [...foreignKeys],
    checks: [...checks],
    options: { ...options },
    ...(periods && { periods: [...periods] }),
  };
}

export function emptyDraft(name: string): TableDraft {
  return { name, columns: [], indexes: [], foreignKeys: [], checks: [], options: {} };
}
