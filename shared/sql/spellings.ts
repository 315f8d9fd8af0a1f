import type { Vendor } from './flavor';

/** What the vendors both have and write differently. */
const SPELLINGS = {
  mysql: {
    /** MySQL has no word for the database's character set, so it gets its own default, which holds any text. */
    databaseCharset: 'utf8mb4',
    dropCheck: 'DROP CHECK',
    hiddenIndex: '/*!80000 INVISIBLE */',
    shownIndex: '/*!80000 VISIBLE */',
    defaultRoleOf: 'TO',
    statementTimeLimit: 'max_execution_time',
    wholeMatch: '$0',
  },
  mariadb: {
    databaseCharset: 'DEFAULT',
    dropCheck: 'DROP CONSTRAINT',
    hiddenIndex: 'IGNORED',
    shownIndex: 'NOT IGNORED',
    defaultRoleOf: 'FOR',
    statementTimeLimit: 'max_statement_time',
    wholeMatch: '\\0',
  },
} as const;

/** The words of a schema's script that both vendors accept, for when neither is known. */
const PORTABLE = {
  databaseCharset: '/*M!100000 DEFAULT */ /*!80000 utf8mb4 */',
  dropCheck: 'DROP CONSTRAINT',
  hiddenIndex: '/*!80000 INVISIBLE */ /*M!100600 IGNORED */',
  shownIndex: '/*!80000 VISIBLE */ /*M!100600 NOT IGNORED */',
} as const;

export function spelling(vendor: Vendor | undefined, word: keyof typeof PORTABLE): string;
export function spelling(vendor: Vendor, word: keyof typeof SPELLINGS.mysql): string;
export function spelling(vendor: Vendor | undefined, word: keyof typeof SPELLINGS.mysql): string {
  return vendor ? SPELLINGS[vendor][word] : PORTABLE[word as keyof typeof PORTABLE];
}
