import { type Column, type ColumnType, effectiveEncoding, familyOf, type Table } from '../../../schema/model';
import { printDefault } from '../../../schema/print';
import { quoteString } from '../../../sql/quote';
import { PhpCode, type PhpValue, phpString } from '../../php';
import { type Dialect, type ForgeContext, isForgeName } from './dialect';

type Attributes = Record<string, PhpValue | undefined>;

export const RAW_SQL_CLASS = 'RawSql';

/** Anything that is set beyond these is something that no Forge has an attribute for. */
const FORGE_PROPERTIES = new Set(['name', 'type', 'nullable', 'default', 'autoIncrement', 'comment', 'blindSpot']);

function hasOnlyForgeProperties(column: Column): boolean {
  return Object.entries(column).every(
    ([key, value]) =>
      FORGE_PROPERTIES.has(key) || value === undefined || value === false || (Array.isArray(value) && !value.length),
  );
}

function constraintOf(type: ColumnType, dialect: Dialect): PhpValue | undefined {
  if (type.values)
    return dialect.forge === 'ee' ? type.values.map((value) => quoteString(value)).join(',') : type.values;
  return type.length !== undefined && type.scale !== undefined ? `${type.length},${type.scale}` : type.length;
}

function literalDefault(column: Column, value: string, bare: boolean, dialect: Dialect): PhpValue | undefined {
  const family = familyOf(column.type.name);
  const numeric = family === 'integer' || family === 'decimal' || family === 'float';
  const fitsPhp = /^(?:0|-?[1-9]\d{0,8})$/.test(value);
  // ExpressionEngine puts quotes round every default and escapes none.
  if (dialect.forge === 'ee' && (/['\\\p{Cc}]|^CURRENT_TIMESTAMP$/u.test(value) || (bare && !numeric)))
    return undefined;
  if (fitsPhp && (bare || numeric)) return Number(value);
  // Quotes change the meaning of a number given to a YEAR, a BIT or an ENUM.
  return bare && !numeric ? undefined : value;
}

function expressionDefault(column: Column, sql: string, dialect: Dialect): PhpValue | undefined {
  if (dialect.forge === 'ci4') return new PhpCode(`new ${RAW_SQL_CLASS}(${phpString(sql)})`);
  const isNow = /^current_timestamp(?:\(\))?$/i.test(sql) && ['datetime', 'timestamp'].includes(column.type.name);
  return dialect.forge === 'ee' && isNow ? 'CURRENT_TIMESTAMP' : undefined;
}

/** MySQL and many dumps repeat the table's collation on each column, which would make all of them raw. */
export function withoutTableEncoding(column: Column, table: Table): Column {
  const [own, inherited] = [effectiveEncoding(column), effectiveEncoding(table.options)];
  const repeats =
    own.charset !== undefined && own.charset === inherited.charset && own.collation === inherited.collation;
  return repeats ? { ...column, charset: undefined, collation: undefined } : column;
}

/** The column as a Forge array, if this Forge can say all of it. */
export function forgeField(column: Column, { dialect, tables }: ForgeContext): Attributes | undefined {
  const { type, default: initial } = column;
  if (!isForgeName(column.name, dialect) || !hasOnlyForgeProperties(column)) return undefined;
  if (type.zerofill || type.length === 0) return undefined;
  if (column.autoIncrement && familyOf(type.name) !== 'integer') return undefined;
  if (column.comment && dialect.forge === 'ee') return undefined;

  let value: PhpValue | undefined;
  if (initial.kind === 'literal' || initial.kind === 'expression') {
    const sql = printDefault(column, tables.sqlOptions) ?? '';
    // MySQL takes a default for TEXT and its kin only in parentheses.
    const isLiteral = initial.kind === 'literal' && !sql.startsWith('(');
    value = isLiteral
      ? literalDefault(column, initial.value, !sql.startsWith("'"), dialect)
      : expressionDefault(column, sql, dialect);
    if (value === undefined) return undefined;
  }

  return {
    type: dialect.forge === 'ee' ? type.name : type.name.toUpperCase(),
    constraint: constraintOf(type, dialect),
    unsigned: type.unsigned || undefined,
    // What a missing `null` means differs between the Forges, and between their methods.
    null: column.nullable,
    default: value,
    auto_increment: column.autoIncrement || undefined,
    comment: column.comment || undefined,
  };
}

/** CodeIgniter 4 files a raw field under its first word, where it replaces any other of that name. */
export function rawFieldKey(sql: string): string {
  return (sql.split(' ', 1)[0] ?? '').replace(/^[`'"]+|[`'"]+$/g, '');
}
