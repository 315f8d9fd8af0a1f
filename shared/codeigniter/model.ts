import { callMethod } from '../php/calls';
import { blankObject } from '../php/classes';
import { beyond, phpError } from '../php/errors';
import { chained, type Methods, nativeClass, onFirstUse } from '../php/native';
import {
  type Arguments,
  hold,
  isAbsent,
  PhpArray,
  type PhpClass,
  PhpObject,
  toArray,
  toBool,
  toKey,
  toStr,
  type Value,
} from '../php/values';
import type { FrameworkContext } from './application';
import { clauseMethods } from './builder-methods';
import { MODEL_DEFAULTS, ModelState, plainReturnType, settingOf } from './model-state';
import { readRules } from './validation';

const BOTH_STAMPS = ['createdField', 'updatedField'];

/** The events of each method. A method that is not here has none. */
const EVENTS = new Map(
  Object.entries({
    find: ['Find'],
    findall: ['Find'],
    findcolumn: ['Find'],
    first: ['Find'],
    insert: ['Insert'],
    insertbatch: ['InsertBatch'],
    update: ['Update'],
    updatebatch: ['UpdateBatch'],
    save: ['Insert', 'Update'],
    delete: ['Delete'],
  }),
);
/** The methods that call others, which a subclass may have replaced. */
const CALLS = new Map(
  Object.entries({ __construct: ['initialize'], save: ['insert', 'update'], findcolumn: ['find'] }),
);

async function read(model: ModelState, about: Record<string, Value>, narrow: () => Promise<unknown>): Promise<Value> {
  const early = await model.trigger('beforeFind', about);
  if (early.get('returnData') === true) return early.get('data') ?? null;
  await model.hideDeleted();
  await narrow();
  const type = plainReturnType(model.next.returnType ?? model.text('returnType'));
  const data = await callMethod(model.machine, await model.send('get'), about.singleton ? 'getFirstRow' : 'getResult', [
    type,
  ]);
  const event = await model.trigger('afterFind', { ...about, data });
  model.next = {};
  return event.get('data') ?? null;
}

function idsOf(given: Value | undefined): Value {
  if (isAbsent(given)) return null;
  const ids = given instanceof PhpArray ? given : PhpArray.list([given]);
  if (ids.size === 0 || ids.values().some((id) => !toBool(id) || !/string|bigint/.test(typeof id))) {
    throw phpError('A model is given a primary key that is not valid.');
  }
  return ids;
}

/** The row with what `set` gave before, and a function that hands a row to the builder. */
function takeRow(model: ModelState, given: Value | undefined): [PhpArray, (row: Value | undefined) => Promise<void>] {
  const { values, raw } = model.pending;
  model.pending = { values: new PhpArray(), raw: new Set() };
  const handOver = async (row: Value | undefined): Promise<void> => {
    for (const [key, value] of toArray(row).entries) await model.send('set', key, value, !raw.has(String(key)));
  };
  return [model.rowOf(PhpArray.from([...values.entries, ...model.rowOf(given).entries])), handOver];
}

async function finish(
  model: ModelState,
  name: string,
  event: Record<string, Value> & { result: Value },
): Promise<Value> {
  await model.trigger(name, event);
  model.next.callbacks = undefined;
  return event.result;
}

async function assertNarrowed(model: ModelState): Promise<void> {
  if ((await model.query()).query.where.isEmpty) throw phpError('A model refuses to change rows with no condition.');
}

const ownKey = (model: ModelState): string | undefined =>
  model.is('useAutoIncrement') ? undefined : model.text('primaryKey');

async function writeBatch(model: ModelState, given: Value | undefined, index?: string): Promise<Value> {
  const rows = new PhpArray();
  for (const row of toArray(given)
    .values()
    .map((each) => model.rowOf(each))) {
    if (!(await model.isValid(row, !index))) return false;
    rows.push(model.prepared(row, index ? ['updatedField'] : BOTH_STAMPS, index ?? ownKey(model)));
  }
  const name = index ? 'UpdateBatch' : 'InsertBatch';
  const data = (await model.trigger(`before${name}`, { data: rows })).get('data') ?? null;
  return finish(model, `after${name}`, { data, result: await model.send(name, data, index ?? null) });
}

