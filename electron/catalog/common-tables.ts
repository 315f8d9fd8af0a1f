import { namesIn } from '@shared/schema/model';
import { quoteId } from '@shared/sql/quote';
import { mayHideSomething } from './blind-spots';
import type { Definitions } from './definitions';

const REFERENCE = / REFERENCES ((?:`[^`]*`)+) \((.*)/g;
const COLUMN_NAME = /^ {2}((?:`[^`]*`)+)/;

function tableTexts({ items }: Definitions): Map<string, string | undefined> {
  return new Map(items.filter(({ kind }) => kind === 'table').map(({ name, text }) => [name, text]));
}

/** The quoted names of the columns that may change. The empty name, which any list contains, stands for all. */
function changingColumns(before = '', after = ''): string[] {
  const kept = new Set(after.split(/,?\n/));
  return before
    .split(/,?\n/)
    .filter((line) => (!kept.has(line) || mayHideSomething(line)) && !/^ {2}[A-Z]/.test(line))
    .map((line) => COLUMN_NAME.exec(line)?.[1]?.toLowerCase() ?? '');
}

/** The tables that a rehearsal builds beside these: the other ends of their foreign keys, and those that objects name. */
function neighboursOf(tables: ReadonlySet<string>, { items }: Definitions): string[] {
  const key = (name: string): string => quoteId(name).toLowerCase();
  const keys = new Set([...tables].map(key));
  const wanted = new Set<string>();
  for (const { kind, name, text = '' } of items) {
    if (kind !== 'table') for (const named of namesIn(text)) wanted.add(key(named));
    for (const [, parent = ''] of text.matchAll(REFERENCE)) {
      if (keys.has(key(name))) wanted.add(parent.toLowerCase());
      if (keys.has(parent.toLowerCase())) wanted.add(key(name));
    }
  }
  return items.map(({ name }) => name).filter((name) => wanted.has(key(name)));
}

/**
 * Leaves out the tables whose text is the same on both sides, unless one refers to a column that changes. With
 * `neighbours`, enough stays to write and rehearse the migration.
 */
export function withoutCommonTables(sides: readonly [Definitions, Definitions], neighbours = false): Definitions[] {
  const [first, second] = [tableTexts(sides[0]), tableTexts(sides[1])];
  const isCommon = (name: string): boolean => {
    const text = first.get(name);
    const isDatabaseName = sides.some(({ database }) => database === name);
    return text !== undefined && text === second.get(name) && !mayHideSomething(text) && !isDatabaseName;
  };
  const needed = new Set([...first.keys(), ...second.keys()].filter((name) => !isCommon(name)));
  const changing = new Map(
    [...needed].map((name) => [quoteId(name), changingColumns(first.get(name), second.get(name))]),
  );
  for (const [name, text = ''] of first) {
    for (const [, parent = '', columns = ''] of text.matchAll(REFERENCE)) {
      if (changing.get(parent)?.some((column) => columns.toLowerCase().includes(column))) needed.add(name);
    }
  }
  if (neighbours) for (const name of sides.flatMap((side) => neighboursOf(needed, side))) needed.add(name);
  return sides.map((side) => ({
    ...side,
    items: side.items.filter(({ kind, name }) => kind !== 'table' || needed.has(name)),
  }));
}
