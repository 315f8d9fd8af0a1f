import { toggled, withAlias, withKind, withOrigin, withOutputs } from '@shared/query-builder/edits';
import { withJoinKind } from '@shared/query-builder/joins';
import { allOf, COMPARISONS, EMPTY_QUERY, outputOf, type Query } from '@shared/query-builder/model';
import { type Catalog, Scope } from '@shared/query-builder/scope';
import { relationshipsOf } from '@shared/relations/relationships';
import { parseSchema } from '@shared/schema/parse';
import { DEFAULT_SQL_MODE, quoteForAnyMode } from '@shared/sql/quote';
import { randomSource } from './random-schemas/source';

export const TEXTS = ['ann', "o'neil", 'C:\\tmp\\', "' OR 1=1 -- ", '$x {$y} ?>', 'a, b AND c', '50%', '', ':id', '😀'];

/** `post.author_id` has no foreign key, and the last table has names that need quotes. */
export const TABLES = `
  CREATE TABLE author (id INT PRIMARY KEY, name VARCHAR(40), boss INT, FOREIGN KEY (boss) REFERENCES author (id));
  CREATE TABLE post (id INT PRIMARY KEY, author_id INT, name VARCHAR(40), end INT, price DECIMAL(6, 2));
  CREATE TABLE \`odd \`\`table\` (id INT PRIMARY KEY, \`order\` INT, \`a.b, 'c'\` VARCHAR(40), FOREIGN KEY (\`order\`) REFERENCES post (id));`;

const rows = (count: number, row: (id: number, text: string) => string) =>
  Array.from({ length: count }, (_, at) => `(${row(at + 1, quoteForAnyMode(TEXTS[at % TEXTS.length]!))})`).join();

export const ROWS = `
  INSERT INTO author VALUES ${rows(6, (id, text) => `${id}, ${text}, ${id > 2 ? id % 2 || 2 : 'NULL'}`)};
  INSERT INTO post VALUES ${rows(12, (id, text) => `${id}, NULLIF(${id % 5}, 0), ${text}, NULLIF(${id % 4}, 3), ${id * 1.25}`)};
  INSERT INTO \`odd \`\`table\` VALUES ${rows(10, (id, text) => `${id}, NULLIF(${id % 4}, 0), ${text}`)};`;

export function testCatalog(mode = DEFAULT_SQL_MODE): Catalog {
  const { schema } = parseSchema(TABLES);
  return { database: 'shop', schema, relationships: relationshipsOf(schema), mode };
}

