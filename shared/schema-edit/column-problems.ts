import { encodingOf } from '../schema/compare';
import {
  type Column,
  type ColumnType,
  familyOf,
  integerRange,
  maxBytesPerCharacter,
  sameName,
  type Table,
  type Vendor,
} from '../schema/model';
import { has } from '../sql/capabilities';
import { isNumeric } from './columns';
import { isInPrimaryKey } from './keys';
import { characterCount, commentFault, error, expressionFault, type Finding, warning } from './problem';
import { takesCurrentTimestamp, typeSpec } from './type-catalogue';

const MAX_ROW_BYTES = 65_535;

export function bytesPerCharacter(table: Table, column: Column): number {
  const { charset } = encodingOf(column, table);
  return charset ? maxBytesPerCharacter(charset) : 1;
}

function sizeFault(table: Table, column: Column): string | undefined {
  const { name, length, scale } = column.type;
  const size = typeSpec(name)?.size;
  if (!size) return undefined;
  if (length === undefined) {
    return size.required || scale !== undefined ? `${name} needs its ${size.label.toLowerCase()}.` : undefined;
  }
  const max = name === 'varchar' ? Math.floor(MAX_ROW_BYTES / bytesPerCharacter(table, column)) : size.max;
  if (length < size.min || length > max) {
    return `${size.label} must be from ${size.min} to ${max}.${name === 'varchar' ? ' Use text for more.' : ''}`;
  }
  if (name === 'double' && scale === undefined) return 'double takes a precision and a scale, or neither.';
  const maxScale = Math.min(length, size.maxScale ?? 0);
  return scale !== undefined && scale > maxScale ? `The scale is at most ${maxScale}.` : undefined;
}

function membersFault({ name, values = [] }: ColumnType): string | undefined {
  if (familyOf(name) !== 'enum') return undefined;
  if (values.length === 0) return `List the values of this ${name}.`;
  if (new Set(values.map((value) => value.trimEnd())).size < values.length) return 'A value is listed twice.';
  if (name !== 'set') return undefined;
  if (values.length > 64) return 'A set has at most 64 values.';
  return values.some((value) => value.includes(',')) ? 'A value of a set cannot hold a comma.' : undefined;
}

function numberFault(type: ColumnType, value: string): string | undefined {
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(value)) return 'The default must be a number.';
  if (type.unsigned && Number(value) < 0) return 'An unsigned column cannot default to a negative number.';
  if (familyOf(type.name) === 'integer') {
    if (!/^[-+]?\d+$/.test(value)) return 'The default must be a whole number.';
    const { min, max } = integerRange(type.name, type.unsigned ?? false);
    return BigInt(value) < min || BigInt(value) > max ? `${type.name} holds ${min} to ${max}.` : undefined;
  }
  const digits = (type.length ?? 10) - (type.scale ?? 0);
  const tooLarge = type.name === 'decimal' && (/^[-+]?0*(\d*)/.exec(value)?.[1]?.length ?? 0) > digits;
  return tooLarge ? `This decimal has room for ${digits} digits before the point.` : undefined;
}

function literalFault(type: ColumnType, value: string): string | undefined {
  if (isNumeric(type.name)) return numberFault(type, value);
  if (familyOf(type.name) === 'enum') {
    const chosen = type.name === 'set' ? value.split(',').filter(Boolean) : [value];
    const listed = chosen.every((member) => type.values?.some((other) => sameName(other, member)));
    return listed ? undefined : 'The default is not one of the listed values.';
  }
  if (familyOf(type.name) === 'char' && characterCount(value) > (type.length ?? 1)) {
    return `The default is longer than ${type.length ?? 1} characters.`;
  }
  if ((type.name === 'date' || takesCurrentTimestamp(type.name)) && !/^\d{4}-\d\d?-\d\d?/.test(value)) {
    return 'Write a date as 2030-12-31, or an expression such as CURRENT_TIMESTAMP.';
  }
  return undefined;
}

function defaultFault(column: Column): string | undefined {
  const value = column.default;
  if (value.kind === 'none') {
    return column.onUpdate && !column.nullable
      ? 'With ON UPDATE, give it a default such as CURRENT_TIMESTAMP, or the server picks the zero date.'
      : undefined;
  }
  if (value.kind === 'null') return column.nullable ? undefined : 'A NOT NULL column cannot default to NULL.';
  if (column.autoIncrement) return 'An auto-increment column has no default.';
  if (value.kind === 'literal') return literalFault(column.type, value.value);
  return expressionFault(value.sql);
}

function autoIncrementFault(table: Table, column: Column): string | undefined {
  if (!column.autoIncrement) return undefined;
  if (column.type.name === 'decimal') return 'A decimal cannot auto-increment.';
  if (table.columns.some((other) => other !== column && other.autoIncrement)) {
    return 'A table has only one auto-increment column.';
  }
  const leads = table.indexes.some(({ parts }) => sameName(parts[0]?.column ?? '', column.name));
  return leads ? undefined : 'An auto-increment column must come first in a key. Make it the primary key.';
}

export function collationFault(charset: string | undefined, collation: string | undefined): string | undefined {
  const plain = (name: string): string => name.replace(/^utf8mb3/, 'utf8');
  if (!/^\w*$/.test(`${charset ?? ''}${collation ?? ''}`)) return 'These names hold only letters, digits and _.';
  if (!charset || !collation || collation === charset || collation.startsWith('uca')) return undefined;
  return plain(collation).startsWith(`${plain(charset)}_`) ? undefined : `${collation} does not belong to ${charset}.`;
}

export function columnFindings(table: Table, column: Column, vendor: Vendor | undefined): Finding[] {
  const { type, generated } = column;
  const needs = typeSpec(type.name)?.needs;
  const isLarge = ['text', 'blob', 'json', 'spatial'].includes(familyOf(type.name));
  const needsValue = !column.nullable && column.default.kind === 'none' && !column.autoIncrement && !generated;
  return [
    ...error('type', needs && !has(vendor, needs) && `Only MariaDB has the type ${type.name}.`),
    ...error('length', sizeFault(table, column)),
    ...error('values', membersFault(type)),
    ...error('nullable', column.nullable && isInPrimaryKey(table, column.name) && 'A primary key cannot hold NULL.'),
    ...error('default', defaultFault(column)),
    ...warning(
      'default',
      vendor !== undefined &&
        !has(vendor, 'literalDefaultsOnLargeTypes') &&
        isLarge &&
        column.default.kind === 'literal' &&
        `MySQL takes a default for ${type.name} only as an expression, such as ('text').`,
    ),
    ...error('autoIncrement', autoIncrementFault(table, column)),
    ...error('generated', generated && expressionFault(generated.expression)),
    ...error('collation', collationFault(column.charset, column.collation)),
    ...error(
      'invisible',
      column.invisible &&
        needsValue &&
        has(vendor, 'invisibleColumnsNeedDefault') &&
        'An invisible column needs a default, or must allow NULL.',
    ),
    ...error('check', column.check !== undefined && expressionFault(column.check)),
    ...error('comment', commentFault(column.comment, 1024)),
  ];
}
