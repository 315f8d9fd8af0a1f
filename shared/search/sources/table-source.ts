import { AppError } from '../../base/error';
import { quoteId } from '../../sql/quote';
import { fieldName, type Role, type ValueField, type ValueType } from '../schema';
import { type ColumnInfo, type Columns, columnValue, findColumn, slotFor } from '../sql/column';
import { addList, addRole, addSlot, type SqlList, type SqlSource, type SqlValue, startSource } from '../sql/source';
import { likelyColumn, type MappedColumn, type MappedRole, type Path, type TableMapping } from './mapping';

type Sibling = Parameters<typeof likelyColumn>[1] & Role;

/** What each mapped role fills, and what is then looked for beside its column in a joined table. */
const ROLES: Record<MappedRole, { role: Role; siblings?: Sibling[]; many?: true; type?: ValueType }> = {
  url_title: { role: 'url_title' },
  status: { role: 'status' },
  channel: { role: 'channel', siblings: ['channel_title'] },
  site: { role: 'site' },
  author: { role: 'username', siblings: ['screen_name', 'member_id'] },
  group: { role: 'group_title', siblings: ['group_id'] },
  categories: { role: 'category_name', siblings: ['category_url_title', 'category_id'], many: true },
  tags: { role: 'tags', many: true },
  entry_date: { role: 'entry_date', type: 'date' },
  expiry_date: { role: 'expiry_date', type: 'date' },
  sticky: { role: 'sticky' },
};

function columnOf(columns: Columns, table: string, name: string): ColumnInfo {
  const column = findColumn(columns, table, name);
  if (column) return column;
  const missing = columns.has(table) ? `${table} has no column ${name}.` : `There is no table or view named ${table}.`;
  throw new AppError('bad-mapping', missing, { hint: 'The schema may have changed. Edit the mapping.' });
}

function joinedRows(joins: Path['joins']): SqlList {
  const tables = joins.map(({ from, table, to }, at) => {
    const named = `${quoteId(table)} j${at + 1}`;
    return at === 0 ? named : `JOIN ${named} ON j${at + 1}.${quoteId(to)} = j${at}.${quoteId(from)}`;
  });
  return {
    from: tables.join(' '),
    owner: `j1.${quoteId(joins[0]?.to ?? '')}`,
    key: `e.${quoteId(joins[0]?.from ?? '')}`,
  };
}

/** The parts may have collations that cannot be mixed, and converting gives them all the same. */
function spaced(parts: SqlValue[]): SqlValue {
  return { sql: `CONCAT_WS(' ', ${parts.map(({ sql }) => `CONVERT(${sql} USING utf8mb4)`).join(', ')})` };
}

class TableSourceBuilder {
  readonly #mapping: TableMapping;
  readonly #columns: Columns;
  readonly source: SqlSource;

  constructor(mapping: TableMapping, columns: Columns) {
    this.#mapping = mapping;
    this.#columns = columns;
    const { table, id, title, timeZone } = mapping;
    const own = (name: string): SqlValue => columnValue('e', columnOf(columns, table, name));
    const parts = id.map(own);
    const key =
      parts.length === 1 && parts[0] ? parts[0] : { sql: `CONCAT_WS('/', ${parts.map(({ sql }) => sql).join(', ')})` };
    this.source = startSource(table, `${quoteId(table)} e`, timeZone, key, own(title));
    this.source.schema.aliases.push([fieldName(title), 'title']);
    if (id.length === 1) this.source.schema.aliases.push([fieldName(id[0] ?? ''), 'entry_id']);
  }

  addRole(mapped: MappedRole, { joins, column: name }: Path): void {
    const { role, siblings = [], many, type = 'text' } = ROLES[mapped];
    const table = joins.at(-1)?.table ?? this.#mapping.table;
    const rows = joins.length > 0 ? joinedRows(joins) : undefined;
    const list = rows && many ? addList(this.source, rows) : undefined;
    const add = (as: Role, column: ColumnInfo): void => {
      const value = columnValue(rows ? `j${joins.length}` : 'e', column, type);
      if (rows && !many)
        value.sql = `(SELECT ${value.sql} FROM ${rows.from} WHERE ${rows.owner} = ${rows.key} LIMIT 1)`;
      // An empty category column means no category.
      if (!rows && many && !value.numeric) value.sql = `NULLIF(${value.sql}, '')`;
      addRole(this.source, as, value, slotFor(column, type, list));
    };
    const main = columnOf(this.#columns, table, name);
    add(role, main);
    const { roles, aliases } = this.source.schema;
    for (const sibling of siblings) {
      const column = rows && likelyColumn(this.#columns.get(table) ?? [], sibling);
      if (column && column !== main) add(sibling, column);
      else if (sibling === 'screen_name' || sibling === 'channel_title') roles[sibling] = roles[role];
    }
    if (!rows) aliases.push([fieldName(name), role]);
  }

  field(table: string, alias: string, mapped: MappedColumn, taken: { name: string }[], list?: number): ValueField {
    const { type, searchable } = mapped;
    const column = columnOf(this.#columns, table, mapped.column);
    const slot = addSlot(this.source, slotFor(column, type, list), columnValue(alias, column, type));
    return {
      name: fieldName(column.name, taken),
      type,
      searchable,
      slot,
      options: ['enum', 'set'].includes(column.dataType),
      separator: column.dataType === 'set' ? ',' : undefined,
    };
  }
}

export function tableSource(mapping: TableMapping, columns: Columns): SqlSource {
  const builder = new TableSourceBuilder(mapping, columns);
  const { source } = builder;
  const { fields } = source.schema;
  for (const [role, path] of Object.entries(mapping.roles)) builder.addRole(role as MappedRole, path);
  const taken = rolesColumns(mapping);
  for (const mapped of mapping.fields) {
    if (!taken.includes(mapped.column)) fields.push(builder.field(mapping.table, 'e', mapped, fields));
  }
  for (const { name, path, followedBy, inKeywords } of mapping.relationships) {
    const linked = (column: string): SqlValue =>
      columnValue(`j${path.joins.length}`, columnOf(columns, path.joins.at(-1)?.table ?? mapping.table, column));
    const title = followedBy ? spaced([path.column, followedBy].map(linked)) : linked(path.column);
    const list = addList(source, joinedRows(path.joins));
    const slot = addSlot(source, { type: 'text', list }, title);
    fields.push({ name: fieldName(name, fields), type: 'relationship', searchable: true, slot, inKeywords });
  }
  for (const { name, join, columns: mapped } of mapping.grids) {
    const list = addList(source, joinedRows([join]));
    const cells: ValueField[] = [];
    for (const column of mapped) cells.push(builder.field(join.table, 'j1', column, cells, list));
    fields.push({ name: fieldName(name, fields), type: 'grid', searchable: true, columns: cells });
  }
  return source;
}

/** The table's own columns that are its id, its title or a role, and so are not fields. */
export function rolesColumns({ id, title, roles }: TableMapping): string[] {
  const own = Object.values(roles).filter(({ joins }) => joins.length === 0);
  return [...(id.length === 1 ? id : []), title, ...own.map(({ column }) => column)];
}
