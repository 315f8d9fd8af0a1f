import { Query } from '../forge/builder';
import type { Joiner } from '../forge/conditions';
import type { Connection } from '../forge/connection';
import { beyond } from '../php/errors';
import { chained, type Methods } from '../php/native';
import {
  type Arguments,
  isAbsent,
  PhpArray,
  type PhpClass,
  toArray,
  toIndex,
  toInt,
  toStr,
  type Value,
} from '../php/values';
import { resultOf } from './results';

/** The query being built: on the connection itself in CodeIgniter 3, and for one table in CodeIgniter 4. */
export class Builder {
  readonly connection: Connection;
  readonly #table: Value | undefined;
  query: Query;

  constructor(connection: Connection, table?: Value) {
    this.connection = connection;
    this.#table = table;
    this.query = new Query(connection);
    this.query.from(table);
  }

  /** Hands over the query so far, and starts the next. */
  take(): Query {
    const { query } = this;
    this.query = new Query(this.connection);
    this.query.from(this.#table);
    return query;
  }
}

type Step = (builder: Builder, args: Arguments) => unknown;

/** `where`, `orWhere` and so on: a method for each way of joining and negating. */
function variants(
  name: (not: string) => string,
  step: (joiner: Joiner, not: boolean) => Step,
  negatable = true,
): Record<string, Step> {
  const steps: Record<string, Step> = {};
  for (const not of negatable ? [false, true] : [false]) {
    const base = name(not ? 'Not' : '');
    steps[base.charAt(0).toLowerCase() + base.slice(1)] = step('AND', not);
    steps[`or${base}`] = step('OR', not);
  }
  return steps;
}

function limit({ query }: Builder, [count, offset]: Arguments): void {
  if (!isAbsent(count)) query.limit = toIndex(count);
  if (toIndex(offset) > 0) query.offset = toIndex(offset);
}

function aggregate(name: string): Step {
  return ({ query }, [column, alias]) => query.aggregate(name, toStr(column), toStr(alias));
}

/** The methods that only add to the query, in CodeIgniter 4's spelling. */
export function clauseMethods(likeEscapesWildcards: boolean): Methods<Builder> {
  return chained<Builder>({
    ...variants(
      () => 'Where',
      (joiner) =>
        ({ query }, [key, value, flag]) =>
          query.where.compare(joiner, key, value, flag !== false),
      false,
    ),
    ...variants(
      () => 'Having',
      (joiner) =>
        ({ query }, [key, value, flag]) =>
          query.having.compare(joiner, key, value, flag !== false),
      false,
    ),
    ...variants(
      (not) => `Where${not}In`,
      (joiner, not) =>
        ({ query }, [key, values, flag]) =>
          query.where.among(joiner, not, key, values, flag !== false),
    ),
    ...variants(
      (not) => `${not}Like`,
      (joiner, not) =>
        ({ query }, [key, match, side = 'both', flag]) =>
          query.where.like(joiner, not, key, match, toStr(side).toLowerCase(), likeEscapesWildcards && flag !== false),
    ),
    ...variants(
      (not) => `${not}GroupStart`,
      (joiner, not) =>
        ({ query }) =>
          query.where.open(joiner, not),
    ),
    groupEnd: ({ query }) => query.where.close(),
    select: ({ query }, [columns = '*', flag]) => query.select(columns, flag !== false),
    selectMax: aggregate('MAX'),
    selectMin: aggregate('MIN'),
    selectAvg: aggregate('AVG'),
    selectSum: aggregate('SUM'),
    selectCount: aggregate('COUNT'),
    distinct: ({ query }, [on]) => Object.assign(query, { distinct: on !== false }),
    ignore: ({ query }, [on]) => Object.assign(query, { ignore: on !== false }),
    from: ({ query }, [tables]) => query.from(tables),
    join: ({ query }, [table, on, type, flag]) => query.join(toStr(table), toStr(on), toStr(type), flag !== false),
    groupBy: ({ query }, [columns, flag]) => query.groupBy(columns, flag !== false),
    orderBy: ({ query }, [columns, direction, flag]) => query.orderBy(columns, toStr(direction), flag !== false),
    limit,
    offset: (builder, [offset]) => limit(builder, [null, offset]),
    set: ({ query }, [key, value = '', flag]) => query.set(key, value, flag !== false),
    resetQuery: (builder) => builder.take(),
  });
}

function filter(builder: Builder, where: Value | undefined, bounds: Arguments): void {
  if (!isAbsent(where) && where !== '') builder.query.where.compare('AND', where, null, true);
  limit(builder, bounds);
}

async function write({ connection }: Builder, sql: string): Promise<Value> {
  return (await connection.query(sql)) !== undefined;
}

async function writeAll({ connection }: Builder, statements: string[]): Promise<Value> {
  let affected = 0;
  for (const sql of statements) affected += (await connection.query(sql))?.affectedRows ?? 0;
  return BigInt(affected);
}

async function count({ connection }: Builder, query: Query): Promise<Value> {
  return toInt((await connection.query(query.countSql()))?.rows[0]?.[0]);
}

/** The methods that send the query, with CodeIgniter 4's arguments. */
export function runningMethods(result: PhpClass): Methods<Builder> {
  const get: Methods<Builder>[string] = async (builder, [rows, offset, reset]) => {
    limit(builder, [rows, offset]);
    return resultOf(
      await builder.connection.query((reset === false ? builder.query : builder.take()).selectSql()),
      result,
    );
  };
  const insert =
    (verb: 'INSERT' | 'REPLACE'): Methods<Builder>[string] =>
    (builder, [values, flag]) => {
      builder.query.set(values, null, flag !== false);
      return write(builder, builder.take().insertSql(verb));
    };
  return {
    get,
    getWhere: (builder, [where, ...rest], self) => {
      filter(builder, where, []);
      return get(builder, rest, self);
    },
    getCompiledSelect: (builder, [reset]) => (reset === false ? builder.query : builder.take()).selectSql(),
    countAllResults: (builder, [reset]) => count(builder, reset === false ? builder.query : builder.take()),
    countAll: (builder) => count(builder, builder.take().tablesOnly()),
    insert: insert('INSERT'),
    replace: insert('REPLACE'),
    insertBatch: (builder, [rows, flag]) => writeAll(builder, builder.take().insertBatchSql(rows, flag !== false)),
    update: (builder, [values, where, rows]) => {
      builder.query.set(values, null, true);
      filter(builder, where, [rows]);
      return write(builder, builder.take().updateSql());
    },
    updateBatch: (builder, [rows, index]) => {
      if (toArray(index).size !== 1 || toStr(toArray(index).values()[0]).includes(','))
        throw beyond('a batch update by several keys');
      return writeAll(builder, builder.take().updateBatchSql(rows, toStr(toArray(index).values()[0])));
    },
    delete: (builder, [where, rows]) => {
      filter(builder, where, [rows]);
      return write(builder, builder.take().deleteSql());
    },
    truncate: (builder) => write(builder, builder.take().emptySql('TRUNCATE')),
    emptyTable: (builder) => write(builder, builder.take().emptySql('DELETE FROM')),
  };
}

/** CodeIgniter 3 has the same methods, with the table as an extra first argument. */
export function withTableFirst(methods: Methods<Builder>): Methods<Builder> {
  return Object.fromEntries(
    Object.entries(methods).map(([name, method]): [string, Methods<Builder>[string]] => [
      name,
      (builder, [table, ...rest], self) => {
        if (table instanceof PhpArray) throw beyond('several tables in one call of the query builder');
        if (/^(?:get|count)/.test(name)) builder.query.from(table);
        else builder.query.into(table);
        return method(builder, rest, self);
      },
    ]),
  );
}
