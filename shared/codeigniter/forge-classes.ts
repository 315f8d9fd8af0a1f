import type { Forge } from '../forge/forge';
import { escapeName } from '../forge/names';
import { upperCase } from '../php/bytes';
import { chained, inSnakeCase, type Methods, nativeClass } from '../php/native';
import { type Arguments, PhpArray, type PhpClass, PhpObject, toArray, toBool, toStr, type Value } from '../php/values';
import { Builder } from './builder-methods';
import { CI4_DATABASE } from './database-classes';

function names(value: Value | undefined): string[] {
  return toArray(value).values().map(toStr);
}

const COMMON: Methods<Forge> = {
  createDatabase: (forge, [name, ifNotExists]) => forge.createDatabase(toStr(name), toBool(ifNotExists)),
  dropDatabase: (forge, [name]) => forge.dropDatabase(toStr(name)),
  createTable: (forge, [name, ifNotExists, attributes]) =>
    forge.createTable(toStr(name), toBool(ifNotExists), attributes instanceof PhpArray ? attributes : new PhpArray()),
  dropTable: (forge, [name, ifExists]) => forge.dropTable(toStr(name), toBool(ifExists)),
  renameTable: (forge, [from, to]) => forge.renameTable(toStr(from), toStr(to)),
  modifyColumn: (forge, [table, fields]) => forge.alterColumns('MODIFY', toStr(table), fields),
  dropColumn: (forge, [table, columns]) => forge.dropColumns(toStr(table), columns),
};

const CI3_PENDING = {
  add_field: (forge: Forge, [fields]: Arguments): undefined => void forge.addField(fields),
  add_key: (forge: Forge, [key, primary]: Arguments): undefined =>
    void (primary === true ? forge.addPrimaryKey({ columns: names(key) }) : forge.addKey({ columns: names(key) })),
};

const CI3_SENDING: Methods<Forge> = {
  ...inSnakeCase(COMMON),
  add_column: (forge, [table, fields, after]) => forge.alterColumns('ADD', toStr(table), fields, toStr(after)),
};

export const CI3_FORGE: PhpClass = nativeClass<Forge>('CI_DB_forge', { ...CI3_SENDING, ...chained(CI3_PENDING) });

/** Its methods return nothing, so its calls cannot be chained. */
export const EE_FORGE: PhpClass = nativeClass<Forge>('CI_DB_forge', {
  ...CI3_SENDING,
  ...CI3_PENDING,
  drop_column_batch: (forge, [table, columns]) => forge.dropColumns(toStr(table), columns),
});

export const CI4_FORGE: PhpClass = nativeClass<Forge>('CodeIgniter\\Database\\Forge', {
  ...COMMON,
  ...chained<Forge>({
    addField: (forge, [fields]) => forge.addField(fields),
    addKey: (forge, [key, primary, unique, name]) => {
      const pending = { columns: names(key), unique: toBool(unique), name: toStr(name) };
      return toBool(primary) ? forge.addPrimaryKey(pending) : forge.addKey(pending);
    },
    addPrimaryKey: (forge, [key, name]) => forge.addPrimaryKey({ columns: names(key), name: toStr(name) }),
    addUniqueKey: (forge, [key, name]) => forge.addKey({ columns: names(key), unique: true, name: toStr(name) }),
    addForeignKey: (forge, [columns, table, references, onUpdate, onDelete, name]) =>
      forge.addForeignKey({
        columns: names(columns),
        table: toStr(table),
        references: names(references),
        onUpdate: upperCase(toStr(onUpdate)),
        onDelete: upperCase(toStr(onDelete)),
        name: toStr(name),
      }),
  }),
  addColumn: (forge, [table, fields]) => forge.alterColumns('ADD', toStr(table), fields),
  processIndexes: (forge, [table]) => forge.processIndexes(toStr(table)),
  dropKey: (forge, [table, key]) => forge.dropKey(toStr(table), toStr(key)),
  dropPrimaryKey: (forge, [table]) => forge.alterTable(toStr(table), 'DROP PRIMARY KEY'),
  dropForeignKey: (forge, [table, name]) =>
    forge.alterTable(toStr(table), `DROP FOREIGN KEY ${escapeName(toStr(name))}`),
  getConnection: ({ connection }) => new PhpObject(CI4_DATABASE, new Builder(connection)),
  reset: (forge) => void forge.reset(),
});
