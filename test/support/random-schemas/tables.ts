import { name } from './source';
import { ENCODINGS, FAMILIES, NAMES, TEXTS, text } from './vocabulary';

// A table holds each property twice, for the start and for the goal.

export function randomColumn(random) {
  const { pick, both, chance, presence } = random;
  const family = pick(['int', 'int', 'string', ...Object.keys(FAMILIES)]);
  const { types, defaults, encoded } = FAMILIES[family];
  return {
    family,
    on: presence(),
    type: both(() => pick(types) + (encoded ? pick(ENCODINGS) : '')),
    required: both(() => chance(0.4), 0.15),
    default: both(() => (chance(0.5) ? pick(defaults) : undefined)),
    comment: both(() => (chance(0.2) ? pick(TEXTS) : undefined), 0.15),
    invisible: both(() => chance(0.05), 0.1),
    checked: both(() => chance(0.1), 0.1),
  };
}

export function randomTable(random) {
  const { pick, both, chance, times, presence, shuffled } = random;
  const key = {
    ...randomColumn(random),
    family: 'int',
    on: [true, true],
    isKey: true,
    default: [],
    invisible: [],
    checked: [],
    required: [true, true],
  };
  const columns = [key, ...times(6, () => randomColumn(random))];
  const stable = columns.filter(({ on, family }) => on[0] && on[1] && family !== 'json' && family !== 'text');
  if (chance(0.25))
    columns.push({
      family: 'generated',
      on: presence(),
      stored: both(() => chance(0.5)),
      addend: both(() => pick([1, 2])),
    });
  name(columns, random, NAMES);
  const indexable = columns.filter(({ family }) => family !== 'json');
  const indexes = times(3, () => ({
    on: presence(),
    ignored: both(() => chance(0.15)),
    shape: both(() => {
      const unique = chance(0.3);
      const parts = shuffled(unique ? stable : indexable).slice(0, pick([1, 1, 2]));
      return {
        unique,
        parts,
        descending: chance(0.15),
        prefixed: chance(0.3),
        comment: chance(0.15) && pick(TEXTS),
      };
    }),
  }));
  name(
    indexes,
    random,
    NAMES.map((base) => `i ${base}`),
  );
  return {
    on: presence(),
    key,
    columns,
    order: both((side) => (side ? shuffled(columns) : columns), 0.2),
    indexes,
    primary: both(() => pick([[key], [key], [key, ...shuffled(stable.slice(1)).slice(0, 1)], undefined]), 0.2),
    counts: both(() => chance(0.4), 0.15),
    check: both(() => chance(0.2) && pick([100, 200])),
    options: both(
      () =>
        `ENGINE=InnoDB ${pick(['CHARSET=utf8mb4', 'DEFAULT CHARSET latin1', 'COLLATE=utf8mb4_unicode_ci'])} ${pick(['', '', 'ROW_FORMAT=DYNAMIC', 'STATS_PERSISTENT=1', 'MAX_ROWS=50', `COMMENT ${text(pick(TEXTS))}`])}`,
    ),
    partitions: chance(0.15) ? both(() => pick(['', 'HASH', 'RANGE', 'LONGER']), 0.7) : ['', ''],
    keys: [],
    /** Further lines of the definition, each a function of the side. */
    extras: [],
  };
}

export function addForeignKeys(tables, random) {
  const { pick, both, chance, presence } = random;
  const plain = tables.filter(({ partitions }) => !partitions[0] && !partitions[1]);
  for (const [at, table] of plain.entries()) {
    for (const [position, column] of table.columns.entries()) {
      const parent = pick(plain);
      const hasRows = table.on[0] && table.on[1];
      const fits = !hasRows || (parent.on[0] && parent.on[1] && column.on[0] && column.on[1]);
      if (column.family !== 'int' || column.isKey || !fits || !chance(0.7)) continue;
      Object.assign(column, { type: parent.key.type, checked: [] });
      parent.referenced = true;
      const names = both(() => pick([undefined, `fk ${at} ${position}`, `fk'${at}'${position}`]), 0.15);
      table.keys.push({
        on: presence(),
        column,
        parent,
        names,
        action: both(() => pick(['', 'ON DELETE CASCADE', 'ON UPDATE RESTRICT ON DELETE CASCADE'])),
      });
    }
  }
}
