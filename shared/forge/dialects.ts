export type Framework = 'ci3' | 'ci4' | 'ee';

/** Every way in which the three Forges differ. The rest of this folder asks here and never names a framework. */
export interface Dialect {
  /** The words for the framework in messages. */
  name: string;

  // Columns
  /** Attributes that have no effect. */
  ignoredAttributes: readonly string[];
  /** Without `null`, a column of a new table is NOT NULL. */
  notNullOnCreate: boolean;
  /** `'null' => ''` says nothing, rather than NOT NULL. */
  blankNullIsSilent: boolean;
  /** Attributes are printed as given, with no escaping and no sanity checks; an array becomes the word "Array". */
  pastesAttributes: boolean;
  /** UNSIGNED needs a bare numeric type name: `INT(6)` loses it. */
  unsignedNeedsNumericType: boolean;
  /** Which constraints have their strings quoted: those of ENUM and SET, or those given as an array. */
  quotedConstraints: 'enum' | 'array';
  /** A field given as SQL is kept under its first word, so it can carry keys and be replaced. */
  rawFieldsByFirstWord: boolean;

  // Keys
  /** A second primary key call adds to the first, rather than replace it. */
  primaryKeyAccumulates: boolean;
  /** Key columns that were not declared are left out, rather than sent to the server. */
  dropsUndeclaredKeyColumns: boolean;
  /** A key that is left with no columns vanishes, rather than break the SQL. */
  dropsEmptyKeys: boolean;
  /** `CONSTRAINT pk_table PRIMARY KEY(...)`, or `PRIMARY KEY a_b (...)`. */
  primaryKeyAsConstraint: boolean;

  // Tables
  tableAttributes: 'pasted' | 'escaped' | 'ignored';
  /** The connection rewrites every CREATE TABLE to the configured character set, and adds InnoDB. */
  forcesTableOptions: boolean;
  ifNotExists: 'in-sql' | 'looked-up';
  /** How a table is dropped. `unchecked` turns foreign key checks off, then on, and does not double the prefix. */
  dropTable: 'plain' | 'unchecked' | 'always-if-exists';
  renameEndsWithSemicolon: boolean;
  /** Each column of a call gets an ALTER of its own, and every change is a CHANGE. */
  alterPerColumn: boolean;
  dropColumns: 'one' | 'array' | 'array-or-commas';
  dropColumnKeyword: string;
  /** CREATE DATABASE quotes the name and states the character set. */
  fullCreateDatabase: boolean;

  // The connection
  /** A name is cut at its first space, and the rest is taken for an alias. */
  splitsNamesAtSpace: boolean;
  /** The list of a table's columns is read once, and goes stale. */
  cachesFieldNames: boolean;
  /** A refused statement is an exception that PHP can catch, rather than the end of the request. */
  throwsOnFailure: boolean;
}

const CI3: Dialect = {
  name: 'CodeIgniter 3',
  ignoredAttributes: [],
  notNullOnCreate: true,
  blankNullIsSilent: false,
  pastesAttributes: false,
  unsignedNeedsNumericType: true,
  quotedConstraints: 'enum',
  rawFieldsByFirstWord: false,
  primaryKeyAccumulates: true,
  dropsUndeclaredKeyColumns: true,
  dropsEmptyKeys: true,
  primaryKeyAsConstraint: true,
  tableAttributes: 'pasted',
  forcesTableOptions: false,
  ifNotExists: 'in-sql',
  dropTable: 'plain',
  renameEndsWithSemicolon: true,
  alterPerColumn: false,
  dropColumns: 'one',
  dropColumnKeyword: 'DROP COLUMN',
  fullCreateDatabase: true,
  splitsNamesAtSpace: false,
  cachesFieldNames: false,
  throwsOnFailure: false,
};

const CI4: Dialect = {
  ...CI3,
  name: 'CodeIgniter 4',
  blankNullIsSilent: true,
  unsignedNeedsNumericType: false,
  quotedConstraints: 'array',
  rawFieldsByFirstWord: true,
  primaryKeyAccumulates: false,
  dropsEmptyKeys: false,
  tableAttributes: 'escaped',
  ifNotExists: 'looked-up',
  dropTable: 'unchecked',
  renameEndsWithSemicolon: false,
  dropColumns: 'array-or-commas',
  cachesFieldNames: true,
  throwsOnFailure: true,
};

const EE: Dialect = {
  ...CI3,
  name: 'ExpressionEngine',
  ignoredAttributes: ['UNIQUE', 'COMMENT', 'AFTER', 'FIRST'],
  notNullOnCreate: false,
  pastesAttributes: true,
  unsignedNeedsNumericType: false,
  dropsUndeclaredKeyColumns: false,
  primaryKeyAsConstraint: false,
  tableAttributes: 'ignored',
  forcesTableOptions: true,
  dropTable: 'always-if-exists',
  renameEndsWithSemicolon: false,
  alterPerColumn: true,
  dropColumns: 'array',
  dropColumnKeyword: 'DROP',
  fullCreateDatabase: false,
  splitsNamesAtSpace: true,
  throwsOnFailure: true,
};

export const DIALECTS: Record<Framework, Dialect> = { ci3: CI3, ci4: CI4, ee: EE };
