/** Which server we talk to. Every question about a vendor or a version is answered in this file. */
export interface Flavor {
  readonly vendor: 'mysql' | 'mariadb';
  readonly version: readonly [major: number, minor: number, patch: number];
}

/** Stand-ins for work on files, where no server can be asked. */
export const MYSQL_8: Flavor = { vendor: 'mysql', version: [8, 4, 0] };
export const MARIADB_10: Flavor = { vendor: 'mariadb', version: [10, 11, 0] };

/** Reads `VERSION()` or a handshake, where MariaDB 10 puts `5.5.5-` first for old clients. */
export function parseFlavor(versionText: string): Flavor {
  const vendor = /mariadb/i.test(versionText) ? 'mariadb' : 'mysql';
  const own = vendor === 'mariadb' ? versionText.replace(/^5\.5\.5-(?=\d)/, '') : versionText;
  const [, major = 0, minor = 0, patch = 0] = /(\d+)\.(\d+)(?:\.(\d+))?/.exec(own) ?? [];
  return { vendor, version: [Number(major), Number(minor), Number(patch)] };
}

export function describeFlavor(flavor: Flavor): string {
  return `${flavor.vendor === 'mariadb' ? 'MariaDB' : 'MySQL'} ${flavor.version.join('.')}`;
}

function versionNumber(major: number, minor: number, patch: number): number {
  return major * 10_000 + minor * 100 + patch;
}

/** MariaDB, of at least this version if one is given. */
export function isMariaDb(flavor: Flavor, major = 0, minor = 0, patch = 0): boolean {
  return flavor.vendor === 'mariadb' && versionNumber(...flavor.version) >= versionNumber(major, minor, patch);
}

/** MySQL, of at least this version if one is given. */
export function isMySql(flavor: Flavor, major = 0, minor = 0, patch = 0): boolean {
  return flavor.vendor === 'mysql' && versionNumber(...flavor.version) >= versionNumber(major, minor, patch);
}

/** Whether the server runs the inside of a comment that opens with `opener`, such as `/*!50003` or `/*M!`. */
export function runsVersionComment(flavor: Flavor, opener: string): boolean {
  const forMariaDb = opener[2] === 'M';
  const wanted = Number(opener.slice(forMariaDb ? 4 : 3));
  if (wanted > versionNumber(...flavor.version)) return false;
  if (flavor.vendor === 'mysql') return !forMariaDb;
  // MariaDB skips what was written for MySQL 5.7 and later.
  return forMariaDb || wanted < 50_700 || wanted > 99_999;
}

/** What to put before a statement for its plan. With `analyse` the server also runs it; MySQL then answers in text. */
export function explainPrefix(flavor: Flavor, analyse: boolean): string {
  if (!analyse) return 'EXPLAIN FORMAT=JSON';
  return flavor.vendor === 'mariadb' ? 'ANALYZE FORMAT=JSON' : 'EXPLAIN ANALYZE FORMAT=TREE';
}

/** MySQL 8 reads geographic text latitude first unless told otherwise, though it stores longitude first. */
export function hasAxisOrder(flavor: Flavor): boolean {
  return isMySql(flavor, 8);
}

/** Before MariaDB 11 a JSON plan has no costs, and only the whole query's can be had. */
export function plansHaveCosts(flavor: Flavor): boolean {
  return isMySql(flavor) || isMariaDb(flavor, 11);
}
