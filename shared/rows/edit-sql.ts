import { AppError } from '../base/error';
import { type LexOptions, tokenize } from '../sql/lexer';
import { qualifiedName, quoteId, quoteString } from '../sql/quote';
import { cellLiteral, comparableLiteral, type Dialect } from './cell';
import { type Assignment, type Insert, isDefault, isExpression, type Key, keyText, type TableEdits } from './edits';
import { leavesItsBrackets } from './own-sql';
import { type ColumnFacts, columnNamed, type TableFacts } from './table-facts';

export interface EditStatement {
  sql: string;
  /** Where no key promises one row: a query that must find just one before `sql` is sent. */
  check?: string;
}

/** The server cuts or rounds surplus digits after the seconds without a warning, even in strict mode. */
function assertFractionFits({ name, type }: ColumnFacts, text: string): void {
  const [isTime, room = '0'] = /^(?:datetime|timestamp|time)\b(?:\((\d)\))?/.exec(type) ?? [];
  const digits = isTime && /(?::\d\d?|\d{6})\.(\d*[1-9])0*\s*$/.exec(text)?.[1];
  if (!digits || digits.length <= Number(room)) return;
  throw new AppError('bad-value', `“${text}” does not fit ${name}: ${type} keeps fewer digits after the seconds.`, {
    hint: 'Take the others off, or widen the column.',
  });
}

/** In brackets, so that it gives one value and cannot reach another column or the WHERE. */
export function expressionSql(expression: string, { mode }: LexOptions = {}): string {
  const tokens = tokenize(expression, { mode, comments: true });
  const hasComment = tokens.some(({ kind }) => kind === 'comment' || kind.startsWith('version'));
  if (tokens.length > 0 && !hasComment && !leavesItsBrackets(tokens)) return `(${expression.trim()})`;
  throw new AppError('bad-expression', 'The expression has an unmatched bracket or quote, a comment or a semicolon.', {
    hint: 'Write one value in SQL, such as NOW() or price * 2.',
  });
}

/** True only for this very value, where a collation would also accept another case or trailing spaces. */
function holdsExactly(column: ColumnFacts, text: string | null, dialect: Dialect): string {
  const id = quoteId(column.name);
  if (text === null) return `${id} <=> NULL`;
  if (column.kind === 'geometry') return `HEX(${id}) = ${quoteString(text.slice(2), dialect.mode)}`;
  const literal = comparableLiteral(column, text, dialect);
  // MySQL refuses to compare with a date that it would not store.
  if (column.kind === 'temporal' && /^0000-|-00/.test(text)) return `CAST(${id} AS CHAR) = ${literal}`;
  if (column.kind !== 'json' && !(column.kind === 'text' && column.collation)) return `${id} = ${literal}`;
  const sameBytes = `CAST(CONVERT(${id} USING utf8mb4) AS BINARY) = ${literal}`;
  // The plain test lets the server use an index.
  return column.dataType.endsWith('char') ? `${id} = ${literal} AND ${sameBytes}` : sameBytes;
}

/**
 * One statement for each staged row, each meant to match exactly one. Copies come first, while their source is as
 * it was shown; deletes come before updates and inserts, which may want the unique values that they free.
 */
export function editStatements(edits: TableEdits, facts: TableFacts, dialect: Dialect): EditStatement[] {
  const table = qualifiedName(edits.database, edits.table);
  const literal = ({ column, value }: Assignment): string => {
    if (isDefault(value)) return 'DEFAULT';
    if (isExpression(value)) return expressionSql(value.expression, dialect);
    const target = columnNamed(facts, column);
    if (value !== null) assertFractionFits(target, value);
    return cellLiteral(target, value, dialect);
  };
  const isCompared = ({ name }: ColumnFacts): boolean => edits.keyColumns.includes(name);
  // Rows that agree in every column cannot be told apart by anyone, so it does not matter which of them is changed.
  const anyTwinWillDo =
    !facts.isView && !facts.partlyHidden && facts.columns.every((column) => column.generated || isCompared(column));

  const onRow = (key: Key, head: string): EditStatement => {
    const tests = edits.keyColumns.map((name, index) => {
      const [column, value] = [columnNamed(facts, name), key[index] ?? null];
      if (edits.byValues) return holdsExactly(column, value, dialect);
      return `${quoteId(name)} = ${comparableLiteral(column, value ?? '', dialect)}`;
    });
    const where = `WHERE ${tests.join(' AND ')}`;
    if (!edits.byValues) return { sql: `${head} ${where}` };
    if (anyTwinWillDo) return { sql: `${head} ${where} LIMIT 1` };
    return { sql: `${head} ${where}`, check: `SELECT 1 FROM ${table} ${where} LIMIT 2` };
  };

  const insert = ({ values, copyOf }: Insert): EditStatement => {
    const given = values.filter(({ value }) => !isDefault(value));
    const isCopied = (column: ColumnFacts): boolean =>
      !column.generated && (!facts.isView || isCompared(column)) && !values.some((set) => set.column === column.name);
    const copiedNames = copyOf ? facts.columns.filter(isCopied).map(({ name }) => quoteId(name)) : [];
    const names = [...given.map(({ column }) => quoteId(column)), ...copiedNames].join(', ');
    const sources = [...given.map(literal), ...copiedNames].join(', ');
    return copyOf && copiedNames.length > 0
      ? onRow(copyOf.key, `INSERT INTO ${table} (${names})\nSELECT ${sources} FROM ${table}`)
      : { sql: `INSERT INTO ${table} (${names}) VALUES (${sources})` };
  };

  const deleted = new Set(edits.deletes.map(keyText));
  const updates = edits.updates
    .filter(({ key }) => !deleted.has(keyText(key)))
    .map(({ key, values }) => {
      // The server assigns from left to right, so expressions go first and see no typed value of the same row.
      const ordered = values.toSorted((a, b) => Number(isExpression(b.value)) - Number(isExpression(a.value)));
      const assignments = ordered.map((assignment) => `${quoteId(assignment.column)} = ${literal(assignment)}`);
      return onRow(key, `UPDATE ${table} SET ${assignments.join(', ')}`);
    });
  return [
    ...edits.inserts.filter(({ copyOf }) => copyOf).map(insert),
    ...edits.deletes.map((key) => onRow(key, `DELETE FROM ${table}`)),
    ...updates,
    ...edits.inserts.filter(({ copyOf }) => !copyOf).map(insert),
  ];
}
