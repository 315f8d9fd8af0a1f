import type { Faker } from '@faker-js/faker';
import { faker } from '@faker-js/faker/locale/en';
import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { type FillProgress, type FillRequest, MOST_TEST_ROWS } from '@shared/contract/testdata';
import type { Relationship } from '@shared/relations/relationships';
import { triggersOn, triggerWrites } from '@shared/relations/trigger-writes';
import { findNamed, type Table } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import type { CallContext } from '../core/router';
import { fits } from './column-rules';
import { columnsRead } from './conditions';
import { fillOrder } from './fill-order';
import { type Parentage, RowMaker } from './row-maker';
import type { Row } from './row-sql';
import type { RowStore } from './row-store';
import {
  type FillTarget,
  idsLeft,
  type ParentLink,
  planTable,
  readParents,
  readStates,
  type TablePlan,
} from './table-plan';
import { makeTableRows, noRoom } from './table-rows';
import { NO_TRIGGERS, triggerRules } from './trigger-rules';

export interface MadeRows {
  readonly table: Table;
  readonly rows: readonly Row[];
  /** Some point at rows that are inserted after them, as a circle of references demands. */
  readonly pointsAhead: boolean;
}

export interface Made {
  readonly tables: readonly MadeRows[];
  readonly notes: string[];
}

/** Each table has a seed of its own, so that asking for one more table leaves the rows of the others as they were. */
function fakerFor(seed: number, table: string): Faker {
  // The package's main entry, which exports this class, would load every language.
  const own = new (faker.constructor as typeof Faker)({ locale: faker.rawDefinitions });
  own.seed([seed, ...Buffer.from(table)]);
  return own;
}

/** The table with only these columns, and the keys and checks that need no other. */
function narrowed(table: Table, names: readonly string[]): Table {
  const has = (name = ''): boolean => names.includes(name);
  return {
    name: table.name,
    options: table.options,
    foreignKeys: [],
    columns: table.columns.filter(({ name }) => has(name)),
    indexes: table.indexes.filter(({ parts }) => parts.every(({ column }) => has(column))),
    checks: table.checks.filter(({ expression }) => columnsRead(table, expression).every(({ name }) => has(name))),
  };
}

/** Whether a row of the parent is one that the child's columns can, and by their settings may, point at. */
function isUsable({ table, rules }: TablePlan, { columns, parentColumns }: Relationship, row: Row): boolean {
  return columns.every((name, at) => {
    const [column, value = null] = [findNamed(table.columns, name), row.get(parentColumns[at] ?? '')];
    return column && value !== null && fits(column, value) && (rules.get(name)?.allows?.(value) ?? true);
  });
}

class Fill {
  readonly #target: FillTarget;
  readonly #seed: number;
  readonly #context: CallContext<FillProgress>;
  readonly #store: RowStore | undefined;
  readonly #plans: Map<string, TablePlan>;
  readonly #total: number;
  /** For each table that triggers insert into, the tables that they are on. */
  readonly #feeders = new Map<string, string[]>();
  readonly #rowsBefore = new Map<string, number>();
  readonly #promised = new Map<string, Row[]>();
  readonly #made = new Map<string, MadeRows>();
  readonly #notes: string[] = [];
  #done = 0;

  constructor(target: FillTarget, request: FillRequest, context: CallContext<FillProgress>, store?: RowStore) {
    this.#target = target;
    this.#seed = request.seed;
    this.#context = context;
    this.#store = store;
    const wanted = request.tables.toSorted((a, b) => (a.name < b.name ? -1 : 1)).map((each) => planTable(target, each));
    this.#plans = new Map(wanted.map((plan) => [plan.table.name, plan]));
    this.#total = [...this.#plans.values()].reduce((sum, { count }) => sum + count, 0);
    for (const name of this.#plans.keys()) {
      for (const { table, event } of triggerWrites(target.schema, name, 'INSERT')) {
        if (event === 'INSERT') this.#feeders.set(table, [...(this.#feeders.get(table) ?? []), name]);
      }
    }
  }

