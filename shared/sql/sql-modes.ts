import type { Vendor } from './flavor';
import { quoteString } from './quote';

/** The parts of a mode that change what a body's text means. */
export const READING_MODES = /ANSI|PIPES_AS_CONCAT|NO_BACKSLASH_ESCAPES|ORACLE|HIGH_NOT_PRECEDENCE/;

const OTHER_DATABASE = 'PIPES_AS_CONCAT,ANSI_QUOTES,NO_KEY_OPTIONS,NO_TABLE_OPTIONS,NO_FIELD_OPTIONS';

/** What the server adds to a mode that stands for several. */
const COMBINATIONS = new Map(
  Object.entries({
    TRADITIONAL:
      'STRICT_TRANS_TABLES,STRICT_ALL_TABLES,NO_ZERO_IN_DATE,NO_ZERO_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION',
    ANSI: 'REAL_AS_FLOAT,PIPES_AS_CONCAT,ANSI_QUOTES',
    ORACLE: `${OTHER_DATABASE},SIMULTANEOUS_ASSIGNMENT`,
    DB2: OTHER_DATABASE,
    MAXDB: OTHER_DATABASE,
    MSSQL: OTHER_DATABASE,
    POSTGRESQL: OTHER_DATABASE,
    MYSQL323: 'HIGH_NOT_PRECEDENCE',
    MYSQL40: 'HIGH_NOT_PRECEDENCE',
  }),
);

/** Drivers turn the first on unasked, MySQL 8 dropped the second, and neither changes what a program does. */
const IDLE = new Set(['IGNORE_SPACE', 'NO_AUTO_CREATE_USER']);

const ONLY_ON: Record<Vendor, RegExp> = {
  mysql: /^TIME_TRUNCATE_FRACTIONAL$/,
  mariadb:
    /^(NO_AUTO_CREATE_USER|NO_(KEY|TABLE|FIELD)_OPTIONS|ORACLE|DB2|MAXDB|MSSQL|POSTGRESQL|MYSQL323|MYSQL40|IGNORE_BAD_TABLE_OPTIONS|EMPTY_STRING_IS_NULL|SIMULTANEOUS_ASSIGNMENT|TIME_ROUND_FRACTIONAL)$/,
};
const VERSION_MARKS: Record<Vendor, string> = { mysql: '/*!80000', mariadb: '/*M!100000' };
const VENDORS = ['mysql', 'mariadb'] as const;

function partsOf(sqlMode: string): string[] {
  return sqlMode.toUpperCase().match(/[^,\s]+/g) ?? [];
}

function isShared(part: string): boolean {
  return !VENDORS.some((vendor) => ONLY_ON[vendor].test(part));
}

/** The parts of a mode that this vendor refuses. */
export function foreignModes(sqlMode: string, vendor: Vendor): string[] {
  return partsOf(sqlMode).filter((part) => !isShared(part) && !ONLY_ON[vendor].test(part));
}

/** The mode without the parts that would make the server misread our SQL. */
export function withPlainReading(sqlMode: string): string {
  return sqlMode
    .split(',')
    .filter((part) => !READING_MODES.test(part))
    .join();
}

/** Whether a program behaves alike under both. A part that one of `vendors` lacks cannot be asked of it. */
export function sameSqlMode(a: string, b: string, vendors: readonly (Vendor | undefined)[] = []): boolean {
  if (a === b) return true;
  const exists = (part: string): boolean =>
    isShared(part) || vendors.every((vendor) => !vendor || ONLY_ON[vendor].test(part));
  // Only MySQL's ANSI includes this one.
  const isUnsure = (part: string): boolean =>
    part === 'ONLY_FULL_GROUP_BY' && [a, b].every((mode) => partsOf(mode).includes('ANSI'));
  const meaning = (sqlMode: string): string => {
    const parts = partsOf(sqlMode).flatMap((part) => [part, ...partsOf(COMBINATIONS.get(part) ?? '')]);
    const counted = parts.filter(
      (part) => part !== 'TRADITIONAL' && !IDLE.has(part) && exists(part) && !isUnsure(part),
    );
    return [...new Set(counted)].sort().join();
  };
  return meaning(a) === meaning(b);
}

/** The mode as a value that either vendor accepts: each reads its own parts from a version comment. */
export function quoteSqlMode(sqlMode: string): string {
  const parts = partsOf(sqlMode);
  const own = VENDORS.flatMap((vendor) => {
    const only = parts.filter((part) => ONLY_ON[vendor].test(part));
    return only.length === 0 ? [] : `${VERSION_MARKS[vendor]} ',${only.join()}' */`;
  });
  return [quoteString(parts.filter(isShared).join()), ...own].join(' ');
}
