import { quoteId } from '../../sql/quote';
import { fieldName, type Role, type ValueField, type ValueType } from '../schema';
import { type Columns, columnValue, findColumn } from '../sql/column';
import { addList, addRole, addSlot, type SqlSource, type SqlValue, startSource } from '../sql/source';

type Row = Record<string, string | null>;

/** The rows of the tables that describe an installation's fields, by unprefixed name. */
export type EngineMetadata = Partial<Record<(typeof METADATA_TABLES)[number], Row[]>>;

export const METADATA_TABLES = [
  'channel_fields',
  'channels',
  'channels_channel_fields',
  'channels_channel_field_groups',
  'channel_field_groups_fields',
  'grid_columns',
  'matrix_cols',
] as const;

const MULTIPLE_CHOICE = ['checkboxes', 'multi_select', 'selectable_buttons'];
const OPTION_TYPES = ['select', 'radio', ...MULTIPLE_CHOICE];
/** These keep nothing searchable in their own column. */
const OPAQUE_TYPES = ['fluid_field', 'rel', 'relationship', 'grid'];

/** The table prefix of each installation in a database. */
export function enginePrefixes(columns: Columns): string[] {
  return [...columns.keys()]
    .filter((table) => table.endsWith('channel_titles'))
    .map((table) => table.slice(0, -'channel_titles'.length))
    .filter(
      (prefix) =>
        findColumn(columns, `${prefix}channel_titles`, 'url_title') &&
        findColumn(columns, `${prefix}channel_fields`, 'field_name'),
    );
}

/** Ids are written into SQL, so whatever the table holds, they leave here as numbers. */
function numberIn(row: Row, column: string): number {
  return Number(row[column]) || 0;
}

function byName(rows: Row[], column: string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const name = fieldName(row[column] ?? '');
    groups.set(name, [...(groups.get(name) ?? []), row]);
  }
  return groups;
}

function valueType(fieldType: string | null | undefined, ...hints: (string | null | undefined)[]): ValueType {
  if (fieldType === 'date') return 'date';
  const numeric = hints.some((hint) => /^(?:numeric|integer|decimal|int|float|double)$/.test(hint ?? ''));
  return fieldType === 'number' || numeric ? 'number' : 'text';
}

class EngineSourceBuilder {
  readonly #prefix: string;
  readonly #columns: Columns;
  readonly #metadata: EngineMetadata;
  readonly source: SqlSource;

  constructor(prefix: string, columns: Columns, metadata: EngineMetadata, timeZone: string) {
    this.#prefix = prefix;
    this.#columns = columns;
    this.#metadata = metadata;
    const data = this.has('channel_data')
      ? ` LEFT JOIN ${this.table('channel_data')} d ON d.entry_id = e.entry_id`
      : '';
    const own = (column: string): SqlValue => this.value('channel_titles', 'e', column) ?? { sql: 'NULL' };
    const from = `${this.table('channel_titles')} e${data}`;
    this.source = startSource(`${prefix}channel_titles`, from, timeZone, own('entry_id'), own('title'));
  }

