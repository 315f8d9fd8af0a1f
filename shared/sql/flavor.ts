export type Vendor = 'mysql' | 'mariadb';

/** Which server we talk to. What it can do is in `capabilities.ts`. */
export interface Flavor {
  readonly vendor: Vendor;
  readonly version: readonly [major: number, minor: number, patch: number];
  /** The server's `lower_case_table_names`, where it is not 0. `table-names.ts` compares names by it. */
  readonly lowerCaseTableNames?: 1 | 2;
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

export const VENDOR_NAMES: Record<Vendor, string> = { mysql: 'MySQL', mariadb: 'MariaDB' };

export function describeFlavor(flavor: Flavor): string {
  return `${VENDOR_NAMES[flavor.vendor]} ${flavor.version.join('.')}`;
}

/** `MySQL 8.0`: the releases that behave alike. */
export function describeSeries({ vendor, version: [major, minor] }: Flavor): string {
  return `${VENDOR_NAMES[vendor]} ${major}.${minor}`;
}

/** Whether a server is of that series, or of that vendor where only the vendor is known. */
export function isLike(flavor: Flavor, other: Flavor | Vendor): boolean {
  return typeof other === 'string' ? flavor.vendor === other : describeSeries(flavor) === describeSeries(other);
}

function versionNumber(major: number, minor: number, patch: number): number {
  return major * 10_000 + minor * 100 + patch;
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
