import { type Column, type ColumnDefault, type ColumnType, familyOf, isKnownType } from '../model';
import type { Cursor } from './cursor';
import type { Mutable, TableDraft } from './draft';
import { readReference } from './keys';

const ALIASES = new Map(
  Object.entries({
    integer: 'int',
    int1: 'tinyint',
    int2: 'smallint',
    int3: 'mediumint',
    middleint: 'mediumint',
    int4: 'int',
    int8: 'bigint',
    dec: 'decimal',
    numeric: 'decimal',
    fixed: 'decimal',
    real: 'double',
    float4: 'float',
    float8: 'double',
    character: 'char',
    nchar: 'char',
    nvarchar: 'varchar',
    varcharacter: 'varchar',
  }),
);

function readTypeName(cursor: Cursor): string {
  if (cursor.accept('LONG')) {
    if (cursor.accept('VARBINARY')) return 'mediumblob';
    cursor.acceptOne(['VARCHAR', 'CHAR VARYING']);
    return 'mediumtext';
  }
  const written = cursor.peek()?.kind === 'word' ? cursor.next.toLowerCase() : '';
  const name = ALIASES.get(written) ?? written;
  if (!isKnownType(name)) cursor.expected('a column type');
  cursor.at++;
  if (name === 'double') cursor.accept('PRECISION');
  return name === 'char' && cursor.acceptOne(['VARYING', 'VARCHAR']) ? 'varchar' : name;
}

function readType(cursor: Cursor): Mutable<ColumnType> {
  if (cursor.acceptOne(['BOOLEAN', 'BOOL'])) return { name: 'tinyint', length: 1 };
  const type: Mutable<ColumnType> = { name: readTypeName(cursor) };
  if (familyOf(type.name) === 'enum') type.values = cursor.list(() => cursor.string('a member'));
  else if (cursor.accept('(')) {
    type.length = cursor.integer('a length');
    if (cursor.accept(',')) type.scale = cursor.integer('a scale');
    cursor.expect(')');
  } else if (type.name === 'varchar' || type.name === 'varbinary') cursor.expected(`a length, as in ${type.name}(255)`);
  return type;
}

/** A keyword or a call, such as `CURRENT_TIMESTAMP(3)` or MariaDB's `uuid()`. */
function readCall(cursor: Cursor): string {
  const from = cursor.at;
  if (cursor.accept('NEXT', 'VALUE', 'FOR')) {
    cursor.qualifiedName('a sequence');
    return `nextval(${cursor.text(from + 3)})`;
  }
  cursor.name('a value');
  if (cursor.sees('(')) cursor.skip();
  return cursor.text(from);
}

export function readDefault(cursor: Cursor): ColumnDefault {
  if (cursor.accept('NULL')) return { kind: 'null' };
  const truth = cursor.acceptOne(['TRUE', 'FALSE']);
  if (truth) return { kind: 'literal', value: truth === 'TRUE' ? '1' : '0', bare: true };

  const from = cursor.at;
  const afterWord = cursor.peek(1)?.kind;
  if (afterWord === 'string' && /^(_UTF8\w*|_LATIN1|_ASCII|_BINARY|N|DATE|TIME|TIMESTAMP)$/.test(cursor.next))
    cursor.at++;
  else if ((afterWord === 'hex' || afterWord === 'string') && cursor.next.startsWith('_')) {
    cursor.at += 2;
    return { kind: 'expression', sql: cursor.text(from) };
  }
  const kind = cursor.peek()?.kind;
  if (kind === 'string') return { kind: 'literal', value: cursor.string('a default') };
  if (kind === 'hex' || kind === 'bits' || cursor.sees('(')) {
    cursor.skip();
    return { kind: 'expression', sql: cursor.text(from) };
  }
  const sign = cursor.acceptOne(['-', '+']);
  if (cursor.peek()?.kind === 'number') {
    return { kind: 'literal', value: (sign === '-' ? '-' : '') + cursor.take('a number').text, bare: true };
  }
  if (sign || /^(NOT|COMMENT|PRIMARY|UNIQUE|AUTO_INCREMENT)$/.test(cursor.next)) cursor.expected('a default value');
  return { kind: 'expression', sql: readCall(cursor) };
}

function readGenerated(cursor: Cursor, column: Mutable<Column>): void {
  if (cursor.accept('ROW')) {
    column.systemTime = cursor.expectOne(['START', 'END']) === 'START' ? 'start' : 'end';
    return;
  }
  const expression = cursor.expression();
  const storage = cursor.acceptOne(['VIRTUAL', 'STORED', 'PERSISTENT']) ?? 'VIRTUAL';
  column.generated = { expression, stored: storage !== 'VIRTUAL' };
}

