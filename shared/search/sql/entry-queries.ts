import { type Entry, ID_SLOT, type Value } from '../schema';
import { inlineText } from './expressions';
import { listOf, type SqlList, type SqlSource, valueSql, whereAll } from './source';

/** The ids above `after`, up to and including `last`. An absent end is open. */
export interface IdRange {
  after?: string;
  last?: string;
}

const CHOICE_SAMPLE = 50_000;
export const MAX_CHOICES = 200;

function idLiteral(source: SqlSource, id: string): string {
  // Compared with text, a BIGINT would be rounded to a double.
  return source.values[ID_SLOT]?.numeric && /^-?\d+(?:\.\d+)?$/.test(id) ? id : inlineText(id);
}

export function idsCondition(source: SqlSource, ids: string[]): string {
  return `${valueSql(source, ID_SLOT)} IN (${ids.map((id) => idLiteral(source, id)).join(', ')})`;
}

export function rangeCondition(source: SqlSource, { after, last }: IdRange): string {
  const id = valueSql(source, ID_SLOT);
  const above = after === undefined ? `${id} IS NOT NULL` : `${id} > ${idLiteral(source, after)}`;
  return last === undefined ? above : `${above} AND ${id} <= ${idLiteral(source, last)}`;
}

/** The last id of the `size` rows that follow `after`. No row comes back where fewer are left. */
export function chunkEndQuery(source: SqlSource, after: string | undefined, size: number): string {
  const id = valueSql(source, ID_SLOT);
  return `SELECT ${id} FROM ${source.from} WHERE ${rangeCondition(source, { after })} ORDER BY ${id} LIMIT ${size - 1}, 1`;
}

/** The entries' own values, and then each list. Each part starts with the id. */
function partsOf(source: SqlSource): { slots: number[]; list?: SqlList }[] {
  const slotsIn = (list: number | undefined): number[] =>
    source.schema.slots.flatMap((slot, at) => (slot.list === list && at !== ID_SLOT ? at : []));
  return [
    { slots: [ID_SLOT, ...slotsIn(undefined)] },
    ...source.lists.map((list, at) => ({ slots: [ID_SLOT, ...slotsIn(at)], list })),
  ];
}

function rowsSql(source: SqlSource, list: SqlList | undefined, condition: string): string {
  if (!list) return `${source.from} WHERE ${condition}`;
  return `${source.from}, ${list.from}${whereAll(`${list.owner} = ${list.key}`, list.where, condition)}`;
}

function checksumSql(source: SqlSource, slots: number[]): string {
  return `CRC32(CONCAT_WS(',', ${slots.map((slot) => `COALESCE(CRC32(${valueSql(source, slot)}), 1)`).join(', ')}))`;
}

/** Statements whose results `assembleEntries` reads. With `checksums`, each row ends with its own. */
export function entryQueries(source: SqlSource, condition: string, checksums = false): string[] {
  return partsOf(source).map(({ slots, list }) => {
    const columns = [
      ...slots.map((slot) => valueSql(source, slot)),
      ...(checksums ? [checksumSql(source, slots)] : []),
    ];
    return `SELECT ${columns.join(', ')} FROM ${rowsSql(source, list, condition)}${list?.order ? ` ORDER BY ${list.order}` : ''}`;
  });
}

export function assembleEntries(source: SqlSource, results: Value[][][]): Entry[] {
  const [own, ...lists] = partsOf(source);
  const entries = (results[0] ?? []).map((row) => {
    const entry: Entry = source.schema.slots.map(({ list }) => (list === undefined ? null : []));
    own?.slots.forEach((slot, column) => {
      entry[slot] = row[column] ?? null;
    });
    return entry;
  });
  const byId = new Map(entries.map((entry) => [entry[ID_SLOT], entry]));
  lists.forEach(({ slots }, at) => {
    for (const row of results[at + 1] ?? []) {
      const entry = byId.get(row[0]);
      slots.forEach((slot, column) => {
        const cell = entry?.[slot];
        // `push` would leave spare room in each of a great many short lists.
        if (entry && Array.isArray(cell)) entry[slot] = cell.concat(row[column] ?? null);
      });
    }
  });
  return entries;
}

/** One value: the sum of the checksums that `entryQueries` gives for the same rows. */
export function checksumQuery(source: SqlSource, condition: string): string {
  const sums = partsOf(source).map(
    ({ slots, list }) =>
      `(SELECT COALESCE(SUM(${checksumSql(source, slots)}), 0) FROM ${rowsSql(source, list, condition)})`,
  );
  return `SELECT ${sums.join(' + ')}`;
}

/** The commonest values of a slot, from the first rows only, so that a huge table answers soon. */
export function choicesQuery(source: SqlSource, slot: number): string {
  const list = listOf(source, slot);
  const rows = list ? `${list.from}${whereAll(list.where)}` : source.from;
  const sample = `SELECT LEFT(${valueSql(source, slot)}, 200) AS choice FROM ${rows} LIMIT ${CHOICE_SAMPLE}`;
  return `SELECT choice FROM (${sample}) AS sampled WHERE LENGTH(choice) > 0 GROUP BY choice ORDER BY COUNT(*) DESC LIMIT ${MAX_CHOICES}`;
}
