import { AppError } from '../base/error';
import { Query } from '../forge/builder';
import { type Connection, isRefusal } from '../forge/connection';
import { escapeName, protectName } from '../forge/names';
import { fromText } from '../php/bytes';
import { inSnakeCase, type Methods, nativeClass } from '../php/native';
import {
  isAbsent,
  PhpArray,
  type PhpClass,
  PhpObject,
  toArray,
  toBool,
  toNumber,
  toStr,
  type Value,
} from '../php/values';
import { escapeLike } from '../sql/quote';
import { Builder, clauseMethods, runningMethods, withTableFirst } from './builder-methods';
import { CI3_RESULT, CI4_RESULT, resultOf } from './results';
import { fieldData, foreignKeyData, indexData } from './schema-look-ups';

/** Applies `work` to a value, or to each value of an array. */
function each(value: Value | undefined, work: (one: Value) => Value): Value {
  if (!(value instanceof PhpArray)) return work(value ?? null);
  return PhpArray.from([...value.entries].map(([key, one]) => [key, work(one)]));
}

async function begin({ connection }: Builder): Promise<Value> {
  await connection.begin();
  return true;
}

async function serverVersion({ connection }: Builder): Promise<Value> {
  return (await connection.database.lookUp('SELECT VERSION()')).rows[0]?.[0] ?? '';
}

/** The real method hides a failure from the runner, which then records the migration. Here the failure stops it. */
async function simpleQuery(connection: Connection, sql: string): Promise<Value> {
  try {
    return (await connection.query(sql)) !== undefined;
  } catch (error) {
    throw isRefusal(error) ? new AppError('hidden-failure', error.message, { sqlState: error.sqlState }) : error;
  }
}

function listTables({ connection }: Builder, [withPrefixOnly]: readonly (Value | undefined)[]): Promise<Value> {
  return connection
    .listTables()
    .then((names) =>
      PhpArray.list(names.filter((name) => !toBool(withPrefixOnly) || name.startsWith(connection.prefix))),
    );
}

/** In CodeIgniter 4's spelling; CodeIgniter 3 has them in snake case. */
function commonMethods(result: PhpClass): Methods<Builder> {
  return {
    query: async ({ connection }, [sql, binds]) => {
      const bound = isAbsent(binds) || binds === false ? toStr(sql) : connection.bind(toStr(sql), toArray(binds));
      return resultOf(await connection.query(bound), result);
    },
    simpleQuery: ({ connection }, [sql]) => simpleQuery(connection, toStr(sql)),
    tableExists: ({ connection }, [table, cached]) =>
      cached === false ? connection.tableExistsNow(toStr(table)) : connection.tableExists(toStr(table)),
    fieldExists: ({ connection }, [field, table]) => connection.fieldExists(toStr(field), toStr(table)),
    listTables,
    escape: ({ connection }, [value]) =>
      each(value, (one) =>
        ['bigint', 'number', 'boolean'].includes(typeof one) ? toNumber(one) : connection.escape(one),
      ),
    escapeIdentifiers: (_, [name]) => each(name, (one) => escapeName(toStr(one))),
    protectIdentifiers: ({ connection }, [name, isTable]) =>
      each(name, (one) => protectName(toStr(one), { prefix: connection.prefix, isTable: toBool(isTable) })),
    insertID: ({ connection }) => BigInt(connection.lastReply?.insertId ?? 0),
    affectedRows: ({ connection }) => BigInt(connection.lastReply?.affectedRows ?? 0),
    error: ({ connection: { lastError } }) =>
      PhpArray.from([
        ['code', BigInt(lastError?.errno ?? 0)],
        ['message', fromText(lastError?.message ?? '')],
      ]),
    transStart: begin,
    transBegin: begin,
    transComplete: ({ connection }) => connection.end(connection.transactionFailed ? 'ROLLBACK' : 'COMMIT'),
    transCommit: ({ connection }) => connection.end('COMMIT'),
    transRollback: ({ connection }) => connection.end('ROLLBACK'),
    transStatus: ({ connection }) => !connection.transactionFailed,
    transStrict: (_, __, self) => self,
  };
}

const fieldNames: Methods<Builder>[string] = async ({ connection }, [table]) =>
  PhpArray.list(await connection.fieldNames(toStr(table)));
const setPrefix: Methods<Builder>[string] = ({ connection }, [prefix]) => {
  connection.prefix = toStr(prefix);
  return connection.prefix;
};

function escapeLikeString({ connection }: Builder, [text]: readonly (Value | undefined)[]): Value {
  return escapeLike(connection.escapeString(toStr(text)));
}

function writing(connection: Connection, table: Value | undefined, values: Value | undefined): Query {
  const query = new Query(connection);
  query.into(table);
  query.set(values, null, true);
  return query;
}

