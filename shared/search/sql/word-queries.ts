import { quoteId } from '../../sql/quote';
import type { Wording } from '../plan/wording';
import type { Value } from '../schema';
import { fold, isAscii } from '../text';
import { forSomeValue, inlineText, joinSql, overValues } from './expressions';
import { MAX_PATTERN_TERM, NOT_PLAIN, wordStartPattern } from './pattern';
import { listOf, type SqlSource, valueSql } from './source';

export const INNODB_STOP_WORDS: string[] =
  'a about an are as at be by com de en for from how i in is it la of on or that the this to und was what when where who will with www'.split(
    ' ',
  );

/** What a ranker asks of each row, beside the filters' verdict and the sort keys. */
export interface RankerColumns {
  /** The rows that the ranker must see, whether or not they pass the filters. */
  where: string;
  columns: string[];
  /** Rows that must be read whole. */
  doubts: string[];
  /** The same, where it shows only in the columns, which begin at `from`. */
  inDoubt?(cells: Value[], from: number): boolean;
  /** The columns show that the row has nothing to count. */
  isBlank?(cells: Value[], from: number): boolean;
}

function isLoneForeign(text: Value | undefined): boolean {
  return !!text && text.length <= 2 && !isAscii(text);
}

function lengthSql(source: SqlSource, slots: number[]): string {
  const lengths = slots.map((slot) => overValues(source, slot, 'SUM', `CHAR_LENGTH(${valueSql(source, slot)})`));
  return lengths.join(' + ') || '0';
}

/** One row: the number of rows, and then the characters of each field in all. */
export function sizesQuery(source: SqlSource, fields: number[][]): string {
  return `SELECT ${['COUNT(*)', ...fields.map((slots) => `SUM(${lengthSql(source, slots)})`)].join(', ')} FROM ${source.from}`;
}

/** 1 or 0 for each of the first rows. */
export function sampleQuery(source: SqlSource, condition: string, rows: number): string {
  return `SELECT (${condition}) IS TRUE FROM ${source.from} LIMIT ${rows}`;
}

/**
 * No server stems, so it sends the text from the first word that begins as a term does. Each field has two
 * columns, its length and that text. A row with such a word in a list is read whole instead. So is one for
 * which the server sends just a character that it cannot fold, since that may hide a word.
 */
export function leadColumns(source: SqlSource, fields: number[][], leads: string[], patterns: boolean): RankerColumns {
  const narrows = patterns && leads.join('').length <= MAX_PATTERN_TERM;
  const finding = (rest: string): string => (narrows ? `${wordStartPattern(leads, rest)}|${NOT_PLAIN}` : '');
  const [pattern, toTheEnd] = [inlineText(finding('')), inlineText(`(?s)${finding('.*+')}`)];
  const hit = (slot: number): string =>
    forSomeValue(source, slot, `${valueSql(source, slot)} ${narrows ? `REGEXP ${pattern}` : 'IS NOT NULL'}`);
  const columns = fields.flatMap((slots) => {
    const [slot] = slots;
    const length = lengthSql(source, slots);
    if (slot === undefined || listOf(source, slot)) return [length, 'NULL'];
    const value = valueSql(source, slot);
    if (!narrows || source.values[slot]?.numeric) return [length, value];
    return [length, `REGEXP_SUBSTR(${value}, ${toTheEnd})`];
  });
  const slots = [...new Set(fields.flat())];
  return {
    where: joinSql('OR', slots.map(hit)),
    columns,
    doubts: slots.filter((slot) => listOf(source, slot)).map(hit),
    isBlank: (cells, from) => fields.every((_, at) => !cells[from + 2 * at + 1]),
    inDoubt: (cells, from) => narrows && fields.some((_, at) => isLoneForeign(cells[from + 2 * at + 1])),
  };
}

/** For each weighted field, the column that a FULLTEXT index can be put on, if it is one. */
export function fulltextColumns(source: SqlSource, fields: number[][]): (string | undefined)[] {
  return fields.map(([slot = -1]) => source.values[slot]?.ownText);
}

/**
 * Each word once: InnoDB takes a word that the query repeats to be that much commoner in the table. Stop words
 * are left out here, because MySQL 8 keeps them in every FULLTEXT index but the first that a table is given.
 */
export function againstText({ words }: Wording): string {
  const parts = words
    .flatMap((word) => word.split(/['’]/))
    .filter((word) => !INNODB_STOP_WORDS.includes(word.toLowerCase()));
  return [...new Map(parts.map((word) => [fold(word), word])).values()].join(' ');
}

export function matchSql(column: string, against: string): string {
  return `MATCH (e.${quoteId(column)}) AGAINST (${against})`;
}

/** Each field's MATCH, for the rows that have any. */
export function matchColumns(source: SqlSource, wording: Wording): RankerColumns {
  const against = inlineText(againstText(wording));
  const matches = fulltextColumns(source, wording.fields).map((column) => column && matchSql(column, against));
  return {
    where: joinSql(
      'OR',
      matches.flatMap((match) => match ?? []),
    ),
    columns: matches.map((match) => match ?? '0'),
    doubts: [],
  };
}

/** The columns of the source's table that have a FULLTEXT index of their own. */
export function fulltextIndexesQuery({ table }: SqlSource): string {
  return `SELECT MIN(COLUMN_NAME) FROM information_schema.STATISTICS WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = ${inlineText(table)} AND INDEX_TYPE = 'FULLTEXT' GROUP BY INDEX_NAME HAVING COUNT(*) = 1`;
}