/** A statement made by the edits that the window makes. Its rows are in a fixed order wherever it has a limit. */
export function builtQuery(seed: number, catalog: Catalog): Query {
  const { pick, chance, times: upTo } = randomSource(seed);
  const times = (most: number, make: (at: number) => any) => [make(0), ...upTo(most - 1, (at: number) => make(at + 1))];
  const scopeOf = (query: Query) => new Scope(query, catalog);
  const isText = (scope: Scope, sql: string) => scope.columnOf(sql)?.type.name === 'varchar';
  const numbers = (scope: Scope) => scope.choices().filter((sql) => !isText(scope, sql));
  const literal = (text: boolean): any =>
    text ? { kind: 'text', text: pick(TEXTS) } : { kind: 'number', text: pick(['0', '1', '2', '3', '-1', '2.50']) };
  let aliases = 0;

  function tables(most: number, depth: number): Query {
    let query = EMPTY_QUERY;
    times(most, (at) => {
      const derived = depth > 0 && chance(0.15);
      query = withOrigin(
        scopeOf(query),
        derived
          ? { kind: 'query', query: filtered(tables(1, 0), depth - 1) }
          : { kind: 'table', name: pick(catalog.schema.tables).name },
      );
      if (at > 0) query = withJoinKind(query, at, pick(['JOIN', 'JOIN', 'LEFT JOIN', 'RIGHT JOIN']));
      if (chance(0.3)) query = withAlias(query, at, `${pick(['t', 't', 'my t'])}${++aliases}`, catalog.mode);
    });
    return query;
  }

  function condition(scope: Scope, depth: number): any {
    if (depth > 0 && chance(0.35))
      return {
        kind: 'group',
        joiner: pick(['AND', 'OR']),
        negated: chance(0.3),
        items: times(3, () => condition(scope, depth - 1)),
      };
    const number = pick(numbers(scope));
    if (chance(0.1))
      return { kind: 'sql', text: pick([`${number} = 1 OR ${number} = 2`, `${number} > 1 XOR TRUE -- why`, number]) };
    if (depth > 0 && chance(0.2)) {
      const inner = filtered(tables(1, 0), 0);
      const operator = pick(['IN', 'NOT IN', 'EXISTS', 'NOT EXISTS', '<']);
      const outputs = [{ ...outputOf(pick(numbers(scopeOf(inner)))), aggregate: operator === '<' ? 'MAX' : '' }];
      return { kind: 'test', left: number, operator, right: [{ kind: 'query', query: { ...inner, outputs } }] };
    }
    const left = chance(0.1) ? `${number} > 1 OR ${number} IS NULL` : pick(scope.choices());
    const value = () => literal(isText(scope, left));
    const [operator, right] = pick([
      [pick(COMPARISONS), [value()]],
      [pick(['<>', '>=']), [value()]],
      [pick(['IN', 'NOT IN']), times(3, value)],
      [pick(['BETWEEN', 'NOT BETWEEN']), [value(), value()]],
      [pick(['LIKE', 'NOT LIKE']), [{ kind: 'text', text: pick(['%n%', 'a%', '%1', "%'%", '_']) }]],
      [pick(['IS NULL', 'IS NOT NULL']), []],
    ]);
    return { kind: 'test', left, operator, right };
  }

  function filtered(query: Query, depth: number): Query {
    const items = times(2, () => condition(scopeOf(query), depth));
    return chance(0.85) ? { ...query, where: { ...allOf(...items), joiner: pick(['AND', 'OR', 'OR']) } } : query;
  }

  function ticked(query: Query): Query {
    const refs = scopeOf(query)
      .choices()
      .map((sql) => scopeOf(query).resolve(sql)!);
    return [...new Set(times(3, () => pick(refs)))].reduce((now, ref) => toggled(scopeOf(now), ref), query);
  }

  const kind = pick(['SELECT', 'SELECT', 'SELECT', 'SELECT', 'UPDATE', 'DELETE', 'INSERT'] as const);
  if (kind !== 'SELECT') {
    let query = withKind(
      { ...withOrigin(scopeOf(EMPTY_QUERY), { kind: 'table', name: pick(['post', 'post', 'odd `table']) }) },
      kind,
    );
    const column = scopeOf(query)
      .choices()
      .find((sql) => isText(scopeOf(query), sql))!;
    const values = times(kind === 'INSERT' ? 2 : 1, () => literal(true));
    const ids = { column: 'id', values: values.map((_, at): any => ({ kind: 'number', text: `${100 + at}` })) };
    if (kind === 'INSERT') return { ...query, assignments: [ids, { column, values }] };
    if (chance(0.3)) query = withOrigin(scopeOf(query), { kind: 'table', name: 'author' });
    return { ...query, assignments: [{ column, values }], where: allOf(condition(scopeOf(query), 0)) };
  }
  let query = ticked(filtered(tables(3, 2), 2));
  query = {
    ...query,
    distinct: chance(0.2),
    outputs: query.outputs.map((output, at) => ({ ...output, alias: pick(['', `c${at}`, `it's \`${at}\``]) })),
  };
  if (chance(0.35)) {
    const aggregate = pick(['COUNT', 'COUNT DISTINCT', 'SUM', 'MAX']);
    query = withOutputs(query, [
      ...query.outputs,
      { ...outputOf(pick(numbers(scopeOf(query)))), aggregate, alias: 'total' },
    ]);
    if (chance(0.5))
      query.having = allOf({ kind: 'test', left: pick(['total', 'COUNT(*)']), operator: '>', right: [literal(false)] });
  }
  if (chance(0.6)) return query;
  const orderBy = query.outputs.map((_, at) => ({ sql: `${at + 1}`, descending: chance(0.5) }));
  return { ...query, orderBy, limit: pick(['', '3', '5']), offset: pick(['', '', '1']) };
}

/** A condition on `post` as people write it, leaning on precedence. */
export function writtenCondition(seed: number): string {
  const { pick, chance } = randomSource(seed);
  const value = (depth: number): string =>
    depth > 0 && chance(0.3)
      ? pick([
          () => `${value(depth - 1)} ${pick(['+', '-', '%', '|'])} ${value(depth - 1)}`,
          () => `(${condition(depth - 1)})`,
          () => `CASE WHEN ${condition(depth - 1)} THEN end ELSE ${value(0)} END`,
          () => '(select max(boss) from author)',
        ])()
      : pick(['id', 'post.end', 'end', '`author_id`', '1', '2', '3', 'NULL', "'2'"]);
  const condition = (depth: number): string => {
    const [a, b, c] = [0, 1, 2].map(() => value(depth - 1));
    if (depth > 0 && chance(0.6))
      return `${condition(depth - 1)} ${pick(['and', 'AND', 'or', 'OR', 'xor', '&&', '||', '/* c */ and', '# c\nor'])} ${condition(depth - 1)}`;
    if (depth > 0 && chance(0.4))
      return pick([`(${condition(depth - 1)})`, `not (${condition(depth - 1)})`, `NOT ${condition(depth - 1)}`]);
    return pick([
      `${a}=${b}`,
      `${a} != ${b}`,
      `${a} < ${b} = ${c}`,
      `${a} between ${b} and ${c}`,
      `${a} not in (${b},${c})`,
      `${a} is not null`,
      `${a} > ${b} is not true`,
      `(${a}, ${b}) = (1, 1)`,
      `${a} in (select boss from author where id > ${b})`,
      `${a} > any (select boss from author)`,
      `${a}`,
    ]);
  };
  return condition(3);
}
