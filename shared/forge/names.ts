/** Quotes a name as the frameworks do: not at all if it looks like an expression or a number, and part by part. */
export function escapeName(name: string): string {
  if (name === '' || name === '*' || /^\d+$|^['"]|\(/.test(name)) return name;
  return name.replace(/`?([^`.]+)`?/g, (whole, part: string) => (part === '*' ? whole : `\`${part}\``));
}

export interface Protection {
  prefix: string;
  /** The name is a table's, so it takes the prefix. */
  isTable?: boolean;
  /** Table aliases of the query, which take no prefix. */
  aliases?: ReadonlySet<string>;
}

/** Quotes a name of the query builder, which may be qualified and may have an alias. */
export function protectName(item: string, { prefix, isTable, aliases }: Protection): string {
  if (/[()']/.test(item)) return item;
  const words = item.trim().split(/\s+/);
  const aliasWords = words.length === 1 ? 0 : words.length > 2 && words.at(-2)?.toUpperCase() === 'AS' ? 2 : 1;
  const alias = words
    .splice(words.length - aliasWords)
    .map((word, at) => (at === aliasWords - 1 ? escapeName(word) : word));
  const parts = words.join(' ').split('.');
  const tableAt = parts.length - (isTable ? 1 : 2);
  const table = parts[tableAt]?.replaceAll('`', '');
  if (table !== undefined && !aliases?.has(table) && !table.startsWith(prefix)) parts[tableAt] = prefix + table;
  return [escapeName(parts.join('.')), ...alias].join(' ');
}
