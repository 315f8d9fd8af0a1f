import { AppError } from '../base/error';
import { qualifiedName, quoteId } from '../sql/quote';
import { cellLiteral, comparableLiteral, type Dialect } from './cell';
import { type Assignment, type Insert, keyText, type RowEdits } from './edits';
import { type ColumnFacts, columnNamed, type TableFacts } from './table-facts';

function isDefault({ value }: Assignment): boolean {
  return typeof value === 'object' && value !== null;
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

/**
 * One statement for each staged row, each meant to match exactly one. Copies come first, while their source is as
 * it was shown; deletes come before updates and inserts, which may want the unique values that they free.
 */
export function editStatements(edits: RowEdits, facts: TableFacts, dialect: Dialect): string[] {
  const table = qualifiedName(edits.database, edits.table);
  const literal = ({ column, value }: Assignment): string => {
    if (typeof value === 'object' && value !== null) return 'DEFAULT';
    const target = columnNamed(facts, column);
    if (value !== null) assertFractionFits(target, value);
    return cellLiteral(target, value, dialect);
  };
  const where = (key: readonly string[]): string =>
    edits.keyColumns
      .map(
        (name, index) => `${quoteId(name)} = ${comparableLiteral(columnNamed(facts, name), key[index] ?? '', dialect)}`,
      )
      .join(' AND ');

  const insert = ({ values, copyOf }: Insert): string => {
    const given = values.filter((assignment) => !isDefault(assignment));
    const copied = copyOf
      ? facts.columns.filter(({ name, generated }) => !generated && !values.some(({ column }) => column === name))
      : [];
    const copiedNames = copied.map(({ name }) => quoteId(name));
    const names = [...given.map(({ column }) => quoteId(column)), ...copiedNames].join(', ');
    const sources = [...given.map(literal), ...copiedNames].join(', ');
    return copyOf && copied.length > 0
      ? `INSERT INTO ${table} (${names})\nSELECT ${sources} FROM ${table} WHERE ${where(copyOf.key)}`
      : `INSERT INTO ${table} (${names}) VALUES (${sources})`;
  };

  const deleted = new Set(edits.deletes.map(keyText));
  const updates = edits.updates
    .filter(({ key }) => !deleted.has(keyText(key)))
    .map(({ key, values }) => {
      const assignments = values.map((assignment) => `${quoteId(assignment.column)} = ${literal(assignment)}`);
      return `UPDATE ${table} SET ${assignments.join(', ')} WHERE ${where(key)}`;
    });
  return [
    ...edits.inserts.filter(({ copyOf }) => copyOf).map(insert),
    ...edits.deletes.map((key) => `DELETE FROM ${table} WHERE ${where(key)}`),
    ...updates,
    ...edits.inserts.filter(({ copyOf }) => !copyOf).map(insert),
  ];
}
