import { quoteString } from '../../sql/quote';
import { type ColumnType, familyOf, hasCharset, isOfFamily, lobBytes } from '../model';
import { type Hazard, type Stored, wholeRange } from './conversions';

// Each function gives SQL that is true for a value, `cell`, that would suffer.

const NUMBER_PATTERN = "'^ *[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)? *$'";

function tooLong(cell: string, { type, encoding }: Stored): string {
  if (type.name === 'varchar') return `CHAR_LENGTH(${cell}) > ${type.length}`;
  if (type.name === 'char') return `CHAR_LENGTH(${cell}) > ${type.length} OR ${cell} LIKE '% '`;
  if (type.name === 'binary') return `LENGTH(${cell}) <> ${type.length}`;
  const stored = hasCharset(type.name) && encoding.charset ? `CONVERT(${cell} USING ${encoding.charset})` : cell;
  return `LENGTH(${stored}) > ${lobBytes(type.name) ?? type.length}`;
}

function losesCharacters(cell: string, from: Stored, to: Stored): string {
  const converted = `CONVERT(${cell} USING ${to.encoding.charset ?? 'utf8mb4'})`;
  if (isOfFamily(from.type.name, 'binary', 'blob', 'spatial')) return `NOT (HEX(${converted}) <=> HEX(${cell}))`;
  return `HEX(CONVERT(${converted} USING utf8mb4)) <> HEX(CONVERT(${cell} USING utf8mb4))`;
}

function outOfRange(cell: string, type: ColumnType): string {
  if (type.name === 'timestamp')
    return `${cell} <> 0 AND COALESCE(UNIX_TIMESTAMP(${cell}), 0) NOT BETWEEN 1 AND 2147483647`;
  if (familyOf(type.name) === 'float') return `${cell} < 0`;
  const { min, max } = wholeRange(type);
  const rounded = `ROUND(${cell}, ${type.scale ?? 0})`;
  return `${rounded} ${min === 0n ? '< 0' : `<= ${min - 1n}`} OR ${rounded} >= ${max + 1n}`;
}

function asMoment(cell: string, { name, length = 0 }: ColumnType): string {
  if (name === 'year') return `YEAR(${cell})`;
  return `CAST(${cell} AS ${name === 'date' ? 'DATE' : `${name === 'time' ? 'TIME' : 'DATETIME'}(${length})`})`;
}

function rounded(cell: string, type: ColumnType): string {
  if (familyOf(type.name) === 'temporal') return `NOT (${cell} <=> ${asMoment(cell, type)})`;
  if (familyOf(type.name) !== 'float' || type.scale !== undefined)
    return `${cell} <> ROUND(${cell}, ${type.scale ?? 0})`;
  if (type.name === 'float') return `${cell} <> CAST(${cell} AS FLOAT)`;
  return `${cell} <> CAST(${cell} + 0e0 AS DECIMAL(65, 30))`;
}

function notAMember(cell: string, { name, values = [] }: ColumnType): string {
  const text = `CAST(${cell} AS CHAR)`;
  const members = values.map((value) => quoteString(value));
  if (name === 'enum') return `${text} NOT IN (${members.join(', ')})`;
  const found = members.map((member) => `(FIND_IN_SET(${member}, ${text}) > 0)`).join(' + ');
  return `${text} <> '' AND ${found} < 1 + LENGTH(${text}) - LENGTH(REPLACE(${text}, ',', ''))`;
}

function notConvertible(cell: string, type: ColumnType): string {
  const family = familyOf(type.name);
  const notANumber = `CAST(${cell} AS CHAR) NOT REGEXP ${NUMBER_PATTERN}`;
  if (family === 'float' || type.name === 'year') return notANumber;
  if (family === 'integer' || family === 'decimal') {
    const number = `CAST(${cell} AS DECIMAL(65, 30))`;
    return `${notANumber} OR ${outOfRange(number, type)} OR ${rounded(number, type)}`;
  }
  if (family === 'temporal') {
    const inFull = asMoment(cell, { name: type.name === 'time' ? 'time' : 'datetime', length: 6 });
    return `${inFull} IS NULL OR ${asMoment(cell, type)} <> ${inFull}`;
  }
  if (family === 'json') return `NOT JSON_VALID(${cell})`;
  return /^(uuid|inet[46])$/.test(type.name) ? `CAST(${cell} AS ${type.name}) IS NULL` : 'TRUE';
}

export function sufferingCondition(hazard: Hazard, cell: string, from: Stored, to: Stored): string {
  const conditions: Record<Hazard, () => string> = {
    length: () => tooLong(cell, to),
    characters: () => losesCharacters(cell, from, to),
    range: () => outOfRange(cell, to.type),
    digits: () => rounded(cell, to.type),
    reading: () => 'TRUE',
    members: () => notAMember(cell, to.type),
    conversion: () => notConvertible(cell, to.type),
  };
  return `${cell} IS NOT NULL AND (${conditions[hazard]()})`;
}
