// Statements over a few tables whose columns share names with each other, with aliases and with variables.

export const QUERY_TABLES = { a: ['id', 'x', 'y', 'k'], b: ['id', 'x', 'z', 'day'], c: ['k', 'z', 'w'] };
const NAMES = ['id', 'x', 'y', 'k', 'z', 'w', 'day', 'n', 'p'];

interface Source {
  name: string;
  columns: string[];
}

export function randomQueries(seed: number) {
  let state = seed;
  const below = (n: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * n);
  };
  const pick = <T>(items: readonly T[]) => items[below(items.length)]!;
  const either = (...makers: (() => string)[]) => pick(makers)();
  const maybe = (make: () => string, odds = 2) => (below(odds) === 0 ? make() : '');
  const spell = (name: string) => pick([name, name, `\`${name}\``]);
  const tableName = () => pick(Object.keys(QUERY_TABLES)) as keyof typeof QUERY_TABLES;

  function column(sources: Source[]) {
    const { name, columns } = pick(sources);
    const own = pick(columns);
    const isUnique = sources.filter((source) => source.columns.includes(own)).length === 1;
    return below(10) < (isUnique ? 7 : 1) ? spell(own) : `${spell(name)}.${spell(own)}`;
  }

  function value(sources: Source[], depth: number): string {
    const one = () => column(sources);
    if (below(2) === 0) return one();
    return either(
      () => `${one()} + ${one()}`,
      () => `CASE ${one()} WHEN 1 THEN ${one()} ELSE ${pick(['p', '0'])} END`,
      () => `day(DATE '2020-01-01' + INTERVAL ${one()} day)`,
      () => `CAST(${one()} AS SIGNED)`,
      () => `length('x y a.k') /* x */ + ${one()}`,
      () => {
        if (depth === 0) return one();
        const inner = from(depth - 1);
        const all = [...inner.sources, ...sources];
        return `(SELECT MAX(${column(inner.sources)}) FROM ${inner.sql} WHERE ${column(all)} <= ${column(all)})`;
      },
    );
  }

  function factor(depth: number, taken: Source[]): { sql: string; source: Source } {
    const alias = pick(['s', 't', 'u', 'a', 'd'].filter((name) => taken.every((source) => source.name !== name)));
    if (depth > 0 && below(4) === 0) {
      const inner = select(depth - 1);
      return { sql: `(${inner.sql}) ${alias}`, source: { name: alias, columns: inner.names } };
    }
    const table = below(6) === 0 ? 'v' : tableName();
    const columns = table === 'v' ? ['id', 'x', 'n'] : QUERY_TABLES[table];
    const isAliased = below(3) === 0 || taken.some(({ name }) => name === table);
    const sql = isAliased ? `${spell(table)} ${pick(['', 'AS '])}${alias}` : spell(table);
    return { sql, source: { name: isAliased ? alias : table, columns } };
  }

  function from(depth: number) {
    const first = factor(depth, []);
    let { sql } = first;
    const sources = [first.source];
    for (let more = below(3); more > 0; more--) {
      const next = factor(depth, sources);
      const shared = next.source.columns.filter((name) => sources.some(({ columns }) => columns.includes(name)));
      sources.push(next.source);
      const side = pick(['', '', 'LEFT ', 'RIGHT ']);
      const on = () => ` ${side}JOIN ${next.sql} ON ${column(sources)} >= ${column(sources)}`;
      sql += either(
        on,
        () => (shared.length > 0 ? ` ${side}JOIN ${next.sql} USING (${spell(pick(shared))})` : on()),
        () => ` NATURAL ${side}JOIN ${next.sql}`,
        () => (more === 1 ? `, ${next.sql}` : on()),
      );
    }
    return { sql, sources };
  }

  function select(depth: number): { sql: string; names: string[] } {
    const { sql: tables, sources } = from(depth);
    const where = maybe(() => ` WHERE ${value(sources, depth)} >= ${pick(['1', '2', 'p'])}`);
    const shape = below(6);
    if (shape === 0) {
      const owner = pick(sources);
      const star = below(2) === 0 ? '*' : `${owner.name}.*`;
      return { sql: `SELECT ${star} FROM ${tables}${where}`, names: owner.columns };
    }
    const key = column(sources);
    const own = key.split('.').at(-1)!.replaceAll('`', '');
    const alias = pick(NAMES.filter((name) => name !== own));
    if (shape === 1) {
      const having = maybe(() => ` HAVING ${pick([alias, key, `SUM(${column(sources)})`])} > 1`);
      const list = `${key}, SUM(${value(sources, 0)}) AS ${alias}`;
      return { sql: `SELECT ${list} FROM ${tables}${where} GROUP BY ${key}${having}`, names: [own, alias] };
    }
    const list = `${key}, ${value(sources, depth)} ${pick(['', 'AS '])}${alias}`;
    const order = maybe(() => ` ORDER BY ${pick([own, alias, column(sources), `-${alias}`])} DESC, 1, 2 LIMIT 3`);
    return { sql: `SELECT ${list} FROM ${tables}${where}${order}`, names: [own, alias] };
  }

  function query() {
    const { sql, names } = select(2);
    return either(
      () => sql,
      () => sql,
      () => `WITH q AS (${sql}) SELECT q.${names[0]}, ${names[1]} FROM q WHERE ${names[1]} > 0`,
      () => `(${sql}) UNION (${select(1).sql}) ORDER BY ${names[0]}`,
    );
  }

  function statement() {
    const table = tableName();
    const own = [{ name: table, columns: QUERY_TABLES[table] }];
    const [first, second] = QUERY_TABLES[table].slice(-2);
    return either(
      query,
      query,
      query,
      () => `INSERT INTO ${table} (${first}, ${second}) VALUES (p, 7)`,
      () => `INSERT INTO ${table} (${first}, ${second}) ${select(1).sql}`,
      () => `UPDATE ${table} SET ${first} = ${value(own, 0)} WHERE ${value(own, 1)} > 1`,
      () => `DELETE FROM ${table} WHERE ${value(own, 1)} > 2`,
      () => `IF EXISTS (${select(1).sql}) THEN SELECT ${value(own, 0)} FROM ${table}; END IF`,
    );
  }

  /** The body of a procedure with the parameter `p`. */
  function body() {
    const local = () => maybe(() => `DECLARE ${pick(NAMES)} INT DEFAULT 2; `, 3);
    return `BEGIN ${local()}BEGIN ${local()}${statement()}; END; ${maybe(() => `${statement()}; `, 4)}END`;
  }

  /** New names for some tables, and for the columns of each. They may trade places. */
  function renaming() {
    const shuffled = (names: string[]) =>
      names
        .map((name) => ({ name, rank: below(1000) }))
        .sort((one, other) => one.rank - other.rank)
        .map(({ name }) => name);
    const keepingSome = (names: string[], pool: string[]) => {
      const kept = names.filter(() => below(2) === 0);
      const free = shuffled(pool.filter((name) => !kept.includes(name)));
      return names.map((name) => (kept.includes(name) ? name : free.pop()!));
    };
    const tables = keepingSome(Object.keys(QUERY_TABLES), ['a', 'b', 'c', 's', 'order', 'fresh']);
    return Object.entries(QUERY_TABLES).map(([from, columns], at) => ({
      from,
      to: tables[at]!,
      columns: keepingSome(columns, [...NAMES, 'group', 'two words']).map((to, n) => ({ from: columns[n]!, to })),
    }));
  }

  return { body, query, renaming };
}
