/**
 * How a server compares the names of tables, views and databases. A `Flavor` and a `Schema` are both one.
 * With 1 (Windows) it stores them in lower case. With 2 (macOS) it keeps their case, and ignores it.
 */
export interface NameRule {
  readonly lowerCaseTableNames?: 1 | 2;
}

export function nameRuleOf(setting: number | undefined): NameRule {
  return setting === 1 || setting === 2 ? { lowerCaseTableNames: setting } : {};
}

/** Letter by letter, as the server does: JavaScript has rules of its own for a final sigma and a dotted I. */
function lowered(name: string): string {
  return name.replaceAll('Σ', 'σ').replaceAll('İ', 'i').toLowerCase();
}

/** Equal for two names that mean the same table or database. */
export function tableNameKey(rule: NameRule, name: string): string {
  return rule.lowerCaseTableNames ? lowered(name) : name;
}

export function sameTableName(rule: NameRule, a: string, b: string): boolean {
  return a === b || tableNameKey(rule, a) === tableNameKey(rule, b);
}

/** The name that the server lists for a table or database that was created as `name`. */
export function storedTableName(rule: NameRule, name: string): string {
  return rule.lowerCaseTableNames === 1 ? lowered(name) : name;
}

export function findTable<Item extends { readonly name: string }>(
  rule: NameRule,
  items: readonly Item[],
  name: string,
): Item | undefined {
  return items.find((item) => item.name === name) ?? items.find((item) => sameTableName(rule, item.name, name));
}