  has(table: string, column?: string): boolean {
    return column ? !!findColumn(this.#columns, this.#prefix + table, column) : this.#columns.has(this.#prefix + table);
  }

  table(name: string): string {
    return quoteId(this.#prefix + name);
  }

  value(table: string, alias: string, name: string): SqlValue | undefined {
    const column = findColumn(this.#columns, this.#prefix + table, name);
    return column && columnValue(alias, column);
  }

  /** A subquery and not a join: a site can have more field tables than a statement may join. */
  lookUp(table: string, column: string, where: string, join = ''): SqlValue | undefined {
    const value = this.value(table, 'x', column);
    return (
      value && { ...value, sql: `(SELECT ${value.sql} FROM ${this.table(table)} x${join} WHERE ${where} LIMIT 1)` }
    );
  }

  role(role: Role, value: SqlValue | undefined, list?: number): void {
    if (value) addRole(this.source, role, value, { type: role.endsWith('_date') ? 'date' : 'text', list });
  }

  addRoles(): void {
    for (const role of ['url_title', 'status', 'sticky', 'entry_date'] as const)
      this.role(role, this.value('channel_titles', 'e', role));
    this.role('expiry_date', this.value('channel_titles', 'e', 'expiration_date'));
    this.role('channel', this.lookUp('channels', 'channel_name', 'x.channel_id = e.channel_id'));
    this.role('channel_title', this.lookUp('channels', 'channel_title', 'x.channel_id = e.channel_id'));
    this.role('site', this.lookUp('sites', 'site_name', 'x.site_id = e.site_id'));
    this.role('member_id', this.value('channel_titles', 'e', 'author_id'));
    const author = 'x.member_id = e.author_id';
    for (const role of ['username', 'screen_name'] as const) this.role(role, this.lookUp('members', role, author));

    const [groups, key, title, site] = this.has('members', 'role_id')
      ? ['roles', 'role_id', 'name', '']
      : [
          'member_groups',
          'group_id',
          'group_title',
          this.has('member_groups', 'site_id') ? ' ORDER BY x.site_id = e.site_id DESC' : '',
        ];
    if (this.has('members', key)) {
      this.role('group_id', this.lookUp('members', key, author));
      const join = ` JOIN ${this.table('members')} m ON m.${key} = x.${key}`;
      this.role('group_title', this.lookUp(groups, title, `m.member_id = e.author_id${site}`, join));
    }

    if (this.has('category_posts') && this.has('categories')) {
      const list = this.linkedList('category_posts', 'categories', 'cat_id');
      this.role('category_name', this.value('categories', 'x', 'cat_name'), list);
      this.role('category_url_title', this.value('categories', 'x', 'cat_url_title'), list);
      this.role('category_id', this.value('categories', 'x', 'cat_id'), list);
    }
    if (this.has('tag_entries', 'tag_id') && this.has('tag_tags', 'tag_name')) {
      const ofEntries = this.has('tag_entries', 'type') ? "p.type IN ('channel', 'weblog')" : undefined;
      this.role(
        'tags',
        this.value('tag_tags', 'x', 'tag_name'),
        this.linkedList('tag_entries', 'tag_tags', 'tag_id', ofEntries),
      );
    }
  }

  linkedList(pivot: string, table: string, key: string, where?: string): number {
    const from = `${this.table(pivot)} p JOIN ${this.table(table)} x ON x.${key} = p.${key}`;
    return addList(this.source, { from, owner: 'p.entry_id', key: 'e.entry_id', where });
  }

  /** Conditions that leave out the rows which belong to a grid, a Fluid field or a draft. */
  topLevel(table: string, alias: string): string[] {
    const nested = ['grid_field_id', 'fluid_field_data_id', 'is_draft'].filter((column) => this.has(table, column));
    return nested.map((column) => `COALESCE(${alias}.${column}, 0) = 0`);
  }

  channelsOf(field: Row): number[] {
    const { channels = [], channels_channel_fields: direct = [] } = this.#metadata;
    const { channels_channel_field_groups: grouped = [], channel_field_groups_fields: members = [] } = this.#metadata;
    const groups = members.filter((row) => row.field_id === field.field_id).map((row) => row.group_id);
    const owners = this.has('channels_channel_fields')
      ? [
          ...direct.filter((row) => row.field_id === field.field_id),
          ...grouped.filter((row) => groups.includes(row.group_id)),
        ]
      : channels.filter((row) => row.field_group && row.field_group === field.group_id);
    return [...new Set(owners.map((row) => numberIn(row, 'channel_id')))];
  }

  /** A value left behind in a field that the entry's channel no longer has is not the entry's. */
  plainField(name: string, copies: Row[]): ValueField | undefined {
    const stored = copies.flatMap((field) => {
      const id = numberIn(field, 'field_id');
      const [own, column] = [`channel_data_field_${id}`, `field_id_${id}`];
      const separate = field.legacy_field_data !== 'y' && this.has(own);
      const value = separate
        ? this.lookUp(own, column, 'x.entry_id = e.entry_id')
        : this.value('channel_data', 'd', column);
      const dataType = findColumn(this.#columns, this.#prefix + (separate ? own : 'channel_data'), column)?.dataType;
      return value ? [{ field, value, dataType, channels: this.channelsOf(field) }] : [];
    });
    const [first] = stored;
    if (!first) return undefined;
    const numeric = stored.every(({ value }) => value.numeric);
    const cases = stored.map(({ field, value, channels }) => {
      const when =
        channels.length > 0 ? `e.channel_id IN (${channels.join(', ')})` : `e.site_id = ${numberIn(field, 'site_id')}`;
      return `WHEN ${when} THEN ${stored.length > 1 ? `CONVERT(${value.sql} USING utf8mb4)` : value.sql}`;
    });
    const everywhere = stored.length === 1 && [0, this.#metadata.channels?.length].includes(first.channels.length);
    const value = everywhere
      ? first.value
      : { sql: `CASE ${cases.join(' ')} END`, numeric: numeric && stored.length === 1 };
    const type = valueType(first.field.field_type, first.field.field_content_type, first.dataType);
    const options = OPTION_TYPES.includes(first.field.field_type ?? '');
    return {
      name,
      type,
      options,
      separator: MULTIPLE_CHOICE.includes(first.field.field_type ?? '') ? '|' : undefined,
      searchable: isSearchable(copies, 'field_search'),
      slot: addSlot(this.source, { type }, value),
    };
  }

  relationship(name: string, copies: Row[]): ValueField | undefined {
    const title = this.value('channel_titles', 'x', 'title');
    if (!title || !this.has('relationships', 'parent_id')) return undefined;
    const ids = copies.map((field) => numberIn(field, 'field_id'));
    const list = addList(this.source, {
      from: `${this.table('relationships')} r JOIN ${this.table('channel_titles')} x ON x.entry_id = r.child_id`,
      owner: 'r.parent_id',
      key: 'e.entry_id',
      where: [`r.field_id IN (${ids.join(', ')})`, ...this.topLevel('relationships', 'r')].join(' AND '),
    });
    const slot = addSlot(this.source, { type: 'text', list }, title);
    return { name, type: 'relationship', searchable: isSearchable(copies, 'field_search'), slot };
  }

  /** Grid keeps a table for each field and Matrix one for all. Copies of the field on other sites are united. */
  gridColumns(copies: Row[]): ValueField[] {
    const parts = copies.flatMap((field) => {
      const id = numberIn(field, 'field_id');
      const matrix = field.field_type === 'matrix';
      const table = matrix ? 'matrix_data' : `channel_grid_field_${id}`;
      const cells = (this.#metadata[matrix ? 'matrix_cols' : 'grid_columns'] ?? [])
        .filter((cell) => cell.field_id === field.field_id && (cell.content_type ?? 'channel') === 'channel')
        .filter(
          (cell) =>
            !OPAQUE_TYPES.includes(cell.col_type ?? '') && this.has(table, `col_id_${numberIn(cell, 'col_id')}`),
        )
        .sort((a, b) => numberIn(a, 'col_order') - numberIn(b, 'col_order'));
      const where = [
        ...(matrix && this.has(table, 'field_id') ? [`g.field_id = ${id}`] : []),
        ...this.topLevel(table, 'g'),
      ];
      return cells.length > 0 ? [{ table, cells, where: where.join(' AND ') }] : [];
    });
    const [first] = parts;
    if (!first) return [];
    const named = [
      ...byName(
        parts.flatMap(({ cells }) => cells),
        'col_name',
      ),
    ];
    const cellValue = (part: typeof first, versions: Row[]): SqlValue | undefined => {
      const cell = versions.find((version) => part.cells.includes(version));
      return cell && this.value(part.table, 'g', `col_id_${numberIn(cell, 'col_id')}`);
    };
    const selects = parts.map((part) => {
      const cells = named.map(
        ([, versions], at) => `CONVERT(${cellValue(part, versions)?.sql ?? 'NULL'} USING utf8mb4) AS c${at}`,
      );
      return `SELECT g.entry_id, ${cells.join(', ')} FROM ${this.table(part.table)} g WHERE ${part.where || 'TRUE'}`;
    });
    const order = this.has(first.table, 'row_order') ? 'g.row_order' : undefined;
    const united = parts.length > 1;
    const rows = united
      ? { from: `(${selects.join(' UNION ALL ')}) g` }
      : { from: `${this.table(first.table)} g`, where: first.where, order };
    const list = addList(this.source, { ...rows, owner: 'g.entry_id', key: 'e.entry_id' });
    return named.map(([name, versions], at) => {
      const [cell = {}] = versions;
      const dataType = findColumn(
        this.#columns,
        this.#prefix + first.table,
        `col_id_${numberIn(cell, 'col_id')}`,
      )?.dataType;
      const type = valueType(
        cell.col_type,
        dataType,
        /"field_content_type":\s*"(\w+)"/.exec(cell.col_settings ?? '')?.[1],
      );
      const value = (united ? undefined : cellValue(first, versions)) ?? { sql: `g.c${at}` };
      return {
        name,
        type,
        searchable: isSearchable(versions, 'col_search'),
        slot: addSlot(this.source, { type, list }, value),
      };
    });
  }

  addField(name: string, copies: Row[]): void {
    const { fields } = this.source.schema;
    const type = copies[0]?.field_type ?? '';
    if (['grid', 'file_grid', 'matrix'].includes(type)) {
      const columns = this.gridColumns(copies);
      if (columns.length > 0)
        fields.push({ name, type: 'grid', searchable: isSearchable(copies, 'field_search'), columns });
    } else if (type === 'relationship' || !OPAQUE_TYPES.includes(type)) {
      const field = type === 'relationship' ? this.relationship(name, copies) : this.plainField(name, copies);
      if (field) fields.push(field);
    }
  }
}

function isSearchable(copies: Row[], column: string): boolean {
  return copies.some((row) => row[column] === 'y');
}

/** Maps an installation of any version, telling its layouts apart by their tables and columns. */
export function engineSource(prefix: string, columns: Columns, metadata: EngineMetadata, timeZone: string): SqlSource {
  const builder = new EngineSourceBuilder(prefix, columns, metadata, timeZone);
  builder.addRoles();
  // Fields of the same name on several sites are one field.
  for (const [name, copies] of byName(metadata.channel_fields ?? [], 'field_name')) builder.addField(name, copies);
  return builder.source;
}
