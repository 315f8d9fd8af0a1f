import { has } from '../../sql/capabilities';
import { tokenize } from '../../sql/lexer';
import { quoteId } from '../../sql/quote';
import { spelling } from '../../sql/spellings';
import {
  type Check,
  type Column,
  type ColumnType,
  type ForeignKey,
  type Index,
  type IndexPart,
  isOfFamily,
  type Period,
  type Table,
  type TableOptions,
} from '../model';
import { printPartitioning } from './partitions';
import { printTableName, printText, type SqlOptions, words } from './sql-options';

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** The defaults that every server takes without parentheses. */
const BARE_DEFAULT =
  /^((current_timestamp|now|localtime|localtimestamp)\s*(\(\s*\d*\s*\))?|(_\w+\s*)?([bx]'[\da-f]*'|0x[\da-f]+|0b[01]+))$/i;
/** These belong to the type, and come straight after it. */
const TYPE_ATTRIBUTE = /^(BINARY|COMPRESSED)/i;

export function printType(type: ColumnType, options: SqlOptions = {}): string {
  const size = type.length === undefined ? '' : `(${type.length}${type.scale === undefined ? '' : `,${type.scale}`})`;
  const members =
    type.values &&
    isOfFamily(type.name, 'enum') &&
    `(${type.values.map((value) => printText(value, options)).join(',')})`;
  return words(
    type.name + (members || size),
    (type.unsigned || type.zerofill) && 'unsigned',
    type.zerofill && 'zerofill',
  );
}

/** Whether the text is one pair of parentheses, with `lead` tokens before it. */
function isOneGroup(sql: string, lead: number): boolean {
  const tokens = tokenize(sql).slice(lead);
  let depth = 0;
  const closing = tokens.findIndex(({ text }) => {
    depth += text === '(' ? 1 : text === ')' ? -1 : 0;
    return depth === 0;
  });
  return tokens[0]?.text === '(' && closing === tokens.length - 1;
}

/** What follows the keyword DEFAULT, or nothing for a column without one. */
export function printDefault(column: Column, options: SqlOptions = {}): string | undefined {
  const value = column.default;
  if (value.kind === 'none') return undefined;
  if (value.kind === 'null') return 'NULL';
  if (value.kind === 'literal') {
    const bare = (value.bare && NUMBER.test(value.value)) || (column.type.name === 'bit' && /^\d+$/.test(value.value));
    const literal = bare ? value.value : printText(value.value, options);
    const onlyExpressions =
      !has(options.vendor, 'literalDefaultsOnLargeTypes') &&
      isOfFamily(column.type.name, 'text', 'blob', 'json', 'spatial');
    return onlyExpressions ? `(${literal})` : literal;
  }
  const sql = value.sql.trim();
  const isBareCall =
    has(options.vendor, 'bareExpressionDefaults') &&
    (tokenize(sql).length === 1 || (/^\w/.test(sql) && isOneGroup(sql, 1)));
  return BARE_DEFAULT.test(sql) || isOneGroup(sql, 0) || isBareCall ? sql : `(${sql})`;
}

function printNullability({ nullable, generated, systemTime, type }: Column, { vendor }: SqlOptions): string | false {
  if (systemTime || (generated && !has(vendor, 'notNullGeneratedColumns'))) return false;
  if (!nullable) return 'NOT NULL';
  // Older servers make a TIMESTAMP NOT NULL unless told otherwise.
  return type.name === 'timestamp' && (!generated || vendor !== undefined) && 'NULL';
}

