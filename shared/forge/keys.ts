import { toText } from '../php/bytes';
import { phpError } from '../php/errors';
import { forgeName } from './columns';
import type { Connection } from './connection';
import { escapeName } from './names';

export interface PendingKey {
  columns: string[];
  unique?: boolean;
  name?: string;
}

export interface PendingForeignKey {
  columns: string[];
  table: string;
  references: string[];
  onUpdate: string;
  onDelete: string;
  name: string;
}

/** The table that keys are being written for. */
export interface KeyContext {
  connection: Connection;
  /** What default constraint names are made from. */
  table: string;
  declared: ReadonlySet<string>;
}

const ACTIONS = ['CASCADE', 'SET NULL', 'NO ACTION', 'RESTRICT', 'SET DEFAULT'];

function usableColumns({ columns }: PendingKey, { connection, declared }: KeyContext): string[] {
  if (!connection.dialect.dropsUndeclaredKeyColumns) return columns;
  for (const column of columns.filter((name) => !declared.has(name))) {
    connection.database.warn(
      `${connection.dialect.name} leaves ${toText(column)} out of a key, as no field array declares it.`,
    );
  }
  return columns.filter((name) => declared.has(name));
}

function nameList(columns: string[], connection: Connection): string {
  return `(${columns.map((column) => forgeName(column, connection)).join(', ')})`;
}

export function primaryKeySql(key: PendingKey, context: KeyContext): string[] {
  const { connection, table } = context;
  const columns = usableColumns(key, context);
  if (columns.length === 0) return [];
  const list = nameList(columns, connection);
  return connection.dialect.primaryKeyAsConstraint
    ? [`CONSTRAINT ${escapeName(key.name || `pk_${table}`)} PRIMARY KEY${list}`]
    : [`PRIMARY KEY ${forgeName(columns.join('_'), connection)} ${list}`];
}

export function keySql(key: PendingKey, context: KeyContext): string[] {
  const { connection } = context;
  const columns = usableColumns(key, context);
  if (columns.length === 0 && connection.dialect.dropsEmptyKeys) return [];
  const name = forgeName(key.name || columns.join('_'), connection);
  return [`${key.unique ? 'UNIQUE ' : ''}KEY ${name} ${nameList(columns, connection)}`];
}

export function foreignKeySql(key: PendingForeignKey, { connection, table, declared }: KeyContext): string {
  const missing = key.columns.find((column) => !declared.has(column));
  if (missing !== undefined)
    throw phpError(`Forge refuses a foreign key on ${missing}, which is not among the fields.`);
  const action = (event: string, given: string): string => {
    if (ACTIONS.includes(given)) return ` ON ${event} ${given}`;
    if (given)
      connection.database.warn(`${connection.dialect.name} drops the unknown action ON ${event} ${toText(given)}.`);
    return '';
  };
  const name = escapeName(key.name || `${table}_${key.columns.join('_')}_foreign`);
  const target = escapeName(connection.prefix + key.table) + nameList(key.references, connection);
  const actions = action('DELETE', key.onDelete) + action('UPDATE', key.onUpdate);
  return `CONSTRAINT ${name} FOREIGN KEY ${nameList(key.columns, connection)} REFERENCES ${target}${actions}`;
}
