import { AppError } from '../../base/error';
import { type ColumnInfo, type Columns, naturalType } from '../sql/column';
import { likelyColumn, type MappedColumn, MappedRole, type Path, type TableMapping } from './mapping';

type Join = Path['joins'][number];

/** A single-column foreign key, declared or implied by names. */
export interface Reference {
  child: string;
  column: string;
  parent: string;
  parentColumn: string;
}

/** What is known of a database. */
interface Catalogue {
  columns: Columns;
  references: Reference[];
  /** Tables that only link two others. */
  pivots: string[];
  /** The columns of each table's primary key, or of another unique key without NULLs. */
  keys: Map<string, string[] | undefined>;
}

/** A guess, and everything that the mapping form can offer instead. */
export interface MappingOptions {
  guess: TableMapping;
  columns: string[];
  /** Columns of which a row has one value: its own, and those of the tables that it points at. */
  single: Path[];
  /** Columns of which a row may have many. */
  many: Path[];
  relationships: TableMapping['relationships'];
  grids: TableMapping['grids'];
}

/** Names of joined tables, or of the columns that point at them, that suggest a role. */
const LIKELY_TABLES: Partial<Record<MappedRole, RegExp>> = {
  channel: /(?:^|_)channels?$/i,
  site: /(?:^|_)sites?$/i,
  author: /(?:^|_)(?:author|user|member)s?$/i,
  group: /(?:^|_)(?:group|role)s?$/i,
  categories: /(?:^|_)categor(?:y|ies)$/i,
  tags: /(?:^|_)tags?$/i,
};

function textColumns(columns: Columns, table: string): ColumnInfo[] {
  return (columns.get(table) ?? []).filter((column) => naturalType(column) === 'text');
}

function labelOf(columns: Columns, table: string): string | undefined {
  const texts = textColumns(columns, table);
  const named = likelyColumn(texts, 'username') ?? texts.find(({ name }) => /(?:^|_)name$/i.test(name));
  return (likelyColumn(texts, 'title') ?? named ?? texts[0])?.name;
}

/** The title of a linked row: a person's is both their names. */
function linkedTitle(columns: Columns, table: string): (string | undefined)[] {
  const texts = textColumns(columns, table);
  const names = [likelyColumn(texts, 'first_name')?.name, likelyColumn(texts, 'last_name')?.name];
  const label = labelOf(columns, table);
  // A person's `title` is Dr or Ms.
  return names.every(Boolean) && !/^(?:user|full_|display_)?name$/i.test(label ?? '') ? names : [label];
}

function mappedColumns(columns: ColumnInfo[]): MappedColumn[] {
  return columns.flatMap((column) => {
    const type = naturalType(column);
    return type ? [{ column: column.name, type, searchable: true }] : [];
  });
}

function routesFrom(
  { references, pivots }: Catalogue,
  table: string,
): Record<'single' | 'pivoted' | 'children', Join[][]> {
  const outwards = (from: string): Join[] =>
    references
      .filter(({ child }) => child === from)
      .map(({ column, parent, parentColumn }) => ({ from: column, table: parent, to: parentColumn }));
  const inwards = references
    .filter(({ parent }) => parent === table)
    .map(({ child, column, parentColumn }) => ({ from: parentColumn, table: child, to: column }));
  const onwards = (first: Join): Join[][] =>
    outwards(first.table)
      .filter(({ from }) => from !== first.to)
      .map((second) => [first, second]);
  return {
    single: [
      ...outwards(table).map((join) => [join]),
      ...outwards(table)
        .filter((join) => join.table !== table)
        .flatMap(onwards),
    ],
    pivoted: inwards.filter((join) => pivots.includes(join.table)).flatMap(onwards),
    children: inwards.filter((join) => !pivots.includes(join.table)).map((join) => [join]),
  };
}

