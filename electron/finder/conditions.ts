import type { Wanted } from '@shared/contract/finder';
import { binaryReadings, hexOfText } from '@shared/rows/binary-forms';
import { comparableLiteral, type Dialect, isNumeric, valueProblem } from '@shared/rows/cell';
import type { ColumnFacts } from '@shared/rows/table-facts';
import { escapeLike, quoteBytes, quoteId, quoteString } from '@shared/sql/quote';

const DATE_OR_TIME = /^(?=.*\d[-:]\d)[\d :.-]+$/;

/** The column's own collation would decide about case and accents, and may not hold the text at all. */
function asText(subject: string, { text, whole, matchCase }: Wanted, { mode }: Dialect): string {
  const pattern = quoteString(whole ? escapeLike(text) : `%${escapeLike(text)}%`, mode);
  const folded = (sql: string): string => {
    const exact = `CONVERT(${sql} USING utf8mb4) COLLATE utf8mb4_bin`;
    return matchCase ? exact : `LOWER(${exact})`;
  };
  return `${folded(subject)} LIKE ${matchCase ? pattern : folded(pattern)} ESCAPE '!'`;
}

function inBytes({ name, type }: ColumnFacts, wanted: Wanted, dialect: Dialect): string {
  const id = quoteId(name);
  const unpadded = type.startsWith('binary(') ? `TRIM(TRAILING X'00' FROM ${id})` : id;
  const holds = (subject: string, bytes: string): string =>
    wanted.whole ? `${subject} = ${bytes}` : `LOCATE(${bytes}, ${subject}) > 0`;
  // MariaDB reads each byte that is not UTF-8 as a question mark.
  const isText = wanted.text.includes('?') ? ` AND CAST(CONVERT(${id} USING utf8mb4) AS BINARY) = ${id}` : '';
  const ownBytes = quoteBytes(new TextEncoder().encode(wanted.text));
  // Those of a hex literal, or of a UUID in either order.
  const otherBytes = binaryReadings(wanted.text).filter((hex) => hex !== '0x' && hex !== hexOfText(wanted.text));
  return [
    holds(unpadded, ownBytes),
    ...otherBytes.map((hex) => holds(id, `X'${hex.slice(2)}'`)),
    ...(wanted.matchCase ? [] : [`${asText(unpadded, wanted, dialect)}${isText}`]),
  ].join(' OR ');
}

/** The rows whose value in this column is a match. Undefined where none can be. */
export function conditionFor(column: ColumnFacts, wanted: Wanted, dialect: Dialect): string | undefined {
  const { kind } = column;
  const id = quoteId(column.name);
  if (kind === 'text' || kind === 'json') return asText(id, wanted, dialect);
  if (kind === 'binary') return inBytes(column, wanted, dialect);
  if (kind === 'temporal') return DATE_OR_TIME.test(wanted.text) ? asText(id, wanted, dialect) : undefined;
  if (!isNumeric(kind) || valueProblem(kind, wanted.text) || !Number.isFinite(Number(wanted.text))) return undefined;
  // A YEAR would take 24 for 2024.
  return `${id}${column.dataType === 'year' ? ' + 0' : ''} = ${comparableLiteral(column, wanted.text, dialect)}`;
}
