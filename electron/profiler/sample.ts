import type { Trials } from '@shared/profiler/model';
import { isUniqueOn, type Join, type Mention, type Usage } from '@shared/profiler/usage';
import { findNamed, isOfFamily, primaryKeyOf, type Table } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { Session } from '../connections/session';
import { type Key, TableCopy } from './table-copy';

/** The rows that the statement wants stay a small part of the sample, or no index would seem selective. */
const WANTED_SHARE = 0.02;
const SLICES = 20;
const KEYS_AT_ONCE = 5000;

function matching(columns: readonly string[], keys: readonly Key[]): string {
  const tuple = (items: readonly string[]): string => (items.length > 1 ? `(${items.join(', ')})` : items.join());
  return `${tuple(columns.map(quoteId))} IN (${keys.map(tuple).join(', ')})`;
}

function where(conditions: readonly string[]): string {
  return conditions.length > 0 ? `WHERE ${conditions.map((sql) => `(${sql})`).join(' AND ')}` : '';
}

/**
 * Fills empty tables with rows on which the statement behaves as on the real ones. A small table is copied whole.
 * A large one gets rows that the statement wants, a spread of others, and the rows that those of the other tables join.
 * Each query reads one table, so none costs the real server more than a scan.
 */
export class Sampler {
  readonly #usage: Usage;
  readonly #from: Session;
  readonly #most: number;
  readonly #copies: Map<Table, TableCopy>;

  constructor(usage: Usage, sessions: { from: Session; to: Session }, most: number) {
    this.#usage = usage;
    this.#from = sessions.from;
    this.#most = most;
    const joined = (table: Table): string[] =>
      usage.joins.flatMap(({ from, fromColumns }) => (from.table === table ? fromColumns : []));
    this.#copies = new Map(
      usage.tables.map((table) => [table, new TableCopy(table, sessions, joined(table), usage.words)]),
    );
  }

  async fill(progress: (text: string) => void): Promise<Trials['sample']> {
    const copies = [...this.#copies.values()];
    for (const copy of copies) {
      progress(`Copying rows of ${copy.table.name}…`);
      copy.whole =
        (await this.#from.rows(`SELECT 1 FROM ${quoteId(copy.table.name)} LIMIT 1 OFFSET ${this.#most}`)).length === 0;
      if (copy.whole) await copy.copy(`LIMIT ${this.#most}`);
      else await this.#spread(copy);
    }
    if (copies.some(({ whole }) => !whole)) {
      progress('Copying the rows that match…');
      // Which filter is the narrow one is not known, so the joins are followed from each.
      for (const mention of this.#usage.mentions)
        if (mention.filters.length > 0) await this.#follow(mention, [], new Set());
      await this.#completeJoins();
    }
    return copies.map(({ table, size, whole }) => ({ table: table.name, rows: size, whole }));
  }

  /** From all along a numeric key, since the first rows are all old ones. */
  async #spread(copy: TableCopy): Promise<void> {
    const { table } = copy;
    const first = findNamed(table.columns, primaryKeyOf(table)?.parts[0]?.column ?? '');
    if (!first || !isOfFamily(first.type.name, 'integer')) return void (await copy.copy(`LIMIT ${this.#most}`));
    const key = quoteId(first.name);
    const [ends = []] = await this.#from.rows(`SELECT MIN(${key}), MAX(${key}) FROM ${quoteId(table.name)} LIMIT 1`);
    const [low = 0n, high = 0n] = ends.map((end) => BigInt(end ?? 0));
    for (let slice = 0; slice < SLICES; slice++) {
      const start = low + ((high - low) * BigInt(slice)) / BigInt(SLICES);
      await copy.copy(`WHERE ${key} >= ${start} ORDER BY ${key} LIMIT ${Math.ceil(this.#most / SLICES)}`);
    }
    // Keys with wide gaps make the slices overlap.
    if (copy.size < this.#most / 2) await copy.copy(`LIMIT ${this.#most - copy.size}`);
  }

  /** Copies rows that pass a mention's filters, and then those that they join, table by table. */
  async #follow(mention: Mention, reachedBy: readonly string[], visited: Set<Mention>): Promise<void> {
    visited.add(mention);
    const copy = this.#copies.get(mention.table);
    if (!copy) return;
    const most = Math.ceil(this.#most * WANTED_SHARE);
    const rows = await copy.copy(`${where([...mention.filters, ...reachedBy])} LIMIT ${most}`);
    for (const { from, to, fromColumns, toColumns } of this.#usage.joins) {
      const keys = from === mention && !visited.has(to) ? copy.keys(fromColumns, rows) : [];
      if (keys.length > 0) await this.#follow(to, [matching(toColumns, keys.slice(0, KEYS_AT_ONCE))], visited);
    }
  }

  /** Every copied row gets the one row that it points at. Where a join has many on both sides, it gets some. */
  async #completeJoins(): Promise<void> {
    const { joins } = this.#usage;
    const toOne = joins.filter(({ to, toColumns }) => isUniqueOn(to.table, toColumns));
    const toMany = joins.filter((join) => !toOne.includes(join) && !isUniqueOn(join.from.table, join.fromColumns));
    for (const join of toMany) await this.#copyMatches(join, Math.ceil(this.#most / 2), new Set());
    const asked = new Map(toOne.map((join) => [join, new Set<string>()]));
    // A row that was fetched may point at a further one, along a chain no longer than the list of joins.
    for (let pass = 0; pass < toOne.length; pass++)
      for (const [join, keys] of asked) await this.#copyMatches(join, Number.POSITIVE_INFINITY, keys);
  }

  async #copyMatches({ from, to, fromColumns, toColumns }: Join, most: number, asked: Set<string>): Promise<void> {
    const [source, target] = [this.#copies.get(from.table), this.#copies.get(to.table)];
    if (!source || !target || target.whole) return;
    for (const key of target.keys(toColumns)) asked.add(key.join());
    const missing = source.keys(fromColumns).filter((key) => !asked.has(key.join()));
    let room = most;
    for (let at = 0; at < missing.length && room > 0; at += KEYS_AT_ONCE) {
      const keys = missing.slice(at, at + KEYS_AT_ONCE);
      for (const key of keys) asked.add(key.join());
      const limit = Number.isFinite(room) ? room : keys.length;
      room -= (await target.copy(`WHERE ${matching(toColumns, keys)} LIMIT ${limit}`)).length;
    }
  }
}
