import type { PrivilegeLevels, Scope } from './model';

export const GRANT_OPTION = 'GRANT OPTION';

/** MySQL's dynamic privileges are one word with underscores, where the older ones have spaces. */
export function isDynamic(privilege: string): boolean {
  return privilege.includes('_');
}

const ON_TABLES = [
  ...['SELECT', 'INSERT', 'UPDATE', 'DELETE', 'CREATE', 'ALTER', 'DROP', 'INDEX', 'REFERENCES', 'TRIGGER'],
  ...['CREATE VIEW', 'SHOW VIEW', 'DELETE HISTORY'],
];
const ON_DATABASES = [
  ...ON_TABLES,
  ...['EXECUTE', 'CREATE ROUTINE', 'ALTER ROUTINE', 'SHOW CREATE ROUTINE', 'EVENT', 'LOCK TABLES'],
  'CREATE TEMPORARY TABLES',
];

/** Sorts the names from SHOW PRIVILEGES by where they can be granted. */
export function privilegeLevels(listed: readonly string[]): PrivilegeLevels {
  const names = listed.map((name) => name.toUpperCase());
  const present = (wanted: string[]): string[] => wanted.filter((name) => names.includes(name));
  const administrative = names.filter((name) => ![...ON_DATABASES, GRANT_OPTION, 'USAGE', 'PROXY'].includes(name));
  return {
    server: [...present(ON_DATABASES), ...administrative.sort(), GRANT_OPTION],
    database: [...present(ON_DATABASES), GRANT_OPTION],
    table: [...present(ON_TABLES), GRANT_OPTION],
  };
}

export function privilegesAt({ database, table }: Scope, levels: PrivilegeLevels): string[] {
  return table ? levels.table : database ? levels.database : levels.server;
}