  async run(): Promise<Made> {
    if (this.#total > MOST_TEST_ROWS) {
      throw new AppError('too-many-rows', `One fill makes at most ${MOST_TEST_ROWS.toLocaleString('en')} rows.`, {
        hint: 'Ask for fewer, and fill again with another seed for more.',
      });
    }
    const { session } = this.#target;
    const plans = [...this.#plans.values()];
    await readStates(session, plans);
    for (const { table, links } of plans) {
      await readParents(session, table, links);
      if (this.#store && this.#feeders.has(table.name)) this.#rowsBefore.set(table.name, await this.#countRows(table));
    }
    const order = fillOrder(
      plans.map(({ table }) => table),
      plans.flatMap(({ links }) => links.map(({ relationship }) => relationship)),
      {
        hasRows: (name) => this.#plans.get(name)?.hasRows ?? false,
        isForeseeable: (relationship) => this.#isForeseeable(relationship),
        feedersOf: (name) => this.#feeders.get(name) ?? [],
      },
    );
    for (const { name } of order) await this.#fillTable(this.#plans.get(name) as TablePlan);
    return { tables: [...this.#made.values()], notes: this.#notes };
  }

  async #countRows({ name }: Table): Promise<number> {
    return Number((await this.#target.session.rows(`SELECT COUNT(*) FROM ${quoteId(name)}`))[0]?.[0]);
  }

  #isForeseeable({ parent, parentColumns }: Relationship): boolean {
    const plan = this.#plans.get(parent);
    const promised = this.#promised.get(parent)?.[0];
    if (!plan || this.#made.has(parent)) return false;
    if (promised) return parentColumns.every((name) => promised.has(name));
    return !plan.links.some(({ relationship }) => relationship.columns.some((name) => parentColumns.includes(name)));
  }

  /** Settles the keys that the parent's rows will have. */
  async #foresee({ parent, parentColumns }: Relationship): Promise<Row[]> {
    const earlier = this.#promised.get(parent);
    if (earlier) return earlier;
    const { rules, count, hasRows, counter: own, table: whole } = this.#plans.get(parent) as TablePlan;
    const table = narrowed(whole, parentColumns);
    const counter = own && parentColumns.includes(own.column.name) ? { ...own } : undefined;
    const rows: Row[] = [];
    await makeTableRows({
      session: this.#target.session,
      table,
      maker: new RowMaker(fakerFor(this.#seed, parent), { table, parentages: [], rules, counter }),
      count: Math.min(count, idsLeft(own)),
      atMost: true,
      hasRows,
      triggers: NO_TRIGGERS,
      onRow: (row) => void rows.push(row),
      onBatch: () => this.#context.signal.throwIfAborted(),
    });
    this.#promised.set(parent, rows);
    return rows;
  }

  /** Triggers add rows to the parent or may change its keys, or those are generated, so only the server knows them. */
  #isServerMade({ parent, parentColumns }: Relationship): boolean {
    const columns = this.#plans.get(parent)?.table.columns ?? [];
    return (
      this.#feeders.has(parent) ||
      columns.some(({ name, generated }) => generated && parentColumns.includes(name)) ||
      triggersOn(this.#target.schema, parent, 'INSERT').some(({ timing }) => timing === 'BEFORE')
    );
  }

  async #knownParents(plan: TablePlan, link: ParentLink): Promise<Row[]> {
    const { parent } = link.relationship;
    if (!this.#store || !this.#isServerMade(link.relationship))
      return [...(this.#made.get(parent)?.rows ?? []), ...link.existing];
    await readParents(this.#target.session, plan.table, [link]);
    return link.existing;
  }

  async #parentages(plan: TablePlan): Promise<{ parentages: Parentage[]; ahead: Relationship[] }> {
    const parentages: Parentage[] = [];
    const ahead: Relationship[] = [];
    for (const link of plan.links) {
      const { relationship } = link;
      const { child, parent, optional, unique, inferred } = relationship;
      const usable = (rows: Row[]): Row[] => rows.filter((row) => isUsable(plan, relationship, row));
      let rows = usable(await this.#knownParents(plan, link));
      const isNeeded = !optional && parent !== child;
      if (isNeeded && (rows.length === 0 || unique) && this.#isForeseeable(relationship)) {
        rows = usable(await this.#foresee(relationship));
        if (!inferred) ahead.push(relationship);
      }
      const isComing = this.#made.has(parent) || this.#feeders.has(parent);
      // A preview shows made-up values in place of keys that do not exist before the fill.
      if (!this.#store && rows.length === 0 && isComing && this.#isServerMade(relationship)) continue;
      if (isNeeded && inferred && plan.atMost && rows.length === 0) {
        this.#notes.push(
          `${child}.${relationship.columns.join(', ')} points at no row of ${parent}, which has none that fits.`,
        );
      } else parentages.push({ relationship, rows });
    }
    return { parentages, ahead };
  }

  /** The rows that triggers have added count towards the table's number. */
  async #stillWanted(plan: TablePlan): Promise<number> {
    const { table, count } = plan;
    const before = this.#rowsBefore.get(table.name);
    if (before === undefined || this.#promised.has(table.name)) return count;
    await readStates(this.#target.session, [plan]);
    const gained = (await this.#countRows(table)) - before;
    if (gained <= 0) return count;
    this.#notes.push(`Triggers added ${countOf(gained, 'row')} to ${table.name}.`);
    return Math.max(0, count - gained);
  }

  async #fillTable(plan: TablePlan): Promise<void> {
    const { session, schema } = this.#target;
    const { table, rules } = plan;
    const wanted = await this.#stillWanted(plan);
    const { counter, hasRows } = plan;
    const promised = this.#promised.get(table.name);
    const count = Math.min(wanted, idsLeft(counter), promised?.length ?? wanted);
    const countedKey = counter?.column.name ?? [...(promised?.[0]?.keys() ?? [])].join(', ');
    if (count < wanted && !plan.atMost) throw noRoom(table, countedKey, wanted);
    const { parentages, ahead } = await this.#parentages(plan);
    const rows: Row[] = [];
    await this.#store?.begin(table, ahead);
    const fullKey = await makeTableRows({
      session,
      table,
      maker: new RowMaker(fakerFor(this.#seed, table.name), { table, parentages, rules, counter, promised }),
      count,
      // Without the triggers' rows, a preview cannot tell how many are left to make.
      atMost: plan.atMost || (!this.#store && this.#feeders.has(table.name)),
      hasRows,
      triggers: triggerRules(schema, table),
      store: this.#store && ((batch) => (this.#store as RowStore).insert(table, batch)),
      onRow: (row) => {
        rows.push(row);
        for (const own of parentages) {
          if (own.relationship.parent === table.name && isUsable(plan, own.relationship, row)) own.rows.push(row);
        }
      },
      onBatch: () => {
        this.#context.signal.throwIfAborted();
        this.#context.progress({
          stage: this.#store ? 'inserting' : 'making',
          done: this.#done + rows.length,
          total: this.#total,
        });
      },
    });
    this.#done += plan.count;
    if (rows.length < wanted) {
      this.#notes.push(
        `${table.name} has room for only ${countOf(rows.length, 'new row')} in its key ${fullKey ?? countedKey}.`,
      );
    }
    this.#made.set(table.name, { table, rows, pointsAhead: ahead.length > 0 });
  }
}

/** Every row of the request, parents first. Without a `store`, it reads from the server and writes nothing. */
export function makeRows(
  target: FillTarget,
  request: FillRequest,
  context: CallContext<FillProgress>,
  store?: RowStore,
): Promise<Made> {
  return new Fill(target, request, context, store).run();
}
