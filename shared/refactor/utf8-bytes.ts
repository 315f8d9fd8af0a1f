import { encodingOf } from '../schema/compare';
import { type Column, findNamed, isOfFamily, namesInIndex, type PlannedStep, type Table } from '../schema/model';
import { updateSql } from '../schema/plan';
import { quoteId } from '../sql/quote';
import type { ColumnName } from './scope';

// A program that sends UTF-8 over a latin1 connection stores its bytes as they are. Converted as latin1, `é` stays `Ã©`.

/** Of a column's values that are not plain ASCII, how many are well-formed UTF-8, and how many are not. */
export interface Utf8Finding extends ColumnName {
  readonly utf8: number;
  readonly other: number;
  /** One of the former, as latin1 and as UTF-8. */
  readonly example: readonly [string, string];
}

function bytesOf(sql: string): string {
  return `CAST(${sql} AS BINARY)`;
}

/** One server gives NULL for bytes that are not UTF-8, and the other gives question marks. */
function readAsUtf8(latin1: string, charset: string): { value: string; isUtf8: string; isAscii: string } {
  const value = `CONVERT(${bytesOf(latin1)} USING ${charset})`;
  const isAscii = `${bytesOf(`CONVERT(${latin1} USING ascii)`)} = ${bytesOf(latin1)}`;
  return { value, isAscii, isUtf8: `${bytesOf(value)} <=> ${bytesOf(latin1)}` };
}

export function latin1Columns(table: Table): Column[] {
  return table.columns.filter(
    (column) =>
      !column.generated &&
      isOfFamily(column.type.name, 'char', 'text') &&
      encodingOf(column, table).charset === 'latin1',
  );
}

/** One row, which has for each of `latin1Columns` its UTF-8 values and others counted, and an example as text and in hex. */
export function utf8SurveySql(table: Table): string {
  const counts = latin1Columns(table).flatMap(({ name }) => {
    const { isAscii, isUtf8 } = readAsUtf8(quoteId(name), 'utf8mb4');
    const when = (test: string, value: string): string => `IF(NOT (${isAscii}) AND ${test}, ${value}, NULL)`;
    const example = `MIN(${when(isUtf8, `HEX(LEFT(${quoteId(name)}, 40))`)})`;
    return [
      `COUNT(${when(isUtf8, '1')})`,
      `COUNT(${when(`NOT (${isUtf8})`, '1')})`,
      `CONVERT(UNHEX(${example}) USING latin1)`,
      example,
    ];
  });
  return `SELECT ${counts.join(', ')} FROM ${quoteId(table.name)}`;
}

export function describeUtf8Finding({ table, column, utf8, other, example }: Utf8Finding): string {
  const [stored, meant] = example.map((text) => JSON.stringify(text));
  const mixed = other > 0 ? `, and real latin1 in ${other.toLocaleString('en')}` : '';
  return `${table}.${column} is latin1, but holds UTF-8 bytes in ${utf8.toLocaleString('en')} of its rows (${stored} for ${meant})${mixed}.`;
}

/**
 * The step that reads these columns' values again as UTF-8, where they are well-formed. Others stay as latin1 gave
 * them, so it is safe on a copy of the database with other rows. Each pair is a column before and afterwards.
 */
export function utf8Step(
  tables: { before: Table; after: Table },
  pairs: readonly [Column, Column][],
  isMixed: boolean,
): PlannedStep {
  const { before, after } = tables;
  const charsetOf = (goal: Column): string => encodingOf(goal, after).charset ?? 'utf8mb4';
  // Under a binary collation no two values clash on the way. The columns of a FULLTEXT key must share theirs.
  const partners = pairs.flatMap(([old]) =>
    before.indexes
      .filter((index) => index.kind === 'fulltext' && namesInIndex(index).has(old.name.toLowerCase()))
      .flatMap(({ parts }) => parts.flatMap(({ column = '' }) => findNamed(before.columns, column) ?? []))
      .map((partner): [Column, Column] => [partner, findNamed(after.columns, partner.name) ?? partner]),
  );
  const interim = [...new Map([...partners, ...pairs])].map(([old, goal]) => ({
    ...old,
    type: goal.type,
    charset: charsetOf(goal),
    collation: `${charsetOf(goal)}_bin`,
  }));
  const up = pairs.map(([{ name }, goal]) => {
    const { value, isAscii, isUtf8 } = readAsUtf8(`CONVERT(${quoteId(name)} USING latin1)`, charsetOf(goal));
    // In strict mode, merely asking whether bytes are UTF-8 is an error unless it is ignored.
    return updateSql(before, { [name]: value }, `NOT (${isAscii}) AND ${isUtf8}`).replace('UPDATE', 'UPDATE IGNORE');
  });
  const down = pairs.map(([{ name, type }]) => {
    const column = quoteId(name);
    const fits = isOfFamily(type.name, 'char') ? ` AND LENGTH(${column}) <= ${type.length ?? 1}` : '';
    return updateSql(
      before,
      { [name]: `CONVERT(${bytesOf(column)} USING latin1)` },
      `LENGTH(${column}) > CHAR_LENGTH(${column})${fits}`,
    );
  });
  const columns = pairs.map(([{ name }]) => name);
  const losses = isMixed
    ? [`Down stores all text of ${before.name} (${columns.join(', ')}) as UTF-8 bytes, also what was real latin1.`]
    : [];
  return {
    table: before.name,
    summary: `Read ${columns.join(', ')} as UTF-8`,
    when: 'before',
    interim,
    up,
    down,
    columns,
    losses,
    quiet: true,
  };
}