const READING: Methods<ModelState> = {
  find: (model, [id = null]) => {
    const singleton = id !== null && typeof id !== 'object' && typeof id !== 'boolean';
    return read(model, { id, method: 'find', singleton }, async () => {
      if (singleton || id instanceof PhpArray)
        await model.send(singleton ? 'where' : 'whereIn', model.column('primaryKey'), id);
    });
  },
  findAll: (model, [limit = 0n, offset = 0n]) =>
    read(model, { method: 'findAll', limit, offset, singleton: false }, () => model.send('limit', limit ?? 0n, offset)),
  first: (model) =>
    read(model, { method: 'first', singleton: true }, async () => {
      const { query } = await model.query();
      if (model.next.withDeleted && model.is('useSoftDeletes') && !query.isGrouped)
        query.groupBy(model.column('primaryKey'), true);
      if (query.isGrouped && !query.isOrdered) query.orderBy(model.column('primaryKey'), 'asc', true);
      query.limit = 1;
    }),
  findColumn: async (model, [name = null], self) => {
    await model.send('select', name);
    model.next.returnType = 'array';
    const rows = toArray(await callMethod(model.machine, self, 'find', [])).values();
    return PhpArray.list(rows.map((row) => toArray(row).get(toKey(name)) ?? null));
  },
  countAllResults: async (model, [reset = true]) => {
    await model.hideDeleted();
    model.next.withDeleted = toBool(reset) ? undefined : true;
    return model.send('countAllResults', reset);
  },
};

const WRITING: Methods<ModelState> = {
  insert: async (model, [given, wantsId = true], self) => {
    self.properties.set('insertID', 0n);
    const [row, handOver] = takeRow(model, given);
    if (!(await model.isValid(row, true))) return false;
    const key = ownKey(model);
    const data =
      (await model.trigger('beforeInsert', { data: model.prepared(row, BOTH_STAMPS, key) })).get('data') ?? null;
    if (key) idsOf(toArray(data).get(key) ?? '');
    await handOver(data);
    const result = await model.send('insert');
    const id = key
      ? (toArray(data).get(key) ?? null)
      : await callMethod(model.machine, settingOf(self, 'db'), 'insertID', []);
    self.properties.set('insertID', id);
    return (await finish(model, 'afterInsert', { id, data, result })) && (toBool(wantsId) ? id : result);
  },
  update: async (model, [ids, given]) => {
    const id = idsOf(ids);
    const [row, handOver] = takeRow(model, given);
    if (!(await model.isValid(row, false))) return false;
    const data =
      (await model.trigger('beforeUpdate', { id, data: model.prepared(row, ['updatedField']) })).get('data') ?? null;
    if (id) await model.send('whereIn', model.column('primaryKey'), id);
    await handOver(data);
    await assertNarrowed(model);
    return finish(model, 'afterUpdate', { id, data, result: await model.send('update') });
  },
  save: async (model, [given = null], self) => {
    const call = (method: string, ...args: Value[]): Promise<Value> => callMethod(model.machine, self, method, args);
    const row = model.rowOf(given);
    if (row.size === 0) return true;
    const id = row.get(model.text('primaryKey')) ?? '';
    let exists = id !== '';
    if (exists && ownKey(model)) {
      await model.send('where', model.text('primaryKey'), id);
      exists = (await call('countAllResults')) === 1n;
    }
    return exists ? call('update', id, given) : (await call('insert', given, false)) !== false;
  },
  insertBatch: (model, [rows, flag]) => {
    if (flag === false) throw beyond("a model's batch that is not escaped");
    return writeBatch(model, rows);
  },
  updateBatch: (model, [rows, index]) => writeBatch(model, rows, toStr(index) || 'no key'),
  delete: async (model, [ids, purge = false]) => {
    const id = idsOf(ids);
    await model.trigger('beforeDelete', { id, purge });
    if (id) await model.send('whereIn', model.text('primaryKey'), id);
    await assertNarrowed(model);
    const isSoft = model.is('useSoftDeletes') && !toBool(purge);
    if (isSoft) {
      await model.send('where', model.text('deletedField'));
      await model.send(
        'set',
        model.stamped(PhpArray.from([[model.text('deletedField'), model.date()]]), ['updatedField']),
      );
    }
    return finish(model, 'afterDelete', {
      id,
      data: null,
      purge,
      result: await model.send(isSoft ? 'update' : 'delete'),
    });
  },
  purgeDeleted: async (model) => {
    if (!model.is('useSoftDeletes')) return true;
    await model.send('where', `${model.column('deletedField')} IS NOT NULL`);
    return model.send('delete');
  },
};

const setting =
  (name: string, fallback: Value = true) =>
  ({ self }: ModelState, [value = fallback]: Arguments): unknown =>
    self.properties.set(name, hold(value));

