import { type Cell, isOmitted } from './cell';
import type { EditTarget } from './edit-target';
import { type Key, keyText } from './edits';

export interface NamedRow {
  key: Key;
  text: string;
}

interface Naming {
  names: WeakMap<readonly Cell[], NamedRow | undefined>;
  /** For each list of rows, how far it has been named and how often each set of values has come. */
  lists: WeakMap<readonly Cell[][], { named: number; counts: Map<string, number> }>;
}

/** A name may hold all of a row's values and is asked for on each draw, so it is made once. */
const namings = new WeakMap<EditTarget, Naming>();

function keyOf({ keyIndexes, byValues }: EditTarget, row: readonly Cell[]): Key | undefined {
  const cells = keyIndexes.map((index) => row[index] ?? null);
  const key = cells.filter((cell): cell is string | null => !isOmitted(cell));
  return key.length < cells.length || (!byValues && key.includes(null)) ? undefined : key;
}

const named = (key: Key | undefined): NamedRow | undefined => key && { key, text: keyText(key) };

/** Undefined where an outer join found no row, or where a value that identifies the row was too large to fetch. */
export function nameOfRow(target: EditTarget, rows: readonly Cell[][], index: number): NamedRow | undefined {
  const row = rows[index];
  if (!row) return undefined;
  const naming = namings.get(target) ?? { names: new WeakMap(), lists: new WeakMap() };
  namings.set(target, naming);
  const { names, lists } = naming;
  if (names.has(row)) return names.get(row);
  if (!target.byValues) return names.set(row, named(keyOf(target, row))).get(row);

  // Equal rows are numbered after their values, so that a change to one of them is not shown on the others.
  const list = lists.get(rows) ?? { named: 0, counts: new Map() };
  lists.set(rows, list);
  for (const next of rows.slice(list.named, index + 1)) {
    const plain = named(keyOf(target, next));
    const earlier = list.counts.get(plain?.text ?? '') ?? 0;
    list.counts.set(plain?.text ?? '', earlier + 1);
    names.set(next, plain && earlier > 0 ? named([...plain.key, String(earlier)]) : plain);
  }
  list.named = index + 1;
  return names.get(row);
}