export function printColumn(column: Column, options: SqlOptions = {}): string {
  const { vendor } = options;
  const { generated, verbatim = [] } = column;
  const defaultValue = generated ? undefined : printDefault(column, options);
  const srid = column.srid !== undefined;
  const commented = has(vendor, 'versionCommentedClauses');
  return words(
    quoteId(column.name),
    printType(column.type, options),
    ...verbatim.filter((attribute) => TYPE_ATTRIBUTE.test(attribute)),
    srid && has(vendor, 'refSystemId') && `REF_SYSTEM_ID=${column.srid}`,
    column.charset && `CHARACTER SET ${column.charset}`,
    column.collation && `COLLATE ${column.collation}`,
    generated && `GENERATED ALWAYS AS (${generated.expression}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    column.systemTime && `GENERATED ALWAYS AS ROW ${column.systemTime.toUpperCase()}`,
    printNullability(column, options),
    srid && !has(vendor, 'refSystemId') && `/*!80003 SRID ${column.srid} */`,
    column.invisible && !commented && 'INVISIBLE',
    defaultValue !== undefined && `DEFAULT ${defaultValue}`,
    column.onUpdate && `ON UPDATE ${column.onUpdate}`,
    column.autoIncrement && 'AUTO_INCREMENT',
    column.invisible && commented && '/*!80023 INVISIBLE */',
    ...verbatim.filter((attribute) => !TYPE_ATTRIBUTE.test(attribute)),
    column.comment && `COMMENT ${printText(column.comment, options)}`,
    column.check && `CHECK (${column.check})`,
  );
}

function printPart(part: IndexPart, periods: readonly Period[]): string {
  const subject = part.column === undefined ? `(${part.expression})` : quoteId(part.column);
  return words(
    part.length === undefined ? subject : `${subject}(${part.length})`,
    part.descending && 'DESC',
    periods.some(({ name }) => name === part.column) && 'WITHOUT OVERLAPS',
  );
}

export function printIndexVisibility({ invisible }: Index, { vendor }: SqlOptions): string {
  return spelling(vendor, invisible ? 'hiddenIndex' : 'shownIndex');
}

/** `periods` are those of the index's table. */
export function printIndex(index: Index, options: SqlOptions = {}, periods: readonly Period[] = []): string {
  const { vendor } = options;
  const parser = index.parser && `WITH PARSER ${quoteId(index.parser)}`;
  return words(
    index.kind !== 'plain' && index.kind.toUpperCase(),
    'KEY',
    index.kind !== 'primary' && index.name !== '' && quoteId(index.name),
    `(${index.parts.map((part) => printPart(part, periods)).join(',')})`,
    index.using && `USING ${index.using}`,
    index.keyBlockSize !== undefined && `KEY_BLOCK_SIZE=${index.keyBlockSize}`,
    index.comment && `COMMENT ${printText(index.comment, options)}`,
    index.invisible && printIndexVisibility(index, options),
    parser && (has(vendor, 'versionCommentedClauses') ? `/*!50100 ${parser} */ ` : parser),
    ...(index.verbatim ?? []),
  );
}

function printConstraintName(name: string): string | false {
  return name !== '' && `CONSTRAINT ${quoteId(name)}`;
}

export function printForeignKey(key: ForeignKey, options: SqlOptions = {}): string {
  const target = key.referencedDatabase
    ? `${quoteId(key.referencedDatabase)}.${quoteId(key.referencedTable)}`
    : printTableName(key.referencedTable, options);
  return words(
    printConstraintName(key.name),
    `FOREIGN KEY (${key.columns.map(quoteId).join(', ')})`,
    `REFERENCES ${target} (${key.referencedColumns.map(quoteId).join(', ')})`,
    key.onDelete && `ON DELETE ${key.onDelete}`,
    key.onUpdate && `ON UPDATE ${key.onUpdate}`,
  );
}

export function printCheck(check: Check): string {
  return words(
    printConstraintName(check.name),
    `CHECK (${check.expression})`,
    check.notEnforced && '/*!80016 NOT ENFORCED */',
  );
}

export function printPeriodName({ name }: Period): string {
  return `PERIOD FOR ${name === 'SYSTEM_TIME' ? name : quoteId(name)}`;
}

export function printPeriod(period: Period): string {
  return `${printPeriodName(period)} (${quoteId(period.start)}, ${quoteId(period.end)})`;
}

export function printOtherOption({ name, value }: { name: string; value: string }): string {
  return name === 'STORAGE' ? `${name} ${value}` : `${name}=${value}`;
}

const BEFORE_ROW_FORMAT = /^(M.._ROWS|AVG_ROW_LENGTH|PACK_KEYS|STATS_\w+|(PAGE_)?CHECKSUM|DELAY_KEY_WRITE)$/;
const BEFORE_COMMENT = /^(TRANSACTIONAL|KEY_BLOCK_SIZE|COMPRESSION|ENCRYPTION)$/;

export function printTableOptions(table: TableOptions, options: SqlOptions = {}): string {
  const others = (place: number): string[] =>
    (table.other ?? [])
      .filter(({ name }) => place === (BEFORE_ROW_FORMAT.test(name) ? 0 : BEFORE_COMMENT.test(name) ? 1 : 2))
      .map(printOtherOption);
  return words(
    table.engine && `ENGINE=${table.engine}`,
    table.autoIncrement && `AUTO_INCREMENT=${table.autoIncrement}`,
    table.charset && `DEFAULT CHARSET=${table.charset}`,
    table.collation && `COLLATE=${table.collation}`,
    ...others(0),
    table.rowFormat && `ROW_FORMAT=${table.rowFormat}`,
    ...others(1),
    table.comment && `COMMENT=${printText(table.comment, options)}`,
    ...others(2),
    table.systemVersioned && 'WITH SYSTEM VERSIONING',
  );
}

/** The CREATE TABLE statement, laid out as SHOW CREATE TABLE does it. */
export function printTable(table: Table, options: SqlOptions = {}): string {
  const { periods = [], partitioning } = table;
  const lines = [
    ...table.columns.map((column) => printColumn(column, options)),
    ...periods.filter(({ name }) => name !== 'SYSTEM_TIME').map(printPeriod),
    ...table.indexes.map((index) => printIndex(index, options, periods)),
    ...periods.filter(({ name }) => name === 'SYSTEM_TIME').map(printPeriod),
    ...table.foreignKeys.map((key) => printForeignKey(key, options)),
    ...table.checks.map(printCheck),
  ];
  const head = `CREATE TABLE ${printTableName(table.name, options)} (\n  ${lines.join(',\n  ')}\n)`;
  const statement = words(head, printTableOptions(table.options, options));
  if (!partitioning) return statement;
  const clause = printPartitioning(partitioning, options);
  if (!has(options.vendor, 'versionCommentedClauses')) return `${statement}\n ${clause}`;
  return `${statement}\n/*!${partitioning.method.endsWith('COLUMNS') ? 50500 : 50100} ${clause} */`;
}
