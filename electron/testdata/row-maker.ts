import type { Faker } from '@faker-js/faker';
import { AppError } from '@shared/base/error';
import type { Relationship } from '@shared/relations/relationships';
import { type Column, findNamed, storedColumns, type Table } from '@shared/schema/model';
import { isNumeric } from '@shared/schema-edit/columns';
import { type ColumnRule, fits } from './column-rules';
import { type Condition, hintedValue } from './conditions';
import type { Row } from './row-sql';
import { fitNumber, plausibleValue, type Value } from './values';

/** A relationship of the table being filled, with the rows that it may point at. */
export interface Parentage {
  readonly relationship: Relationship;
  readonly rows: Row[];
}

export interface Counter {
  readonly column: Column;
  next: bigint;
}

export interface Recipe {
  readonly table: Table;
  readonly parentages: readonly Parentage[];
  readonly rules: ReadonlyMap<string, ColumnRule>;
  readonly counter?: Counter;
  /** Values that rows of other tables already point at, for the first rows to take in turn. */
  readonly promised?: readonly Row[];
}

const PARENT_DRAWS = 50;

/** Makes candidate rows of one table. Their references are sound; their keys and checks are yet to be judged. */
export class RowMaker {
  readonly #faker: Faker;
  readonly #table: Table;
  readonly #parentages: readonly Parentage[];
  readonly #rules: Recipe['rules'];
  readonly #counter: Counter | undefined;
  readonly #promised: readonly Row[];
  readonly #free: readonly Column[];
  readonly #turns = new Map<Parentage, number>();
  #made = 0;

  constructor(faker: Faker, { table, parentages, rules, counter, promised = [] }: Recipe) {
    this.#faker = faker;
    this.#table = table;
    this.#parentages = parentages;
    this.#rules = rules;
    this.#counter = counter;
    this.#promised = promised;
    const given = [...parentages.flatMap(({ relationship }) => relationship.columns), ...(promised[0]?.keys() ?? [])];
    this.#free = storedColumns(table).filter(({ name }) => !given.includes(name) && name !== counter?.column.name);
  }

  make(): Row {
    const row: Row = new Map(this.#promised[this.#made++]);
    if (this.#counter && !row.has(this.#counter.column.name)) this.#count(row);
    for (const column of this.#free) row.set(column.name, this.#draw(column, 0));
    this.#followTitle(row);
    this.#link(row);
    return row;
  }

  /** Draws `columns` again, after a key or the condition `failed` refused them. */
  redraw(row: Row, columns: readonly Column[], attempt: number, failed?: Condition): void {
    // Holding some columns still lets the others be guessed from them.
    const some = columns.filter(() => !failed || columns.length === 1 || this.#faker.datatype.boolean(0.6));
    for (const column of some.filter((each) => this.#free.includes(each))) {
      const plain = this.#draw(column, failed ? attempt % 4 : attempt);
      const others = columns.filter((other) => other !== column).map(({ name }) => row.get(name) ?? null);
      const rule = this.#rules.get(column.name);
      const guess = failed && !rule?.draw ? hintedValue(this.#faker, column, failed, others, plain) : plain;
      row.set(column.name, rule?.nulls !== undefined && (guess === null || plain === null) ? plain : guess);
    }
    if (some.some((column) => !this.#free.includes(column))) this.#link(row);
  }

  /** Gives a column the value that the server worked out for it, if it is ours to choose and holds that value. */
  solve(row: Row, column: Column, value: Value): boolean {
    if (value === null || !this.#free.includes(column) || this.#rules.get(column.name)?.draw || !fits(column, value))
      return false;
    const isRounded = isNumeric(column.type.name) && Number(fitNumber(column.type, Number(value))) !== Number(value);
    if (!isRounded) row.set(column.name, value);
    return !isRounded;
  }

  /** After the server found a duplicate in a key that only it knows, such as one of a table that a trigger fills. */
  renew(row: Row, attempt: number): void {
    if (this.#promised.length === 0) this.#count(row);
    this.redraw(row, storedColumns(this.#table), attempt);
  }

  /** Takes some of `columns` from a row that the server accepted. */
  imitate(row: Row, model: Row, columns: readonly Column[]): void {
    for (const { name } of columns.filter((column) => this.#free.includes(column))) {
      if (this.#faker.datatype.boolean(0.7)) row.set(name, model.get(name) ?? null);
    }
  }

  #draw(column: Column, attempt: number): Value {
    const { nulls, draw } = this.#rules.get(column.name) ?? {};
    if (nulls && this.#faker.datatype.boolean(nulls / 100)) return null;
    if (draw) return draw(this.#faker);
    return plausibleValue(this.#faker, this.#table.name, column, nulls === undefined ? attempt : attempt || 1);
  }

  #followTitle(row: Row): void {
    const slug = this.#free.find(
      ({ name, type }) => name === 'slug' && !this.#rules.has(name) && type.name === 'varchar',
    );
    const title = row.get('title') ?? row.get('name');
    if (slug && title) row.set(slug.name, this.#faker.helpers.slugify(title).toLowerCase().slice(0, slug.type.length));
  }

  #count(row: Row): void {
    if (this.#counter) row.set(this.#counter.column.name, String(this.#counter.next++));
  }

  #link(row: Row): void {
    const settled = new Set<string>();
    for (const parentage of this.#parentages) {
      const { columns, parentColumns } = parentage.relationship;
      const parent = this.#chooseParent(parentage, row, settled);
      columns.forEach((name, at) => {
        if (settled.has(name)) return;
        const column = findNamed(this.#table.columns, name);
        // One NULL is enough to make a reference point nowhere; its other columns may need values.
        const spare = parent || !column || column.nullable ? null : this.#draw(column, 0);
        row.set(name, parent?.get(parentColumns[at] ?? '') ?? spare);
        if (parent) settled.add(name);
      });
    }
  }

  /** A parent that agrees with the columns which earlier references have `settled`; nothing to leave it NULL. */
  #chooseParent(parentage: Parentage, row: Row, settled: ReadonlySet<string>): Row | undefined {
    const { relationship, rows } = parentage;
    const { columns, parentColumns, optional, unique, child, parent } = relationship;
    const [nulls = parent === child ? 40 : 10] = columns.flatMap((name) => this.#rules.get(name)?.nulls ?? []);
    if (optional && nulls > 0 && (rows.length === 0 || this.#faker.datatype.boolean(nulls / 100))) return undefined;
    if (rows.length === 0 && parent === child) return row;
    const agrees = (candidate: Row | undefined): boolean =>
      candidate !== undefined &&
      columns.every((name, at) => !settled.has(name) || row.get(name) === candidate.get(parentColumns[at] ?? ''));
    for (let draw = 0; draw < PARENT_DRAWS && rows.length > 0; draw++) {
      // Taking turns finds the last free parent of a one-to-one relationship, which chance would not.
      const turn = this.#turns.get(parentage) ?? 0;
      this.#turns.set(parentage, turn + 1);
      const candidate = rows[unique ? turn % rows.length : this.#faker.number.int(rows.length - 1)];
      if (agrees(candidate)) return candidate;
    }
    const found = rows.find(agrees);
    if (found || optional) return found;
    throw new AppError(
      'no-parent-rows',
      `${child}.${columns.join(', ')} needs a row of ${parent} to point at, and there is none that fits.`,
      {
        hint: `Fill ${parent} too, or change the settings of that column.`,
      },
    );
  }
}
