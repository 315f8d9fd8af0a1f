import type { Faker } from '@faker-js/faker';
import { AppError } from '@shared/base/error';
import type { Relationship } from '@shared/relations/relationships';
import { type Column, findNamed, integerRange, storedColumns, type Table } from '@shared/schema/model';
import { type Condition, hintedValue } from './conditions';
import type { Row } from './row-sql';
import { plausibleValue } from './values';

/** A relationship of the table being filled, with the rows that it may point at. */
export interface Parentage {
  readonly relationship: Relationship;
  readonly rows: Row[];
}

export interface Counter {
  readonly column: Column;
  next: bigint;
}

const PARENT_DRAWS = 50;

/** Makes candidate rows of one table. Their references are sound; their keys and checks are yet to be judged. */
export class RowMaker {
  readonly #faker: Faker;
  readonly #table: Table;
  readonly #parentages: readonly Parentage[];
  readonly #counter: Counter | undefined;
  readonly #free: readonly Column[];
  readonly #turns = new Map<Parentage, number>();

  constructor(faker: Faker, table: Table, parentages: readonly Parentage[], counter: Counter | undefined) {
    this.#faker = faker;
    this.#table = table;
    this.#parentages = parentages;
    this.#counter = counter;
    const linked = parentages.flatMap(({ relationship }) => relationship.columns);
    this.#free = storedColumns(table).filter((column) => !linked.includes(column.name) && column !== counter?.column);
  }

  make(): Row {
    const row: Row = new Map();
    if (this.#counter) row.set(this.#counter.column.name, this.#count(this.#counter));
    for (const column of this.#free) row.set(column.name, plausibleValue(this.#faker, this.#table.name, column, 0));
    this.#followTitle(row);
    this.#link(row);
    return row;
  }

  /** Draws `columns` again, after a key or the condition `failed` refused them. */
  redraw(row: Row, columns: readonly Column[], attempt: number, failed?: Condition): void {
    // Holding some columns still lets the others be guessed from them.
    const some = columns.filter(() => !failed || columns.length === 1 || this.#faker.datatype.boolean(0.6));
    for (const column of some.filter((each) => this.#free.includes(each))) {
      const plain = plausibleValue(this.#faker, this.#table.name, column, failed ? attempt % 4 : attempt);
      const others = columns.filter((other) => other !== column).map(({ name }) => row.get(name) ?? null);
      row.set(column.name, failed ? hintedValue(this.#faker, column, failed, others, plain) : plain);
    }
    if (some.some((column) => !this.#free.includes(column))) this.#link(row);
  }

  #followTitle(row: Row): void {
    const slug = this.#free.find(({ name, type }) => name === 'slug' && type.name === 'varchar');
    const title = row.get('title') ?? row.get('name');
    if (slug && title) row.set(slug.name, this.#faker.helpers.slugify(title).toLowerCase().slice(0, slug.type.length));
  }

  #count(counter: Counter): string {
    const { column } = counter;
    if (counter.next <= integerRange(column.type.name, column.type.unsigned ?? false).max)
      return String(counter.next++);
    throw new AppError(
      'too-many-rows',
      `${this.#table.name}.${column.name} is a ${column.type.name}, and would run out of numbers.`,
      {
        hint: 'Ask for fewer rows. Nothing was inserted.',
      },
    );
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
        const spare =
          parent || !column || column.nullable ? null : plausibleValue(this.#faker, this.#table.name, column, 0);
        row.set(name, parent?.get(parentColumns[at] ?? '') ?? spare);
        if (parent) settled.add(name);
      });
    }
  }

  /** A parent that agrees with the columns which earlier references have `settled`; nothing to leave it NULL. */
  #chooseParent(parentage: Parentage, row: Row, settled: ReadonlySet<string>): Row | undefined {
    const { relationship, rows } = parentage;
    const { columns, parentColumns, optional, unique, child, parent } = relationship;
    if (optional && (rows.length === 0 || this.#faker.datatype.boolean(parent === child ? 0.4 : 0.1))) return undefined;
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
        hint: `Fill ${parent} too. Nothing was inserted.`,
      },
    );
  }
}
