import { has } from '../../sql/capabilities';
import { tokenize } from '../../sql/lexer';
import { parseSqlMode, quoteId } from '../../sql/quote';
import { spelling } from '../../sql/spellings';
import { quoteSqlMode } from '../../sql/sql-modes';
import { changedOptions, changedOtherOptions, type OptionAspect, sameExpression, samePartitioning } from '../compare';
import type {
  AlterTable,
  Change,
  Column,
  Position,
  SchemaObject,
  Sequence,
  Table,
  TableEdit,
  TableOptions,
} from '../model';
import {
  printCheck,
  printColumn,
  printDatabaseDefaults,
  printForeignKey,
  printIndex,
  printIndexVisibility,
  printObject,
  printObjectName,
  printOtherOption,
  printPartitioning,
  printPartitions,
  printPeriod,
  printPeriodName,
  printTable,
  printTableName,
  printText,
  type SqlOptions,
  words,
} from '../print';
import { dataStepSql } from './data-steps';
import { settingsAround } from './keep-values';
import { allowingZeroDates, needsZeroDates, RESTORE_MODE } from './zero-dates';

/** MySQL shows a collation on a column that merely follows its table. Stated again, it would be the column's own. */
function inheriting(column: Column, table: Table, { vendor }: SqlOptions): Column {
  const follows = !column.charset && column.collation && column.collation === table.options.collation;
  return follows && has(vendor, 'remembersStatedCollations') ? { ...column, collation: undefined } : column;
}

/**
 * A column's definition for MODIFY. MariaDB drops a check that is not stated again, and MySQL adds a second one that
 * is. So where the server is not known, only MariaDB gets to read it.
 */
export function printRestatedColumn(before: Column, after: Column, options: SqlOptions): string {
  const { check, ...unchecked } = after;
  if (!check || !sameExpression(before.check, check)) return printColumn(after, options);
  if (!has(options.vendor, 'inlineChecks')) return printColumn(unchecked, options);
  if (options.vendor || check.includes('*/')) return printColumn(after, options);
  return `${printColumn(unchecked, options)} /*M! CHECK (${check}) */`;
}

function printPosition(position: Position | undefined): string | undefined {
  return position && (position === 'first' ? 'FIRST' : `AFTER ${quoteId(position.after)}`);
}

function optionsSql(before: TableOptions, after: TableOptions, options: SqlOptions): string {
  const { charset, collation } = after;
  const clauses: Record<OptionAspect, string> = {
    engine: `ENGINE=${after.engine || 'InnoDB'}`,
    collation:
      words(charset && `DEFAULT CHARSET=${charset}`, collation && `COLLATE=${collation}`) ||
      `DEFAULT CHARSET=${spelling(options.vendor, 'databaseCharset')}`,
    'row format': `ROW_FORMAT=${after.rowFormat || 'DEFAULT'}`,
    comment: `COMMENT=${printText(after.comment ?? '', options)}`,
    'system versioning': `${after.systemVersioned ? 'ADD' : 'DROP'} SYSTEM VERSIONING`,
    'storage options': changedOtherOptions(before, after).map(printOtherOption).join(', '),
  };
  return changedOptions(before, after)
    .map((aspect) => clauses[aspect])
    .join(', ');
}

