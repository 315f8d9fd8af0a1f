import { toErrorInfo } from '@shared/base/error';
import { EntryTable, lengthOf } from '@shared/search/engine/entry-table';
import { compileMatcher } from '@shared/search/engine/match';
import type { Matrix } from '@shared/search/engine/matrix';
import { type SortColumn, sortRows, sortValue } from '@shared/search/engine/sort';
import { conditionsOf, type Plan } from '@shared/search/plan/plan';
import { allOf } from '@shared/search/plan/predicate';
import type { Wording } from '@shared/search/plan/wording';
import { type Entry, ID_SLOT, scalar, type Value } from '@shared/search/schema';
import { rankerQuery } from '@shared/search/sql/count-query';
import {
  leadColumns,
  matchColumns,
  type RankerColumns,
  sampleQuery,
  sizesQuery,
} from '@shared/search/sql/word-queries';
import { FieldTally } from '@shared/search/words/tally';
import { WholeList } from '@shared/search/words/whole-list';
import { type WordMatrix, wordMatrix } from '@shared/search/words/word-matrix';
import { WordQuery } from '@shared/search/words/word-query';
import { has } from '@shared/sql/capabilities';
import { readAll } from './remote-database';
import { fetchEntries, PATTERN_TIMED_OUT, type Server } from './server-count';

const SAMPLED_ROWS = 200;

/** The rows that a ranker was shown, numbered as they came. */
class SeenRows {
  readonly #plan: Plan;
  readonly #server: Server;
  readonly #ids: string[] = [];
  readonly #passing = new WholeList();
  readonly #sortColumns: SortColumn[];

  constructor(server: Server, plan: Plan) {
    this.#server = server;
    this.#plan = plan;
    this.#sortColumns = plan.order.map(() => []);
  }