const CI3_METHODS: Methods<Builder> = {
  ...inSnakeCase({
    ...commonMethods(CI3_RESULT),
    ...clauseMethods(true),
    ...withTableFirst(runningMethods(CI3_RESULT)),
  }),
  dbprefix: ({ connection }, [table]) => connection.prefix + toStr(table),
  set_dbprefix: setPrefix,
  list_fields: fieldNames,
  field_data: ({ connection }, [table]) => fieldData(connection, toStr(table), false),
  escape_str: ({ connection }, [text]) => each(text, (one) => connection.escapeString(toStr(one))),
  escape_like_str: escapeLikeString,
  insert_string: ({ connection }, [table, values]) => writing(connection, table, values).insertSql('INSERT'),
  update_string: ({ connection }, [table, values, where]) => {
    const query = writing(connection, table, values);
    query.where.compare('AND', where, null, true);
    return toBool(where) && query.updateSql();
  },
  last_query: ({ connection }) => connection.lastQuery,
  platform: () => 'mysqli',
  version: serverVersion,
};

function ci3Database(methods: Methods<Builder>): PhpClass {
  return nativeClass<Builder>(
    'CI_DB',
    methods,
    {
      dbprefix: ({ connection }) => connection.prefix,
      database: ({ connection }) => connection.database.name,
      char_set: ({ connection }) => connection.charset,
      dbcollat: ({ connection }) => connection.collation,
      dbdriver: () => 'mysqli',
      db_debug: ({ connection }) => !connection.toleratesFailure,
    },
    {
      db_debug: ({ connection }, on) => Object.assign(connection, { toleratesFailure: !toBool(on) }),
      dbprefix: ({ connection }, prefix) => Object.assign(connection, { prefix: toStr(prefix) }),
      data_cache: ({ connection }) => connection.resetCache(),
    },
  );
}

export const CI3_DATABASE: PhpClass = ci3Database(CI3_METHODS);

/** FUEL's driver adds `load_sql`, which runs a file whose statements each end a line with a semicolon. */
export function fuelDatabase(read: (path: string) => string | undefined): PhpClass {
  return ci3Database({
    ...CI3_METHODS,
    load_sql: async ({ connection }, [path, isPath]) => {
      const script = (isPath === false ? undefined : read(toStr(path))) ?? toStr(path);
      for (const sql of script.split(/;\r?\n/)) if (sql.trim()) await connection.query(sql.trim());
      return null;
    },
  });
}

export const CI4_BUILDER: PhpClass = nativeClass<Builder>('CodeIgniter\\Database\\BaseBuilder', {
  ...clauseMethods(false),
  ...runningMethods(CI4_RESULT),
});

async function foreignKeyChecks({ connection }: Builder, on: boolean): Promise<Value> {
  return (await connection.query(`SET FOREIGN_KEY_CHECKS=${Number(on)}`)) !== undefined;
}

export const CI4_DATABASE: PhpClass = nativeClass<Builder>(
  'CodeIgniter\\Database\\BaseConnection',
  {
    ...commonMethods(CI4_RESULT),
    table: ({ connection }, [table]) => new PhpObject(CI4_BUILDER, new Builder(connection, table)),
    prefixTable: ({ connection }, [table]) => connection.prefix + toStr(table),
    getPrefix: ({ connection }) => connection.prefix,
    setPrefix,
    getDatabase: ({ connection }) => connection.database.name,
    getPlatform: () => 'MySQLi',
    getVersion: serverVersion,
    getFieldNames: fieldNames,
    getFieldData: ({ connection }, [table]) => fieldData(connection, toStr(table), true),
    getIndexData: ({ connection }, [table]) => indexData(connection, toStr(table)),
    getForeignKeyData: ({ connection }, [table]) => foreignKeyData(connection, toStr(table)),
    escapeString: ({ connection }, [text]) => each(text, (one) => connection.escapeString(toStr(one))),
    escapeLikeString,
    escapeIdentifier: (_, [name]) => `\`${toStr(name).replaceAll('`', '``')}\``,
    disableForeignKeyChecks: (builder) => foreignKeyChecks(builder, false),
    enableForeignKeyChecks: (builder) => foreignKeyChecks(builder, true),
    transException: (_, __, self) => self,
    resetDataCache: ({ connection }, _, self) => {
      connection.resetCache();
      return self;
    },
  },
  {
    DBPrefix: ({ connection }) => connection.prefix,
    database: ({ connection }) => connection.database.name,
    charset: ({ connection }) => connection.charset,
    DBCollat: ({ connection }) => connection.collation,
    DBDriver: () => 'MySQLi',
  },
);
