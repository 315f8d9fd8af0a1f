import type { Flavor, Vendor } from './flavor';

/** The first version of each vendor that has it. `assumed` is the answer for a file that names no vendor. */
interface Support {
  readonly mysql?: readonly number[];
  readonly mariadb?: readonly number[];
  readonly assumed?: true;
}

const ALWAYS: readonly number[] = [];
const MYSQL: Support = { mysql: ALWAYS };
const MARIADB: Support = { mariadb: ALWAYS };

/** Everything in which vendors and versions differ. Other files ask by name, and never compare either. */
const CAPABILITIES = {
  // Tables
  ariaEngine: { ...MARIADB, assumed: true },
  expressionIndexes: { ...MYSQL, assumed: true },
  /** A unique key on a whole TEXT or BLOB, which the server keeps as a hash. */
  longUniqueKeys: { ...MARIADB, assumed: true },
  systemVersioning: { ...MARIADB, assumed: true },
  unenforcedChecks: MYSQL,
  ngramParser: MYSQL,
  /** Writers are kept out while a date column with neither NULL nor a default is added, even under LOCK=NONE. */
  locksToAddRequiredDates: { mysql: [8] },
  /** A CHECK written with a column stays with it, instead of becoming a constraint of the table. */
  inlineChecks: { ...MARIADB, assumed: true },
  /** A nameless check is `table_chk_1` and is renamed with its table. Elsewhere it is `CONSTRAINT_1`. */
  checksNamedAfterTable: { ...MYSQL, assumed: true },
  /** Check names are unique in the database, not only in their table. */
  databaseWideCheckNames: MYSQL,
  /** A column remembers that its collation was stated, and then reads back with its character set too. */
  remembersStatedCollations: MYSQL,
  /** `utf8mb4` alone means `utf8mb4_0900_ai_ci`. */
  unicode9ByDefault: { mysql: [8] },
  /** The default mode has NO_ZERO_DATE and NO_ZERO_IN_DATE. */
  refusesZeroDates: MYSQL,
  /** `int(11)` reads back with its width. */
  displayWidths: { ...MARIADB, assumed: true },
  /** TEXT, BLOB, JSON and shapes take a plain literal as their default. */
  literalDefaultsOnLargeTypes: MARIADB,
  /** A function call needs no parentheses around it to be a default. */
  bareExpressionDefaults: MARIADB,
  /** An INSERT may give a generated column a value. */
  ignoresGeneratedValues: MARIADB,
  notNullGeneratedColumns: { ...MYSQL, assumed: true },
  invisibleColumns: { mysql: [8, 0, 23], mariadb: [10, 3], assumed: true },
  invisibleColumnsNeedDefault: { ...MARIADB, assumed: true },
  /** A foreign key may not cascade into a checked or generated column, or refer to part of a key. */
  strictForeignKeys: MYSQL,
  /** A new table must fit the foreign keys that already refer to its name, even with their checks off. */
  checksChildrenOfNewTable: { mysql: [8] },
  /** A foreign key gets an index of its own where the only one on its columns is descending. */
  ascendingForeignKeyIndexes: MYSQL,
  /** `CREATE OR REPLACE` works for stored programs, and keeps their grants. */
  replacesPrograms: MARIADB,
  /** Altering a table stores the text of its views afresh, with any conversion that they need at that moment. */
  rewritesViews: { mysql: [8] },
  /** Renaming a table can damage the names of its `_ibfk_` keys. */
  fragileKeyRenames: MARIADB,
  /** RENAME TABLE works under LOCK TABLES, and the tables stay locked. */
  renamesLockedTables: { mysql: [8, 0, 13] },
  /** `uuid`, `inet4` and `inet6`. */
  addressTypes: { ...MARIADB, assumed: true },
  /** JSON is a type of its own, with `->` and `->>`. Otherwise it is LONGTEXT with a check. */
  nativeJson: MYSQL,
  sequences: { mariadb: [10, 3] },
  packages: { mariadb: [10, 3] },
  /** Table options that an engine defines, such as `PAGE_COMPRESSED`, in place of `COMPRESSION` and `ENCRYPTION`. */
  engineDefinedOptions: MARIADB,
  /** In a stored expression, text that names its character set loses its escapes. */
  garblesIntroducedText: MARIADB,
  regexpLike: { mysql: [8] },

  // Reading and printing definitions
  /** SHOW CREATE TABLE wraps newer clauses in version comments, and quotes few partition names. */
  versionCommentedClauses: MYSQL,
  /** `REF_SYSTEM_ID=n` in place of `SRID n`. */
  refSystemId: MARIADB,
  /** `DECLARE ... TYPE OF` in a block outside any routine. */
  anchoredTypes: { mariadb: [10, 3] },
  /** SHOW CREATE TABLE prints a binary default as its raw bytes. */
  rawBinaryDefaults: MARIADB,
  /** SHOW COLLATION lists `uca1400_ai_ci` once, without the character set that makes it a collation. */
  sharedCollationNames: { mariadb: [10, 10] },
  cachedStatistics: { mysql: [8] },
  /** Settings can require a primary key of each new table, or give it one. */
  primaryKeyRules: { mysql: [8] },

  // Queries
  /** Geographic text is read latitude first unless told otherwise, though it is stored longitude first. */
  axisOrder: { mysql: [8] },
  /** A column can refuse shapes of any SRID but its own, which is in `information_schema.COLUMNS`. */
  enforcedSrids: { mysql: [8] },
  /** A BIT expression that arrives as decimal digits has the BINARY flag. */
  flaggedBitExpressions: MARIADB,
  /** A JSON plan has costs for its steps. */
  planCosts: { mysql: ALWAYS, mariadb: [11] },
  /** `ANALYZE FORMAT=JSON`. Otherwise a measured plan comes as text. */
  analysisAsJson: MARIADB,
  /** REGEXP_REPLACE and Unicode classes, which older servers lack or garble. */
  unicodePatterns: { mysql: [8, 0, 17], mariadb: [10, 5] },
  /** In a stored program even the condition of an IF empties the list of warnings, not only a statement on tables. */
  conditionsClearDiagnostics: MYSQL,
  /** Error numbers from 1900 up are not those that the driver names. */
  ownErrorNumbers: MARIADB,

  // Accounts and administration
  /** Accounts are rows of `mysql.global_priv`. */
  globalPrivTable: { mariadb: [10, 4] },
  /** A role has no host, and is marked as a role. Otherwise it is a locked account. */
  hostlessRoles: MARIADB,
  /** A foreign key takes the REFERENCES privilege on its parent. */
  referencesPrivilege: MYSQL,
  /** NO_AUTO_CREATE_USER is no longer a mode. */
  neverCreatesUsersOnGrant: { mysql: [8, 0, 11] },
  /** Of the grants that match a database, the one that matches fewest names counts. Otherwise the longest prefix does. */
  narrowestPatternWins: { mariadb: [10, 4, 6] },
  /** An account's grants on databases and those of its active roles are searched as one list. */
  pooledRoleGrants: { mysql: [8] },
  publicRole: { mariadb: [10, 11] },
  /** `IDENTIFIED VIA plugin USING PASSWORD(...)`. */
  identifiedVia: MARIADB,
  /** SHOW CREATE USER can print a binary hash as hex. */
  hashesAsHex: { mysql: [8, 0, 17] },
  manyDefaultRoles: { mysql: [8] },
  /** Privileges such as BACKUP_ADMIN, each with a grant option of its own. */
  dynamicPrivileges: { mysql: [8] },
  /** `ALTER USER ... IDENTIFIED BY` leaves the account's plugin alone. */
  alterUserKeepsPlugin: MYSQL,
  /** `SHOW ALL SLAVES STATUS`. */
  namedReplicationConnections: MARIADB,
  /** `SHOW REPLICA STATUS`. */
  replicaKeyword: { mysql: [8, 0, 22] },
  /** `SHOW BINARY LOG STATUS`. */
  binaryLogStatus: { mysql: [8, 2] },
  slaveMonitorPrivilege: { mariadb: [10, 5, 9] },
  /** Row locks are in `performance_schema.data_lock_waits`. */
  dataLockWaits: { mysql: [8] },
  /** A separate program makes a new data folder. Otherwise the server does, with `--initialize`. */
  installProgram: MARIADB,
  /** A text parameter of a prepared statement is stored as the same literal would be. MySQL first casts it to a type that it infers. */
  untypedParameters: MARIADB,
  persistedVariables: { mysql: [8] },
  /** `information_schema.SYSTEM_VARIABLES`. */
  describedVariables: { mariadb: [10, 1] },
} satisfies Record<string, Support>;

export type Capability = keyof typeof CAPABILITIES;

function isAtLeast(version: readonly number[], first: readonly number[]): boolean {
  const differing = first.findIndex((part, at) => part !== version[at]);
  return differing < 0 || (version[differing] ?? 0) > (first[differing] ?? 0);
}

/** A vendor alone stands for its current release. */
export function has(server: Flavor | Vendor | undefined, capability: Capability): boolean {
  const support: Support = CAPABILITIES[capability];
  if (server === undefined) return support.assumed ?? false;
  if (typeof server === 'string') return support[server] !== undefined;
  const first = support[server.vendor];
  return first !== undefined && isAtLeast(server.version, first);
}