/** One clause of ALTER TABLE. `table` is as the statement leaves it. */
function editSql(edit: TableEdit, table: Table, options: SqlOptions): string {
  switch (edit.kind) {
    case 'add-column':
      return words(
        'ADD COLUMN',
        printColumn(inheriting(edit.column, table, options), options),
        printPosition(edit.position),
      );
    case 'drop-column':
      return `DROP COLUMN ${quoteId(edit.column.name)}`;
    case 'modify-column': {
      const verb =
        edit.before.name === edit.after.name ? 'MODIFY COLUMN' : `CHANGE COLUMN ${quoteId(edit.before.name)}`;
      const restated = printRestatedColumn(edit.before, inheriting(edit.after, table, options), options);
      return words(verb, restated, printPosition(edit.position));
    }
    case 'add-index':
      return `ADD ${printIndex(edit.index, options, table.periods).trimEnd()}`;
    case 'drop-index':
      return edit.index.kind === 'primary' ? 'DROP PRIMARY KEY' : `DROP KEY ${quoteId(edit.index.name)}`;
    case 'set-index-visibility':
      return `ALTER INDEX ${quoteId(edit.index.name)} ${printIndexVisibility(edit.index, options)}`;
    case 'rename-index':
      return `RENAME KEY ${quoteId(edit.before.name)} TO ${quoteId(edit.after.name)}`;
    case 'add-foreign-key':
      return `ADD ${printForeignKey(edit.foreignKey, options)}`;
    case 'drop-foreign-key':
      return `DROP FOREIGN KEY ${quoteId(edit.foreignKey.name)}`;
    case 'add-check':
      return `ADD ${printCheck(edit.check)}`;
    case 'drop-check':
      return `${spelling(options.vendor, 'dropCheck')} ${quoteId(edit.check.name)}`;
    case 'add-period':
      return `ADD ${printPeriod(edit.period)}`;
    case 'drop-period':
      return `DROP ${printPeriodName(edit.period)}`;
    case 'set-options':
      return optionsSql(edit.before, edit.after, options);
    case 'set-partitioning':
      // Partitioning afresh keeps every row or fails, where DROP PARTITION would delete them.
      return edit.after ? printPartitioning(edit.after, options) : 'REMOVE PARTITIONING';
  }
}

/** Partitions that only go on the end need no copy of the table. */
function appendedPartitionsSql({ edits }: AlterTable, options: SqlOptions): string | undefined {
  const [edit] = edits;
  if (edits.length > 1 || edit?.kind !== 'set-partitioning' || !edit.before || !edit.after) return undefined;
  const { length } = edit.before.partitions;
  const added = edit.after.partitions.slice(length);
  const start = { ...edit.after, partitions: edit.after.partitions.slice(0, length) };
  const appends = added.length > 0 && /^(RANGE|LIST)/.test(start.method) && samePartitioning(edit.before, start);
  const hasCatchAll = start.partitions.some(({ bound }) => bound === 'DEFAULT');
  return appends && !hasCatchAll ? `ADD PARTITION ${printPartitions(added, options)}` : undefined;
}

/** What follows `ALTER TABLE name`. `leading` are clauses to put first, such as `ALGORITHM=INSTANT`. */
export function alterClauses(change: AlterTable, options: SqlOptions = {}, leading: readonly string[] = []): string {
  const appended = appendedPartitionsSql(change, options);
  if (appended) return [...leading, appended].join(', ');
  const print = (edit: TableEdit): string => editSql(edit, change.after, options);
  const clauses = [...leading, ...change.edits.filter(({ kind }) => kind !== 'set-partitioning').map(print)];
  const partitioning = change.edits.filter(({ kind }) => kind === 'set-partitioning').map(print);
  return [clauses.join(',\n  '), ...partitioning].filter(Boolean).join('\n  ');
}

/** A program keeps the mode of the session that creates it, and a framework's session is often not strict. */
function createObjectSql(object: SchemaObject, options: SqlOptions, orReplace = false): string[] {
  const { sqlMode } = object;
  const written = printObject(object, sqlMode === undefined ? options : { ...options, ...parseSqlMode(sqlMode) });
  const create = orReplace ? written.replace('CREATE', 'CREATE OR REPLACE') : written;
  if (sqlMode === undefined) return [create];
  return [`SET @previous_sql_mode = @@sql_mode, sql_mode = ${quoteSqlMode(sqlMode)}`, create, RESTORE_MODE];
}

