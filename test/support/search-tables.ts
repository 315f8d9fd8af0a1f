import type { Entry, SearchSchema } from '@shared/search/schema';
import { assumedColumns } from '@shared/search/sources/assumed-tables';
import type { ScratchDatabase } from './mariadb';

/** Makes a table and fills it. */
async function table(db: ScratchDatabase, name: string, columns: string, rows: unknown[][] = [], options = '') {
  await db.run(`CREATE TABLE ${name} (${columns}) ${options}`);
  if (rows.length > 0) await db.run(`INSERT INTO ${name} VALUES ?`, [rows]);
}

const seconds = (date: string | null) => (date ? Date.parse(date) / 1000 : 0);
const datetime = (date: string | null) => date?.replace('T', ' ').replace('Z', '') ?? null;
const idIn = (names: string[], name: string) => names.indexOf(name) + 1;

function lookups({ entries, channels }: any) {
  const distinct = (values: string[]) => [...new Set(values)];
  return {
    tags: distinct(entries.flatMap((entry: any) => entry.tags)),
    sites: distinct(entries.map((entry: any) => entry.site)),
    channels: channels.map((channel: any) => channel.channel_name) as string[],
    /** One row for each item in a list of every entry. */
    pairs: (key: string, row: (item: any, at: number) => unknown[]) =>
      entries.flatMap((entry: any) => entry[key].map((item: any, at: number) => [entry.entry_id, ...row(item, at)])),
  };
}

/** The dataset as an application would keep it: with foreign keys, pivot tables and mixed character sets. */
export async function loadPlainTables(db: ScratchDatabase, dataset: any) {
  const { tags, channels, pairs } = lookups(dataset);
  const owner = 'entry_id INT, FOREIGN KEY (entry_id) REFERENCES entries (entry_id)';
  await table(
    db,
    'channels',
    'id INT PRIMARY KEY, channel_name VARCHAR(40), channel_title VARCHAR(40)',
    dataset.channels.map((c: any, at: number) => [at + 1, c.channel_name, c.channel_title]),
  );
  await table(db, 'member_groups', 'group_id INT PRIMARY KEY, title VARCHAR(40)', dataset.groups.map(Object.values));
  await table(
    db,
    'authors',
    'member_id INT PRIMARY KEY, username VARCHAR(40), screen_name VARCHAR(40), group_id INT, FOREIGN KEY (group_id) REFERENCES member_groups (group_id)',
    dataset.authors.map(Object.values),
  );
  await table(
    db,
    'categories',
    'id INT PRIMARY KEY, name VARCHAR(40), slug VARCHAR(40)',
    dataset.categories.map(Object.values),
  );
  await table(
    db,
    'tags',
    'id INT PRIMARY KEY, name VARCHAR(40)',
    tags.map((name, at) => [at + 1, name]),
  );
  await table(
    db,
    'entries',
    `entry_id INT PRIMARY KEY, title VARCHAR(100) COLLATE utf8mb4_bin, url_title VARCHAR(100), status ENUM('open', 'closed', 'In Review'),
     channel_id INT, FOREIGN KEY (channel_id) REFERENCES channels (id), site VARCHAR(20), author_id INT, FOREIGN KEY (author_id) REFERENCES authors (member_id), sticky BOOL,
     entry_date DATETIME, expiry_date TIMESTAMP NULL, summary TEXT CHARACTER SET latin1, body TEXT, price DECIMAL(10,2),
     tier VARCHAR(10), notes TEXT, event_date DATETIME`,
  );
  await db.run("SET time_zone = '+00:00'; INSERT INTO entries VALUES ?", [
    dataset.entries.map((e: any) => [
      ...[e.entry_id, e.title, e.url_title, e.status, idIn(channels, e.channel), e.site, e.author, e.sticky],
      ...[
        datetime(e.entry_date),
        datetime(e.expiry_date),
        e.summary,
        e.body,
        e.price,
        e.tier,
        e.notes,
        datetime(e.event_date),
      ],
    ]),
  ]);
  await table(
    db,
    'entry_categories',
    `${owner}, category_id INT, FOREIGN KEY (category_id) REFERENCES categories (id)`,
    pairs('categories', (id) => [id]),
  );
  // This pivot declares no foreign key to the tags, so the link is told by its name.
  await table(
    db,
    'entry_tags',
    `${owner}, tag_id INT`,
    pairs('tags', (name) => [idIn(tags, name)]),
  );
  await table(
    db,
    'entry_related',
    `${owner}, child_id INT, FOREIGN KEY (child_id) REFERENCES entries (entry_id)`,
    pairs('related', (id) => [id]),
  );
  await table(
    db,
    'entry_parts',
    `${owner}, name VARCHAR(40), cost DECIMAL(8,2), remark TEXT`,
    pairs('parts', Object.values),
  );
}

