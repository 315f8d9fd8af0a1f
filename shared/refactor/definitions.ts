import {
  columnRenamesOf,
  findNamed,
  type Rename,
  renamed,
  type Schema,
  type SchemaObject,
  tableRenamesOf,
  type View,
} from '../schema/model';
import { findTable } from '../sql/table-names';
import { ProgramReader } from './programs';
import { QueryReader } from './queries';
import { type Catalog, Resolver } from './resolver';
import { type Heading, NO_SCOPE, unchanged } from './scope';
import { type Span, SqlText } from './sql-text';

/** A definition with its names resolved. `resolver.sql` holds its body, with the renames made. */
export interface Reading {
  readonly resolver: Resolver;
  /** A routine's, with the renames made. */
  readonly parameters?: string;
  readonly headings?: readonly Heading[];
  readonly unread: readonly Span[];
}

/** The schema's tables and views, with the names that they and their columns have afterwards. */
export function catalogOf(schema: Schema, renames: readonly Rename[] = [], goal?: Schema): Catalog {
  const [tableNames, columnNames] = [tableRenamesOf(renames), columnRenamesOf(renames)];
  const views = new Map<View, readonly Heading[] | undefined>();

  function headingsOf(view: View): readonly Heading[] | undefined {
    if (view.columns) return unchanged(view.columns);
    if (!views.has(view)) {
      // Views that name each other in a circle end here.
      views.set(view, undefined);
      const { headings } = readDefinition(view, catalog);
      views.set(
        view,
        headings?.map(({ name, origin }) => ({ name, newName: name, origin })),
      );
    }
    return views.get(view);
  }

  const catalog: Catalog = {
    rule: schema,
    find(name) {
      const table = findTable(schema, schema.tables, name);
      if (!table) {
        const view = findTable(schema, schema.views, name);
        return view && { name: view.name, newName: view.name, headings: headingsOf(view) };
      }
      const newName = tableNames.get(table.name) ?? table.name;
      const kept = goal?.tables.find((each) => each.name === newName)?.columns;
      const headings = table.columns.map(({ name: column, invisible }) => {
        const to = renamed(columnNames.get(newName) ?? new Map(), column);
        const hidden = invisible || (kept && !findNamed(kept, to));
        return { name: column, newName: to, origin: { table: table.name, column }, hidden };
      });
      return { name: table.name, newName, headings };
    },
  };
  return catalog;
}

function declareParameters(resolver: Resolver, parameters: string, sqlMode: string | undefined): string {
  const sql = new SqlText(parameters, sqlMode);
  const types = new ProgramReader(new Resolver(sql, resolver.catalog));
  for (const { from, to } of sql.split(sql.whole)) {
    const at = sql.skip(from, /^(IN|OUT|INOUT)$/);
    resolver.declare(sql.name(at) ?? '', types.anchoredType({ from: at + 1, to }));
  }
  return sql.rewritten();
}

function readOnce(object: SchemaObject, catalog: Catalog, takenAliases?: ReadonlySet<string>): Reading {
  const resolver = new Resolver(new SqlText(object.body, object.sqlMode), catalog, takenAliases);
  if (object.kind === 'sequence') return { resolver, unread: [] };
  if (object.kind === 'view') {
    const { headings } = new QueryReader(resolver).query(resolver.sql.whole, NO_SCOPE, !object.columns);
    return { resolver, headings, unread: [] };
  }
  // Programs in MariaDB's Oracle mode have another grammar.
  if (/\bORACLE\b/.test(object.sqlMode ?? '')) return { resolver, unread: [resolver.sql.whole] };
  if (object.kind === 'trigger') {
    const table = catalog.find(object.table);
    if (table) resolver.tables.add(table.name);
    for (const row of ['NEW', 'OLD']) resolver.declare(row, table?.headings ?? []);
  }
  const parameters =
    'parameters' in object ? declareParameters(resolver, object.parameters, object.sqlMode) : undefined;
  const program = new ProgramReader(resolver);
  program.read();
  return { resolver, parameters, unread: program.unread };
}

export function readDefinition(object: SchemaObject, catalog: Catalog): Reading {
  const first = readOnce(object, catalog);
  const { aliases, tables } = first.resolver;
  const clashes = [...tables].some((name) => {
    const newName = catalog.find(name)?.newName ?? name;
    return newName !== name && aliases.has(newName.toLowerCase());
  });
  return clashes ? readOnce(object, catalog, aliases) : first;
}
