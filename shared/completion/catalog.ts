import type { ForeignLink, TableFacts } from '../rows/table-facts';
import type { TableReference } from '../sql/table-references';

export interface ObjectName {
  readonly name: string;
  readonly kind: 'table' | 'view' | 'procedure' | 'function';
}

/** What completion may ask about the server. Names come first; a table's columns only when a statement uses it. */
export interface Catalog {
  readonly database: string | undefined;
  databases(): Promise<readonly string[]>;
  objects(database: string): Promise<readonly ObjectName[]>;
  table(database: string, name: string): Promise<TableFacts | undefined>;
  /** The foreign keys that point at this table from its own database. */
  referrers(database: string, name: string): Promise<readonly ForeignLink[]>;
}

export interface ResolvedTable {
  readonly reference: TableReference;
  readonly facts: TableFacts | undefined;
}

/** The server refuses a join of more tables than this. */
const MAX_TABLES = 61;

/** The tables that can be named at an offset, innermost first. */
export function tablesInScope(
  references: readonly TableReference[],
  offset: number,
  catalog: Catalog,
): Promise<ResolvedTable[]> {
  const visible = references
    .filter(({ scope }) => scope.start <= offset && offset <= scope.end)
    .sort((a, b) => b.scope.start - a.scope.start)
    .slice(0, MAX_TABLES);
  return Promise.all(
    visible.map(async (reference) => {
      const database = reference.database ?? catalog.database;
      const facts = database && reference.table ? await catalog.table(database, reference.table) : undefined;
      return { reference, facts };
    }),
  );
}

export function tableCalled(tables: readonly ResolvedTable[], alias: string): ResolvedTable | undefined {
  return tables.find(({ reference }) => reference.alias.toLowerCase() === alias.toLowerCase());
}
