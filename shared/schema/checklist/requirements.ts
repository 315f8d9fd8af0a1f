import { has } from '../../sql/capabilities';
import { changedAspects } from '../compare';
import {
  type ForeignKey,
  findNamed,
  indexServes,
  namesIn,
  namesInColumn,
  namesInIndex,
  namesInPartitioning,
  objectKey,
  objectsOf,
  type Plan,
  renamed,
  renameTables,
  type Schema,
  type SchemaObject,
  type Table,
} from '../model';
import { byName, checkHolders, pairColumns, type TablePair } from '../plan';
import { partId, renameId, tableId } from './ids';

/** The parts of a table that name columns, each with its id under the table's name afterwards. */
function partsNamingColumns(table: Table, name: string): { id: string; names: Set<string> }[] {
  const lower = (names: readonly string[]): Set<string> => new Set(names.map((column) => column.toLowerCase()));
  return [
    ...table.indexes.map((index) => ({ id: partId(name, 'index', index.name), names: namesInIndex(index) })),
    ...table.foreignKeys.map((key) => ({ id: partId(name, 'foreign-key', key.name), names: lower(key.columns) })),
    ...table.checks.map((check) => ({ id: partId(name, 'check', check.name), names: namesIn(check.expression) })),
    ...(table.periods ?? []).map((period) => ({
      id: partId(name, 'period', period.name),
      names: lower([period.start, period.end]),
    })),
    { id: partId(name, 'partitioning'), names: namesInPartitioning(table.partitioning) },
  ];
}

/** Works out which differences cannot go without which. An id that is no difference is passed over. */
class Requirements {
  readonly found = new Map<string, Set<string>>();
  readonly #plan: Plan;
  readonly #ids: ReadonlySet<string>;
  readonly #goals: Map<string, Table>;
  readonly #pairs: ReadonlyMap<string, TablePair>;
  readonly #pairsByOldName: Map<string, TablePair>;

  constructor(plan: Plan, pairs: ReadonlyMap<string, TablePair>, ids: ReadonlySet<string>) {
    this.#plan = plan;
    this.#ids = ids;
    this.#pairs = pairs;
    this.#goals = byName(plan.after.tables);
    this.#pairsByOldName = new Map([...pairs.values()].map((pair) => [pair.before.name, pair]));
  }

  #need(id: string, ...required: string[]): void {
    if (!this.#ids.has(id)) return;
    for (const other of required) {
      if (other !== id && this.#ids.has(other)) this.found.set(id, (this.found.get(id) ?? new Set()).add(other));
    }
  }

  #tie(a: string, b: string): void {
    this.#need(a, b);
    this.#need(b, a);
  }