  /** Rows that the server cannot judge are fetched whole afterwards. `onDoubt` sees their columns first. */
  async read(
    asked: RankerColumns,
    { now, patterns, signal }: { now: number; patterns: boolean; signal: AbortSignal },
    on: {
      columns(row: number, cells: Value[], from: number): void;
      doubt?(id: string, cells: Value[]): void;
      entry(row: number, entry: Entry): void;
    },
  ): Promise<void> {
    const { source, flavor, database } = this.#server;
    const { sql, slots } = rankerQuery(source, this.#plan, flavor, now, patterns, asked);
    const unread: string[] = [];
    const from = 2 + slots.length;
    const onRow = (cells: Value[]): void => {
      if (cells[0] === '0' && asked.isBlank?.(cells, from)) return;
      if (cells[0] === '0' && !asked.inDoubt?.(cells, from))
        on.columns(
          this.#add(cells[1] === '1', (slot) => cells[2 + slots.indexOf(slot)] ?? null),
          cells,
          from,
        );
      else {
        unread.push(cells[2] ?? '');
        on.doubt?.(cells[2] ?? '', cells.slice(from));
      }
    };
    await database.stream([sql], onRow, signal);
    const filters = allOf(conditionsOf(this.#plan).map(({ predicate }) => predicate));
    for await (const entries of fetchEntries(source, database, unread, signal)) {
      const passes = compileMatcher(new EntryTable(source.schema, entries), filters, now);
      for (const [at, entry] of entries.entries())
        on.entry(
          this.#add(passes(at, 0), (slot) => scalar(entry, slot)),
          entry,
        );
    }
  }

  matrix(words: WordMatrix, matches: (row: number) => boolean): Matrix {
    const passing = this.#passing.items;
    const rows = sortRows(this.#plan.order, this.#sortColumns).map((at) => passing[at] as number);
    return { ids: this.#ids, rows: rows.filter(matches), counts: [], values: [], words };
  }

  #add(passes: boolean, valueIn: (slot: number) => Value): number {
    const row = this.#ids.push(valueIn(ID_SLOT) ?? '') - 1;
    if (!passes) return row;
    this.#passing.push(row);
    for (const [at, key] of this.#plan.order.entries())
      this.#sortColumns[at]?.push(sortValue(this.#server.source.schema, key, valueIn(key.slot)));
    return row;
  }
}

/** BM25 and FULLTEXT without a snapshot. Text passes through as it arrives, and only counts are kept. */
export class ServerWords {
  readonly #server: Server;
  /** They take a pass over the table and move little, so they are kept until the source is refreshed. */
  readonly #sizes = new Map<string, number[]>();

  constructor(server: Server) {
    this.#server = server;
  }

  forget(): void {
    this.#sizes.clear();
  }

  count(plan: Plan, wording: Wording, now: number, signal: AbortSignal): Promise<Matrix> {
    return this.#withPatterns(async (patterns) => {
      const query = WordQuery.of(wording);
      const [total = 0, ...characters] = await this.#sizesOf(wording.fields, signal);
      const fields = wording.fields.map((slots) => ({ slots, tally: new FieldTally(query), lengths: new WholeList() }));
      const seen = new SeenRows(this.#server, plan);
      const asked = leadColumns(this.#server.source, wording.fields, query.leads, patterns);
      // The columns search each text again, so where most rows match it is quicker to look at those alone.
      const dense = total > SAMPLED_ROWS * 5 && (await this.#mostRowsMeet(asked.where, signal));
      await seen.read(
        dense ? { ...asked, where: 'TRUE' } : asked,
        { now, patterns, signal },
        {
          columns: (row, cells, from) =>
            fields.forEach(({ tally, lengths }, at) => {
              lengths.push(Number(cells[from + 2 * at]));
              const text = cells[from + 2 * at + 1];
              if (text) tally.addText(row, text);
            }),
          entry(row, entry) {
            for (const { slots, tally, lengths } of fields) {
              lengths.push(lengthOf(entry, slots));
              tally.addEntry(row, entry, slots);
            }
          },
        },
      );
      const tallied = fields.map(({ tally, lengths }, at) => ({
        characters: characters[at] ?? 0,
        tally,
        lengths: lengths.items,
      }));
      const { words, matches } = wordMatrix(wording, tallied, total);
      return seen.matrix(words, matches);
    });
  }

  /** Has the server's FULLTEXT indexes score each field. */
  match(plan: Plan, wording: Wording, now: number, signal: AbortSignal): Promise<Matrix> {
    return this.#withPatterns(async (patterns) => {
      const columns = wording.fields.map((): number[] => []);
      const add = (cells: Value[], from: number): void =>
        columns.forEach((column, at) => void column.push(Number(cells[from + at])));
      const waiting = new Map<Value, Value[]>();
      const seen = new SeenRows(this.#server, plan);
      await seen.read(
        matchColumns(this.#server.source, wording),
        { now, patterns, signal },
        {
          columns: (_, cells, from) => add(cells, from),
          doubt: (id, cells) => waiting.set(id, cells),
          entry: (_, entry) => add(waiting.get(scalar(entry, ID_SLOT)) ?? [], 0),
        },
      );
      const blank = { lengths: new Uint32Array(), characters: 0 };
      const fields = columns.map((column) => ({ ...blank, relevance: new Float64Array(column) }));
      return seen.matrix({ total: 0, fields, terms: [] }, () => true);
    });
  }

  async #withPatterns(work: (patterns: boolean) => Promise<Matrix>): Promise<Matrix> {
    try {
      return await work(has(this.#server.flavor, 'unicodePatterns'));
    } catch (error) {
      if (toErrorInfo(error).errno !== PATTERN_TIMED_OUT) throw error;
      return work(false);
    }
  }

  async #mostRowsMeet(condition: string, signal: AbortSignal): Promise<boolean> {
    const { source, database } = this.#server;
    const verdicts = (await readAll(database, [sampleQuery(source, condition, SAMPLED_ROWS)], signal)).flat(2);
    return verdicts.filter((verdict) => verdict === '1').length > SAMPLED_ROWS / 2;
  }

  async #sizesOf(fields: number[][], signal: AbortSignal): Promise<number[]> {
    const { source, database } = this.#server;
    const sql = sizesQuery(source, fields);
    const sizes = this.#sizes.get(sql) ?? (await readAll(database, [sql], signal)).flat(2).map(Number);
    this.#sizes.set(sql, sizes);
    return sizes;
  }
}
