import { z } from 'zod';
import { isTimeZone } from '../dates';

const Name = z.string().min(1).max(256);

export const TimeZone = z.string().refine(isTimeZone, 'Not a time zone. Write UTC or a name such as Europe/London.');

/** A column of the table itself, or of one reached by joins: through a foreign key, or on through a pivot table. */
export const Path = z.strictObject({
  joins: z.array(z.strictObject({ from: Name, table: Name, to: Name })).max(3),
  column: Name,
});
export type Path = z.infer<typeof Path>;

const MappedColumn = z.strictObject({
  column: Name,
  type: z.enum(['text', 'number', 'date']),
  searchable: z.boolean(),
});
export type MappedColumn = z.infer<typeof MappedColumn>;

const Relationship = z.strictObject({
  name: Name,
  path: Path,
  /** A column that follows the path's own in a linked row's title, as a last name follows a first. */
  followedBy: Name.optional(),
  /** Keywords are looked for in the titles, which can then be weighted. */
  inKeywords: z.boolean().optional(),
});
export type Relationship = z.infer<typeof Relationship>;

export const MappedRole = z.enum([
  'url_title',
  'status',
  'channel',
  'site',
  'author',
  'group',
  'categories',
  'tags',
  'entry_date',
  'expiry_date',
  'sticky',
]);
export type MappedRole = z.infer<typeof MappedRole>;

/** How a table or view is searched. */
export const TableMapping = z.strictObject({
  table: Name,
  /** Together these tell the rows apart. */
  id: z.array(Name).min(1),
  title: Name,
  timeZone: TimeZone,
  fields: z.array(MappedColumn),
  roles: z.partialRecord(MappedRole, Path),
  relationships: z.array(Relationship),
  grids: z.array(z.strictObject({ name: Name, join: Path.shape.joins.element, columns: z.array(MappedColumn).min(1) })),
});
export type TableMapping = z.infer<typeof TableMapping>;

/** Column names that suggest a role, the likeliest first. */
const LIKELY_NAMES = {
  id: ['entry_id', 'id'],
  title: ['title', 'name', 'headline', 'subject', 'label', 'username'],
  url_title: ['url_title', 'slug'],
  status: ['status'],
  channel: ['channel', 'channel_name'],
  site: ['site', 'site_name'],
  author: ['author', 'author_name'],
  group: ['group', 'group_title', 'member_group'],
  categories: ['categories', 'category'],
  tags: ['tags'],
  entry_date: ['entry_date', 'published_at', 'publish_date', 'posted_at', 'date', 'created_at', 'created'],
  expiry_date: ['expiry_date', 'expiration_date', 'expires_at'],
  sticky: ['sticky', 'is_sticky', 'pinned', 'is_pinned'],
  username: ['username', 'user_name', 'login'],
  first_name: ['first_name', 'firstname', 'given_name', 'forename', 'fname'],
  last_name: ['last_name', 'lastname', 'family_name', 'surname', 'lname'],
  screen_name: ['screen_name', 'display_name', 'full_name', 'name'],
  channel_title: ['channel_title', 'title', 'label'],
  member_id: ['member_id', 'id'],
  group_id: ['group_id', 'role_id', 'id'],
  category_id: ['category_id', 'cat_id', 'id'],
  category_url_title: ['category_url_title', 'cat_url_title', 'url_title', 'slug'],
};

export function likelyColumn<Column extends { name: string }>(
  columns: Column[],
  role: keyof typeof LIKELY_NAMES,
): Column | undefined {
  const spelt = ({ name }: Column): string =>
    name
      .trim()
      .toLowerCase()
      .replace(/[\s-]+/g, '_');
  return LIKELY_NAMES[role].flatMap((name) => columns.filter((column) => spelt(column) === name))[0];
}

export function describePath({ joins, column }: Path, followedBy?: string): string {
  const [first] = joins;
  const last = joins.at(-1);
  if (!first || !last) return column;
  return `${last.table}.${column}${followedBy ? ` and ${followedBy}` : ''} via ${first === last ? first.from : first.table}`;
}