/** Replacing a sequence would start it again. Its engine and comment are those of the table that holds it. */
function alterSequenceSql(before: Sequence, after: Sequence, options: SqlOptions): string[] {
  const storage = optionsSql(before, after, options);
  return [
    ...(before.body === after.body ? [] : [`ALTER SEQUENCE ${quoteId(after.name)} ${after.body}`]),
    ...(storage ? [`ALTER TABLE ${quoteId(after.name)} ${storage}`] : []),
  ];
}

function dropObjectSql(object: SchemaObject, options: SqlOptions = {}): string {
  return `DROP ${object.kind.toUpperCase()} ${printObjectName(object, options)}`;
}

/** The statements of one change, without delimiters. */
export function changeSql(change: Change, options: SqlOptions = {}): string[] {
  switch (change.kind) {
    case 'alter-database':
      return [printDatabaseDefaults(change.after)];
    case 'create-table': {
      const columns = change.table.columns.map((column) => inheriting(column, change.table, options));
      return [printTable({ ...change.table, columns }, options)];
    }
    case 'drop-table':
      return [`DROP TABLE ${printTableName(change.table.name, options)}`];
    case 'rename-table':
      return [`RENAME TABLE ${printTableName(change.from, options)} TO ${printTableName(change.to, options)}`];
    case 'alter-table': {
      const clauses = alterClauses(change, options);
      const { enter, leave } = settingsAround(change);
      return [
        ...enter,
        `ALTER TABLE ${printTableName(change.after.name, options)}${change.edits.length > 1 ? '\n  ' : ' '}${clauses}`,
        ...leave,
      ];
    }
    case 'change-rows':
      return dataStepSql(change, options);
    case 'create-object':
      return createObjectSql(change.object, options);
    case 'drop-object':
      return [dropObjectSql(change.object, options)];
    case 'replace-object':
      if (change.before.kind === 'sequence' && change.after.kind === 'sequence')
        return alterSequenceSql(change.before, change.after, options);
      if (change.after.kind === 'view' || has(options.vendor, 'replacesPrograms'))
        return createObjectSql(change.after, options, true);
      return [dropObjectSql(change.before, options), ...createObjectSql(change.after, options)];
  }
}

export function changesToSql(changes: readonly Change[], options: SqlOptions = {}): string[] {
  return changes.flatMap((change) => changeSql(change, options));
}

function terminated(statement: string): string {
  if (!statement.includes(';') && !/--|#/.test(statement)) return `${statement};`;
  const tokens = tokenize(statement, { comments: true });
  const end = tokens.at(-1)?.kind === 'comment' ? '\n' : '';
  if (!tokens.some(({ text }) => text === ';')) return `${statement}${end};`;
  let delimiter = '//';
  while (statement.includes(delimiter)) delimiter += '/';
  return `DELIMITER ${delimiter}\n${statement}${end || ' '}${delimiter}\nDELIMITER ;`;
}

/** Statements as a script that the command-line clients can run. */
export function sqlScript(statements: readonly string[]): string {
  return statements.map((statement) => `${terminated(statement)}\n`).join('\n');
}

/** A script to save or pipe. The clients take their character set from the locale, which under cron is Latin-1. */
export function standaloneScript(changes: readonly Change[], options: SqlOptions = {}): string {
  const statements = allowingZeroDates(
    changes,
    (change) => needsZeroDates(change, changes, options.vendor),
    (change) => changeSql(change, options),
    (sql) => [sql],
  ).flat();
  const names = statements.some((sql) => /\P{ASCII}/u.test(sql)) ? ['SET NAMES utf8mb4'] : [];
  return sqlScript([...names, ...statements]);
}

/** The clients strip comments unless told not to, and the server keeps those of a body. */
export function hasBodyComments(changes: readonly Change[]): boolean {
  return changes.some((change) => {
    const object = change.kind === 'replace-object' ? change.after : change.kind === 'create-object' && change.object;
    if (!object || object.kind === 'view') return false;
    return tokenize(object.body, { comments: true }).some(({ kind }) => kind === 'comment');
  });
}
