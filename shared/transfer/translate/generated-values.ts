import { commaSeparated, findWords, type Item, type Source, spanOf } from './source';

export interface RowLayout {
  /** The columns that an INSERT without a list fills. */
  visible: string[];
  generated: Set<string>;
}

export function layoutOf(columns: readonly Item[][]): RowLayout {
  const namesOf = (chosen: readonly Item[][]): string[] => chosen.map(([name]) => name?.value ?? '');
  return {
    visible: namesOf(columns.filter((column) => !findWords(column, 'INVISIBLE'))),
    generated: new Set(namesOf(columns.filter((column) => findWords(column, 'AS', '(')))),
  };
}

/** mariadb-dump writes the values of generated columns, which MariaDB ignores. Tells whether there were any. */
export function defaultGeneratedValues(source: Source, { visible, generated }: RowLayout): boolean {
  const at = source.items.findIndex(({ word }) => word === 'VALUES');
  const list = source.items[at - 1];
  const columns = list?.word === '(' ? commaSeparated(list.inner).map(([name]) => name?.value ?? '') : visible;
  if (at < 0 || !columns.some((name) => generated.has(name))) return false;
  for (const row of source.items.slice(at + 1)) {
    if (row.word === ',') continue;
    if (row.word !== '(') break;
    for (const [index, value] of commaSeparated(row.inner).entries())
      if (generated.has(columns[index] ?? '')) source.replace(spanOf(value), 'DEFAULT');
  }
  return true;
}