const CHOOSING = chained<ModelState>({
  asArray: ({ next }) => Object.assign(next, { returnType: 'array' }),
  asObject: ({ next }, [type = 'object']) => Object.assign(next, { returnType: plainReturnType(type) }),
  withDeleted: ({ next }, [on = true]) => Object.assign(next, { withDeleted: toBool(on) }),
  allowCallbacks: ({ next }, [on = true]) => Object.assign(next, { callbacks: toBool(on) }),
  protect: setting('protectFields'),
  skipValidation: setting('skipValidation'),
  setAllowedFields: setting('allowedFields'),
  set: ({ pending }, [key = null, value = '', flag]) => {
    for (const [name, each] of typeof key === 'string' ? [[key, value] as const] : toArray(key).entries) {
      pending.values.set(name, each);
      if (flag === false) pending.raw.add(String(name));
    }
  },
});

/** A model passes these on to its builder, and stands in for the builder in a chain. */
const FORWARDED: Methods<ModelState> = Object.fromEntries(
  [...Object.keys(clauseMethods(false)), 'get', 'getWhere', 'countAll', 'truncate', 'emptyTable'].map((name) => [
    name,
    async (model: ModelState, args: Arguments, self: PhpObject) => {
      const result = await model.send(name, ...(args as Value[]));
      return result === (await model.builder()) ? self : result;
    },
  ]),
);

const METHODS: Methods<ModelState> = {
  ...FORWARDED,
  ...READING,
  ...WRITING,
  ...CHOOSING,
  initialize: () => null,
  getInsertID: (_, __, self) => settingOf(self, 'insertID'),
  errors: ({ errors }) => errors,
  builder: (model, [table], self) =>
    toBool(table) && table !== model.text('table')
      ? callMethod(model.machine, settingOf(self, 'db'), 'table', [toStr(table)])
      : model.builder(),
  query: (model, args, self) => callMethod(model.machine, settingOf(self, 'db'), 'query', [...args] as Value[]),
};

const LISTS = ['allowedFields', 'validationRules', 'validationMessages'];
const BASE = nativeClass<ModelState>('CodeIgniter\\Model', METHODS);

/** CodeIgniter 4's Model, for rows as arrays or plain objects. `database` gives the connection of a group. */
export function modelClass(context: FrameworkContext, database: (group: Arguments) => PhpObject): PhpClass {
  return onFirstUse(BASE.name, () => makeModelClass(context, database));
}

function makeModelClass(
  { machine, application }: FrameworkContext,
  database: (group: Arguments) => PhpObject,
): PhpClass {
  async function construct([given]: Arguments, self: PhpObject): Promise<Value> {
    self.inner = new ModelState(machine, self);
    self.properties.set('db', given instanceof PhpObject ? given : database([settingOf(self, 'DBGroup')]));
    return callMethod(machine, self, 'initialize', []);
  }

  async function leadsTo(type: PhpClass, method: string): Promise<string[]> {
    const model = await blankObject(machine, type);
    const group = settingOf(model, 'DBGroup') ?? application.defaultGroup;
    if (group !== application.defaultGroup) throw beyond(`a model on the database group ${toStr(group)}`);
    const events = EVENTS.get(method) ?? [];
    if (events.length > 0 && toBool(settingOf(model, 'casts'))) throw beyond(`the casts of the model ${type.name}`);
    if (events.includes('Find')) plainReturnType(settingOf(model, 'returnType'));
    else if (events.length > 0 && method !== 'delete' && !toBool(settingOf(model, 'skipValidation'))) {
      readRules(settingOf(model, 'validationRules'));
    }
    const callbacks = events.flatMap((event) => [`before${event}`, `after${event}`]);
    return [
      ...(CALLS.get(method) ?? []),
      ...callbacks.flatMap((name) => toArray(settingOf(model, name)).values().map(toStr)),
    ];
  }

  return {
    name: BASE.name,
    leadsTo,
    methods: new Map([
      ['__construct', construct],
      ...[...(BASE.methods ?? [])].map(([name, method]): [string, typeof method] => [
        name,
        // The framework also lets a model work whose constructor has not called its parent's.
        async (args, self) => {
          if (self.inner === undefined) await construct([self.properties.get('db')], self);
          return method(args, self);
        },
      ]),
    ]),
    properties: new Map<string, (self: PhpObject) => Value>([
      ...Object.keys(MODEL_DEFAULTS).map((name) => [name, (self: PhpObject) => settingOf(self, name)] as const),
      ...LISTS.map((name) => [name, () => new PhpArray()] as const),
      ['db', () => database([])],
    ]),
  };
}
