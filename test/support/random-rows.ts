import { randomSource } from './random-schemas';
import { HARMLESS, TYPED_VALUES, TYPES } from './typed-values';

export interface RandomColumn {
  name: string;
  type: string;
  /** What follows the type. */
  rest: string;
}

/** A column before and after. `harmless` marks one whose values can all be kept. */
export interface RandomFate {
  old: RandomColumn;
  goal?: RandomColumn;
  harmless: boolean;
  values?: string[];
}

const ROWS = 8;

/** A table with boundary rows, and a goal for it. The column `n` numbers the rows and is never changed. */
export function randomTableChange(seed: number) {
  const random = randomSource(seed);
  const same = (old: RandomColumn, values?: string[]): RandomFate => ({ old, goal: old, harmless: true, values });
  const serial = Array.from({ length: ROWS }, (_, at) => String(at));
  const n = same({ name: 'n', type: 'INT', rest: 'NOT NULL' }, serial);
  const id = same({ name: 'id', type: 'INT', rest: 'NOT NULL' }, serial);
  const counter = { ...id.old, type: random.pick(['INT', 'BIGINT']), rest: 'NOT NULL AUTO_INCREMENT' };
  if (random.chance(0.25)) id.goal = counter;
  else if (random.chance(0.2)) id.old = { ...counter, type: 'INT' };

  const plain = Array.from({ length: random.pick([2, 3, 4]) }, (_, at): RandomFate => {
    const name = `c${at}`;
    const way = random.pick(['same', 'harmless', 'harmless', 'back', 'any', 'any', 'null', 'drop']);
    const pair = random.pick(HARMLESS);
    const type = way === 'harmless' ? pair[0] : way === 'back' ? pair[1] : random.pick(TYPES);
    const nullable = way === 'null' || random.chance(0.6);
    const old = { name, type, rest: nullable ? 'NULL' : 'NOT NULL' };
    const ends = [...TYPED_VALUES[type]!, ...(nullable ? ['NULL'] : [])];
    const goalType = { harmless: pair[1], back: pair[0], any: random.pick(TYPES) }[way] ?? type;
    const goal = {
      name: random.chance(0.15) ? `r${at}` : name,
      type: goalType,
      rest: way === 'null' ? 'NOT NULL' : old.rest,
    };
    const values = serial.map((_, row) => ends[(row + at) % ends.length]!);
    return { old, goal: way === 'drop' ? undefined : goal, harmless: way === 'same' || way === 'harmless', values };
  });

  const extras: RandomFate[] = [];
  if (random.chance(0.35)) {
    const kinds = ['AS (n * 3) VIRTUAL', 'AS (n * 3) STORED'];
    const rest = random.pick([...kinds, 'NULL', 'NULL', 'AS (n * 4) VIRTUAL']);
    const old = { name: 'g', type: 'INT', rest: random.pick(kinds) };
    extras.push({ old, goal: { ...old, rest }, harmless: !rest.includes('4') });
  } else if (random.chance(0.1)) {
    const old = { name: 'g', type: 'INT', rest: 'NULL' };
    extras.push({ old, goal: { ...old, rest: 'AS (n * 3) VIRTUAL' }, harmless: false, values: serial });
  }
  if (random.chance(0.3)) {
    const seen = { name: 'seen', type: 'TIMESTAMP', rest: 'NULL ON UPDATE CURRENT_TIMESTAMP' };
    extras.push(
      same(
        seen,
        serial.map(() => "'2020-01-31 10:30:00'"),
      ),
    );
  }

  const fates = [n, id, ...plain, ...extras];
  const goals = [n, id, ...(random.chance(0.2) ? plain.toReversed() : plain), ...extras].flatMap(
    ({ goal }) => goal ?? [],
  );
  if (random.chance(0.2)) goals.splice(2, 0, { name: 'fresh', type: 'INT', rest: "NOT NULL DEFAULT '7'" });
  const keys = `${random.pick(['PRIMARY KEY (id)', 'UNIQUE KEY u (id)', 'PRIMARY KEY (id, n)'])}`;
  const engine = random.pick(['InnoDB', 'MyISAM']);
  const create = (columns: RandomColumn[]) =>
    `CREATE TABLE t (${columns.map(({ name, type, rest }) => `${name} ${type} ${rest}`)}, ${keys}) ENGINE=${engine}`;
  const filled = fates.filter(({ values }) => values);
  return {
    fates,
    start: create(fates.map(({ old }) => old)),
    goal: create(goals),
    insert: `INSERT INTO t (${filled.map(({ old }) => old.name)}) VALUES ${serial.map((_, row) => `(${filled.map(({ values }) => values![row])})`)}`,
    renames: fates.flatMap(({ old, goal }) =>
      goal && goal.name !== old.name ? [{ kind: 'column' as const, table: 't', from: old.name, to: goal.name }] : [],
    ),
  };
}