/** Attributes without a field of their own, among them the `name=value` ones that engines define. */
function skipRareAttribute(cursor: Cursor): boolean {
  if (cursor.acceptOne(['WITH SYSTEM VERSIONING', 'WITHOUT SYSTEM VERSIONING', 'NOT SECONDARY', 'BINARY'])) return true;
  const length =
    cursor.peek(1)?.text === '=' ? 3 : /^(COLUMN_FORMAT|STORAGE|\w*ENGINE_ATTRIBUTE)$/.test(cursor.next) ? 2 : 0;
  for (let taken = 0; taken < length; taken++) cursor.take('a value');
  return length > 0 || cursor.accept('COMPRESSED');
}

function addKey(table: TableDraft, kind: 'primary' | 'unique', column: string): void {
  table.indexes.push({ name: '', kind, parts: [{ column }] });
}

function makeSerial(table: TableDraft, column: Mutable<Column>): void {
  column.nullable = false;
  column.autoIncrement = true;
  addKey(table, 'unique', column.name);
}

function readAttribute(cursor: Cursor, column: Mutable<Column>, table: TableDraft): boolean {
  if (cursor.accept('DEFAULT')) column.default = readDefault(cursor);
  else if (cursor.accept('NOT', 'NULL')) column.nullable = false;
  else if (cursor.accept('NULL')) column.nullable = true;
  else if (cursor.accept('UNSIGNED')) column.type = { ...column.type, unsigned: true };
  else if (cursor.accept('ZEROFILL')) column.type = { ...column.type, unsigned: true, zerofill: true };
  else if (cursor.accept('AUTO_INCREMENT')) column.autoIncrement = true;
  else if (cursor.accept('COMMENT')) column.comment = cursor.string('a comment');
  else if (cursor.accept('COLLATE')) column.collation = cursor.setting('a collation').toLowerCase();
  else if (cursor.acceptOne(['CHARACTER SET', 'CHAR SET', 'CHARSET'])) {
    column.charset = cursor.setting('a character set').toLowerCase();
  } else if (cursor.accept('ON', 'UPDATE')) column.onUpdate = readCall(cursor);
  else if (cursor.acceptOne(['GENERATED ALWAYS AS', 'AS'])) readGenerated(cursor, column);
  else if (cursor.accept('INVISIBLE')) column.invisible = true;
  else if (cursor.accept('ASCII')) column.charset = 'latin1';
  else if (cursor.accept('UNICODE')) column.charset = 'ucs2';
  else if (cursor.acceptOne(['SRID', 'REF_SYSTEM_ID ='])) column.srid = cursor.integer('a reference system');
  else if (cursor.acceptOne(['PRIMARY KEY', 'KEY'])) addKey(table, 'primary', column.name);
  else if (cursor.acceptOne(['UNIQUE KEY', 'UNIQUE'])) addKey(table, 'unique', column.name);
  else if (cursor.accept('SERIAL', 'DEFAULT', 'VALUE')) makeSerial(table, column);
  else if (/^(CONSTRAINT|CHECK|REFERENCES)$/.test(cursor.next)) readInlineConstraint(cursor, column, table);
  else if (!cursor.acceptOne(['SIGNED', 'VISIBLE'])) {
    const from = cursor.at;
    if (!skipRareAttribute(cursor)) return false;
    column.verbatim = [...(column.verbatim ?? []), cursor.text(from)];
  }
  return true;
}

function readInlineConstraint(cursor: Cursor, column: Mutable<Column>, table: TableDraft): void {
  const named = cursor.accept('CONSTRAINT') && !cursor.sees('CHECK') && !cursor.sees('REFERENCES');
  const name = named ? cursor.name() : '';
  if (cursor.sees('REFERENCES')) {
    table.foreignKeys.push(readReference(cursor, name, [column.name]));
    return;
  }
  cursor.expect('CHECK');
  const expression = cursor.expression();
  const notEnforced = cursor.acceptOne(['NOT ENFORCED', 'ENFORCED']) === 'NOT ENFORCED';
  if (named || notEnforced || column.check)
    table.checks.push({ name, expression, ...(notEnforced && { notEnforced }) });
  else column.check = expression;
}

/** Reads a column's definition. Keys and constraints written within it go to `table`; the column does not. */
export function readColumn(cursor: Cursor, table: TableDraft): Column {
  const name = cursor.name('a column name');
  const national = cursor.accept('NATIONAL') || cursor.sees('NCHAR') || cursor.sees('NVARCHAR');
  const serial = cursor.accept('SERIAL');
  const type = serial ? { name: 'bigint', unsigned: true } : readType(cursor);
  const column: Mutable<Column> = { name, type, nullable: true, default: { kind: 'none' } };
  if (national) column.charset = 'utf8mb3';
  if (serial) makeSerial(table, column);
  while (cursor.next !== ',' && readAttribute(cursor, column, table));
  return column;
}