function guessRoles(catalogue: Catalogue, table: string, routes: ReturnType<typeof routesFrom>): TableMapping['roles'] {
  const { columns } = catalogue;
  const roles: TableMapping['roles'] = {};
  const pointers = routes.single.map((joins) => joins[0]?.from);
  const own = (columns.get(table) ?? []).filter((column) => naturalType(column) && !pointers.includes(column.name));
  for (const role of MappedRole.options) {
    const many = role === 'categories' || role === 'tags';
    const near = routes.single.filter((joins) => joins.length === (role === 'group' ? 2 : 1));
    const joins = (many ? [...routes.pivoted, ...near, ...routes.children] : near).find((route) =>
      LIKELY_TABLES[role]?.test(route.at(-1)?.table ?? ''),
    );
    const reached = joins?.at(-1)?.table;
    const login =
      reached && role === 'author' ? likelyColumn(textColumns(columns, reached), 'username')?.name : undefined;
    const label = reached && (login ?? labelOf(columns, reached));
    const suits = (column: ColumnInfo): boolean => !role.endsWith('_date') || naturalType(column) !== 'text';
    // A column of tags holds several in one text, and is better searched as a field.
    const column = role === 'tags' ? undefined : likelyColumn(own.filter(suits), role);
    if (column) roles[role] = { joins: [], column: column.name };
    else if (joins && label) roles[role] = { joins, column: label };
  }
  return roles;
}

export function mappingOptions(catalogue: Catalogue, table: string): MappingOptions {
  const { columns, keys } = catalogue;
  const own = columns.get(table);
  const [first] = own ?? [];
  if (!own || !first) {
    throw new AppError('no-such-table', `There is no table or view named ${table}.`, {
      hint: 'Check the name and the database.',
    });
  }
  const routes = routesFrom(catalogue, table);
  const roles = guessRoles(catalogue, table, routes);
  const used = Object.values(roles).map(({ joins }) => JSON.stringify(joins));
  const unused = (joins: Join[]): boolean => !used.includes(JSON.stringify(joins));
  const pathsTo = (joins: Join[]): Path[] =>
    textColumns(columns, joins.at(-1)?.table ?? '').map(({ name }) => ({ joins, column: name }));
  // `entry_parts` is the `parts` of `entries`.
  const shortName = (name: string): string => {
    const [, owner = '', rest = name] = /^([^_]+)_(.+)$/.exec(name) ?? [];
    return table.startsWith(owner.replace(/(?:y|s)$/, '')) ? rest : name;
  };

  const relationships = [...routes.single.filter((joins) => joins.length === 1), ...routes.pivoted].flatMap((joins) => {
    const [near, far] = joins;
    const [column, followedBy] = linkedTitle(columns, (far ?? near)?.table ?? '');
    if (!near || !column) return [];
    const name = far ? (far.table === table ? shortName(near.table) : far.table) : near.from.replace(/_?id$/i, '');
    // A film's actors say what it is about. Its language, and the films related to it, do not.
    const inKeywords = far !== undefined && far.table !== table;
    const extras = { ...(followedBy && { followedBy }), ...(inKeywords && { inKeywords }) };
    return [{ name: name || near.table, path: { joins, column }, ...extras }];
  });
  const grids = routes.children.flat().flatMap((join) => {
    const bookkeeping = [join.to, ...(keys.get(join.table) ?? []).filter((name) => /(?:^|_)id$/i.test(name))];
    const cells = mappedColumns((columns.get(join.table) ?? []).filter(({ name }) => !bookkeeping.includes(name)));
    return cells.length > 0 && join.table !== table ? [{ name: shortName(join.table), join, columns: cells }] : [];
  });
  const id = keys.get(table) ?? [(likelyColumn(own, 'id') ?? first).name];
  return {
    guess: {
      table,
      id,
      title: labelOf(columns, table) ?? first.name,
      timeZone: 'UTC',
      fields: mappedColumns(own),
      roles,
      relationships: relationships.filter(({ path }) => unused(path.joins)),
      // Any child table could be a grid, but orders are no part of a customer: only one named after this table is taken.
      grids: grids.filter(({ name, join }) => name !== join.table && unused([join])),
    },
    columns: own.map(({ name }) => name),
    single: [...mappedColumns(own).map(({ column }) => ({ joins: [], column })), ...routes.single.flatMap(pathsTo)],
    many: [...routes.pivoted, ...routes.children].flatMap(pathsTo),
    relationships,
    grids,
  };
}