  /** The id of whatever happens to a column of the schema as it is before. */
  #fateOf(table: string, column: string): string {
    const pair = this.#pairsByOldName.get(table);
    return pair ? partId(pair.after.name, 'column', renamed(pair.renames, column)) : tableId(table);
  }

  withinTable(pair: TablePair): void {
    const { before, after } = pair;
    if (before === after) return;
    const { name } = after;
    const pairs = pairColumns(pair);
    const columnId = (column: string): string => partId(name, 'column', column);
    const goalParts = [
      ...partsNamingColumns(after, name),
      ...after.columns.map((column) => ({ id: columnId(column.name), names: namesInColumn(column) })),
    ];
    const [renamedTable] = renameTables(
      { ...this.#plan.before, tables: [before], triggers: [] },
      new Map([[before.name, name]]),
    ).tables;
    const oldParts = [
      // A check such as `post_chk_1` is ticked under the name that it has after its table's rename.
      ...partsNamingColumns(renamedTable ?? before, name),
      ...before.columns.map((column) => ({ id: this.#fateOf(before.name, column.name), names: namesInColumn(column) })),
    ];
    for (const { id, names } of goalParts) this.#need(id, ...[...names].map(columnId));
    for (const { id } of [...goalParts, ...oldParts]) this.#need(id, renameId(name));
    this.#need(partId(name, 'order'), renameId(name), ...[...pair.renames.values()].map(columnId));
    this.#need(partId(name, 'options'), renameId(name));

    const unharmed = new Set(
      [...pairs]
        .filter(([goal, old]) => !changedAspects(old, goal, pair).some((aspect) => /type|null|auto/.test(aspect)))
        .map(([, old]) => old),
    );
    for (const old of before.columns) {
      const fate = this.#fateOf(before.name, old.name);
      // A column that takes this one's name waits for it to go.
      this.#need(columnId(old.name), fate);
      if (unharmed.has(old)) continue;
      this.#need(fate, ...oldParts.filter(({ names }) => names.has(old.name.toLowerCase())).map(({ id }) => id));
    }

    // The columns of a FULLTEXT key must share a collation.
    const recollated = [...pairs].filter(([goal, old]) => changedAspects(old, goal, pair).includes('collation'));
    for (const index of before.indexes.filter(({ kind }) => kind === 'fulltext')) {
      const names = namesInIndex(index);
      const ids = recollated.flatMap(([goal, old]) => (names.has(old.name.toLowerCase()) ? [columnId(goal.name)] : []));
      if (names.size > 1) for (const id of ids) this.#need(id, ...ids, partId(name, 'index', index.name));
    }

    const counters = [
      ...before.columns.map((column) => ({ column, table: before })),
      ...after.columns.map((column) => ({ column, table: after })),
    ].filter(({ column }) => column.autoIncrement);
    const aroundCounters = counters.flatMap(({ column, table }) => {
      const key = (table === before ? renamed(pair.renames, column.name) : column.name).toLowerCase();
      const indexes = [...table.indexes, ...after.indexes].filter((index) =>
        [key, column.name.toLowerCase()].includes(index.parts[0]?.column?.toLowerCase() ?? ''),
      );
      return [columnId(key), ...indexes.map((index) => partId(name, 'index', index.name))];
    });
    for (const id of aroundCounters) this.#need(id, ...aroundCounters);
    // Every unique key of a partitioned table has to hold the partitioning columns.
    if (before.partitioning || after.partitioning) {
      const uniques = [...before.indexes, ...after.indexes].filter(
        ({ kind }) => kind === 'primary' || kind === 'unique',
      );
      for (const index of uniques) this.#tie(partId(name, 'partitioning'), partId(name, 'index', index.name));
    }
  }

  #servingIds(table: Table | undefined, name: string, columns: readonly string[]): string[] {
    return (table?.indexes ?? [])
      .filter((index) => indexServes(index, columns))
      .map((index) => partId(name, 'index', index.name));
  }

  goalKey(table: Table, key: ForeignKey): void {
    const id = this.#pairs.has(table.name) ? partId(table.name, 'foreign-key', key.name) : tableId(table.name);
    const parent = key.referencedTable;
    this.#need(
      id,
      tableId(parent),
      renameId(parent),
      ...key.referencedColumns.map((column) => partId(parent, 'column', column)),
      ...this.#servingIds(this.#goals.get(parent), parent, key.referencedColumns),
      ...this.#servingIds(table, table.name, key.columns),
    );
  }

  oldKey(table: Table, key: ForeignKey): void {
    const [child, parent] = [this.#pairsByOldName.get(table.name), this.#pairsByOldName.get(key.referencedTable)];
    const ownName =
      child && key.name.startsWith(`${table.name}_ibfk_`)
        ? child.after.name + key.name.slice(table.name.length)
        : key.name;
    const id = child ? partId(child.after.name, 'foreign-key', ownName) : tableId(table.name);
    if (!parent) this.#need(tableId(key.referencedTable), id);
    for (const [at, column] of key.columns.entries()) {
      const [own, referenced] = [
        this.#fateOf(table.name, column),
        this.#fateOf(key.referencedTable, key.referencedColumns[at] ?? ''),
      ];
      this.#need(referenced, id);
      if (child && parent && !this.#ids.has(id)) this.#tie(own, referenced);
      else this.#need(own, id);
    }
    for (const [pair, columns] of [
      [child, key.columns],
      [parent, key.referencedColumns],
    ] as const) {
      if (!pair) continue;
      const successors = this.#servingIds(
        pair.after,
        pair.after.name,
        columns.map((column) => renamed(pair.renames, column)),
      );
      for (const index of this.#servingIds(pair.before, pair.after.name, columns)) this.#need(index, id, ...successors);
    }
  }

  /** The tables and objects that a body names, each with the columns that it names too. */
  #usedBy(schema: Schema): (object: SchemaObject) => { name: string; key: string; columns: string[] }[] {
    const tables = new Map(schema.tables.map((table) => [table.name.toLowerCase(), table]));
    const objects = new Map(
      objectsOf(schema)
        .filter(({ kind }) => kind !== 'trigger')
        .map((object) => [object.name.toLowerCase(), object]),
    );
    return (object) => {
      const names = namesIn(object.body);
      if (object.kind === 'trigger') names.add(object.table.toLowerCase());
      return [...names].flatMap((name) => {
        const [table, other] = [tables.get(name), objects.get(name)];
        const columns =
          table?.columns.map((column) => column.name).filter((column) => names.has(column.toLowerCase())) ?? [];
        return [
          ...(table ? [{ name: table.name, key: tableId(table.name), columns }] : []),
          ...(other ? [{ name: other.name, key: objectKey(other), columns: [] }] : []),
        ];
      });
    };
  }

  objects(): void {
    const { before, after } = this.#plan;
    const changing = (schema: Schema): SchemaObject[] =>
      objectsOf(schema).filter((object) => this.#ids.has(objectKey(object)));
    const [usedAfter, usedBefore] = [this.#usedBy(after), this.#usedBy(before)];
    for (const object of changing(after)) {
      for (const { name, key, columns } of usedAfter(object)) {
        this.#need(objectKey(object), key, renameId(name), ...columns.map((column) => partId(name, 'column', column)));
      }
    }
    for (const object of changing(before)) {
      for (const { name, key, columns } of usedBefore(object)) {
        const pair = this.#pairsByOldName.get(name);
        const isGone = (column: string): boolean => !!pair && !findNamed(pair.after.columns, column);
        const goes = key.startsWith('table:') ? !pair : !objectsOf(after).some((other) => objectKey(other) === key);
        const fates = [
          ...(goes ? [key] : []),
          ...(pair ? [renameId(pair.after.name)] : []),
          ...columns.filter(isGone).map((column) => this.#fateOf(name, column)),
        ];
        for (const fate of fates) this.#need(fate, objectKey(object));
      }
    }
  }

  /** A sequence comes before the defaults that draw on it, and goes after them. */
  sequences(): void {
    const { before, after } = this.#plan;
    const uses = ({ tables, sequences = [] }: Schema): { table: string; column: string; sequence: string }[] =>
      sequences.flatMap((sequence) =>
        tables.flatMap(({ name: table, columns }) =>
          columns
            .filter((column) => namesInColumn(column).has(sequence.name.toLowerCase()))
            .map(({ name: column }) => ({ table, column, sequence: objectKey(sequence) })),
        ),
      );
    const [had, kept] = [before, after].map(({ sequences = [] }) => new Set(sequences.map(objectKey)));
    for (const { table, column, sequence } of uses(after)) {
      if (!had?.has(sequence))
        this.#need(this.#pairs.has(table) ? partId(table, 'column', column) : tableId(table), sequence);
    }
    for (const { table, column, sequence } of uses(before)) {
      if (!kept?.has(sequence)) this.#need(sequence, this.#fateOf(table, column));
    }
  }

  /** Tables and views share their names, and so do the foreign keys of a whole database. */
  names(): void {
    const { before, after } = this.#plan;
    const vacating = (name: string): string[] => [
      tableId(name),
      objectKey({ kind: 'view', name }),
      renameId(this.#pairsByOldName.get(name)?.after.name ?? ''),
    ];
    for (const { name } of after.tables)
      for (const id of [tableId(name), renameId(name)]) this.#need(id, ...vacating(name));
    for (const view of after.views) this.#need(objectKey(view), ...vacating(view.name));

    const holders = new Map(
      before.tables.flatMap((table) => table.foreignKeys.map((key) => [key.name.toLowerCase(), table.name])),
    );
    for (const table of after.tables) {
      for (const key of table.foreignKeys) {
        const holder = holders.get(key.name.toLowerCase());
        if (holder === undefined) continue;
        const pair = this.#pairsByOldName.get(holder);
        const id = this.#pairs.has(table.name) ? partId(table.name, 'foreign-key', key.name) : tableId(table.name);
        this.#need(id, pair ? partId(pair.after.name, 'foreign-key', key.name) : tableId(holder));
      }
    }
  }

  /** So do the checks of a whole database, on MySQL. */
  checkNames(): void {
    const { before, after } = this.#plan;
    if (!has(before.vendor, 'databaseWideCheckNames')) return;
    const holders = checkHolders(before.tables);
    for (const table of after.tables) {
      for (const { name } of table.checks) {
        const [holder] = holders.get(name.toLowerCase()) ?? [];
        if (!holder) continue;
        const goal = this.#pairsByOldName.get(holder.name)?.after.name;
        const id = this.#pairs.has(table.name) ? partId(table.name, 'check', name) : tableId(table.name);
        this.#need(id, ...(goal ? [partId(goal, 'check', name), renameId(goal)] : [tableId(holder.name)]));
      }
    }
  }
}

/** For each of `ids`, the others that must be ticked with it. Takes a settled plan. */
export function requirementsOf(
  plan: Plan,
  pairs: ReadonlyMap<string, TablePair>,
  ids: ReadonlySet<string>,
): Map<string, Set<string>> {
  const requirements = new Requirements(plan, pairs, ids);
  if (ids.size < 2) return requirements.found;
  for (const pair of pairs.values()) requirements.withinTable(pair);
  for (const table of plan.after.tables) for (const key of table.foreignKeys) requirements.goalKey(table, key);
  for (const table of plan.before.tables) for (const key of table.foreignKeys) requirements.oldKey(table, key);
  requirements.objects();
  requirements.sequences();
  requirements.names();
  requirements.checkNames();
  return requirements.found;
}