/**
 * The dataset as ExpressionEngine keeps it. `wide` is EE 2 and 3, with every field in channel_data and the grid in
 * Matrix or Grid. `split` is EE 4 and later, with a table for each field but one, which is left as a legacy field.
 */
export async function loadExpressionEngine(
  db: ScratchDatabase,
  dataset: any,
  layout: 'wide' | 'wide-matrix' | 'split',
  prefix = 'exp_',
) {
  const { tags, sites, channels, pairs } = lookups(dataset);
  const split = layout === 'split';
  const make = (name: string, columns: string, rows?: unknown[][]) =>
    table(db, prefix + name, columns, rows, `CHARSET ${split ? 'utf8mb4' : 'utf8'}`);
  const yn = (flag: boolean) => (flag ? 'y' : 'n');
  const fields = dataset.fields.map((field: any, at: number) => ({
    ...field,
    id: at + 1,
    legacy: !split || field.name === 'summary',
  }));
  const idOf = (name: string) => fields.find((field: any) => field.name === name).id;

  await make(
    'sites',
    'site_id INT, site_name VARCHAR(50)',
    sites.map((name, at) => [at + 1, name]),
  );
  await make(
    'channels',
    `channel_id INT PRIMARY KEY, channel_name VARCHAR(40), channel_title VARCHAR(100)${split ? '' : ', field_group INT'}`,
    dataset.channels.map((c: any, at: number) => [at + 1, c.channel_name, c.channel_title, ...(split ? [] : [1])]),
  );
  await make(
    'channel_titles',
    `entry_id INT UNSIGNED PRIMARY KEY, site_id INT, channel_id INT, author_id INT, title VARCHAR(200), url_title VARCHAR(200),
     status VARCHAR(50), sticky CHAR(1), entry_date INT, expiration_date INT`,
    dataset.entries.map((e: any) => [
      e.entry_id,
      idIn(sites, e.site),
      idIn(channels, e.channel),
      e.author,
      e.title,
      e.url_title,
      e.status,
      yn(e.sticky),
      seconds(e.entry_date),
      seconds(e.expiry_date),
    ]),
  );
  const gridType = layout === 'wide-matrix' ? 'matrix' : 'grid';
  const fieldType = ({ type }: any) => ({ text: 'textarea', number: 'text', grid: gridType })[type as string] ?? type;
  await make(
    'channel_fields',
    `field_id INT, site_id INT, field_name VARCHAR(32), field_type VARCHAR(50), field_content_type VARCHAR(20), field_search CHAR(1), ${split ? 'legacy_field_data CHAR(1)' : 'group_id INT'}`,
    fields.map((f: any) => [
      f.id,
      1,
      f.name,
      fieldType(f),
      f.type === 'number' ? 'decimal' : 'any',
      yn(f.searchable),
      split ? yn(f.legacy) : 1,
    ]),
  );
  const column = (f: any) => `field_id_${f.id} ${{ number: 'DECIMAL(10,2)', date: 'INT' }[f.type as string] ?? 'TEXT'}`;
  const stored = (f: any, e: any) =>
    f.type === 'date' ? seconds(e[f.name]) : Array.isArray(e[f.name]) ? null : e[f.name];
  const wide = fields.filter((f: any) => f.legacy);
  await make(
    'channel_data',
    `entry_id INT UNSIGNED PRIMARY KEY, ${wide.map(column).join(', ')}`,
    dataset.entries.map((e: any) => [e.entry_id, ...wide.map((f: any) => stored(f, e))]),
  );
  for (const f of fields.filter((field: any) => !field.legacy)) {
    const rows = dataset.entries.map((e: any) => [e.entry_id, stored(f, e)]).filter(([, value]: any) => value !== null);
    await make(`channel_data_field_${f.id}`, `entry_id INT UNSIGNED, ${column(f)}, KEY (entry_id)`, rows);
  }
  if (split) {
    await make(
      'channels_channel_fields',
      'channel_id INT, field_id INT',
      channels.map((_, at) => [at + 1, 1]),
    );
    await make(
      'channels_channel_field_groups',
      'channel_id INT, group_id INT',
      channels.map((_, at) => [at + 1, 1]),
    );
    await make(
      'channel_field_groups_fields',
      'field_id INT, group_id INT',
      fields.slice(1).map((f: any) => [f.id, 1]),
    );
    await make('roles', 'role_id INT, name VARCHAR(100)', dataset.groups.map(Object.values));
  } else {
    const perSite = sites.flatMap((_, at) => dataset.groups.map((g: any) => [g.group_id, at + 1, g.title]));
    await make('member_groups', 'group_id INT, site_id INT, group_title VARCHAR(100)', perSite);
  }
  await make(
    'members',
    `member_id INT PRIMARY KEY, username VARCHAR(50), screen_name VARCHAR(50), ${split ? 'role_id' : 'group_id'} INT`,
    dataset.authors.map(Object.values),
  );
  await make(
    'categories',
    'cat_id INT PRIMARY KEY, cat_name VARCHAR(100), cat_url_title VARCHAR(75)',
    dataset.categories.map(Object.values),
  );
  await make(
    'category_posts',
    'entry_id INT, cat_id INT',
    pairs('categories', (id) => [id]),
  );
  await make(
    'tag_tags',
    'tag_id INT PRIMARY KEY, tag_name VARCHAR(200)',
    tags.map((name, at) => [at + 1, name]),
  );
  await make(
    'tag_entries',
    'entry_id INT, tag_id INT, type VARCHAR(16)',
    pairs('tags', (name) => [idIn(tags, name), 'channel']),
  );
  // The last row is a relationship inside a grid, which belongs to no top-level field.
  await make('relationships', 'parent_id INT, child_id INT, field_id INT, grid_field_id INT', [
    ...pairs('related', (id) => [id, idOf('related'), 0]),
    [2, 7, idOf('related'), 99],
  ]);

  const parts = idOf('parts');
  const cells = fields[parts - 1].columns.map((c: any, at: number) => [
    at + 11,
    parts,
    c.name,
    'text',
    at,
    yn(c.searchable),
    JSON.stringify({ field_content_type: c.type === 'number' ? 'decimal' : 'all' }),
  ]);
  await make(
    gridType === 'matrix' ? 'matrix_cols' : 'grid_columns',
    'col_id INT, field_id INT, col_name VARCHAR(32), col_type VARCHAR(50), col_order INT, col_search CHAR(1), col_settings TEXT',
    cells,
  );
  await make(
    gridType === 'matrix' ? 'matrix_data' : `channel_grid_field_${parts}`,
    `entry_id INT, ${gridType === 'matrix' ? 'field_id' : 'row_id'} INT, row_order INT, col_id_11 TEXT, col_id_12 DECIMAL(10,2), col_id_13 TEXT`,
    pairs('parts', (part, at) => [parts, at, ...Object.values(part)]),
  );
}

/** Entries in the tables that a file's SQL exports assume. */
export async function loadAssumedTables(
  db: ScratchDatabase,
  schema: SearchSchema,
  entries: Entry[],
  collation = 'utf8mb4_general_ci',
) {
  const places = assumedColumns(schema, 'entries').map((place, slot) => ({ ...place, slot }));
  for (const name of new Set(places.map((place) => place.table))) {
    const own = places.filter((place) => place.table === name);
    const columns = own.map(
      ({ column, slot }) => `\`${column}\` ${slot === 0 || schema.slots[slot]!.type === 'date' ? 'BIGINT' : 'TEXT'}`,
    );
    const rows =
      name === 'entries'
        ? entries.map((entry) => own.map(({ slot }) => entry[slot]))
        : entries.flatMap((entry) =>
            (entry[own[0]!.slot] as string[]).map((_, at) => [entry[0], ...own.map(({ slot }) => entry[slot]![at])]),
          );
    await table(
      db,
      name,
      [...(name === 'entries' ? [] : ['entry_id BIGINT']), ...columns].join(', '),
      rows,
      `COLLATE ${collation}`,
    );
  }
}
