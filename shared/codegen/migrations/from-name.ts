import { AppError } from '../../base/error';
import {
  type Column,
  EMPTY_SCHEMA,
  findNamed,
  namesIn,
  type Plan,
  type Schema,
  sameName,
  type Table,
} from '../../schema/model';
import { snakeName } from '../php';
import type { MigrationSettings } from './settings';
import type { MigrationContent } from './write';

type Guess =
  { action: 'create' | 'drop'; table: string } | { action: 'add' | 'modify' | 'delete'; table: string; column: string };

const NAME_PATTERN = /^([a-z]+)_(\S+)_table$/;
const COLUMN_VERBS: Record<string, 'add' | 'modify' | 'delete'> = {
  add: 'add',
  modify: 'modify',
  update: 'modify',
  delete: 'delete',
  remove: 'delete',
  drop: 'delete',
};

const ID: Column = {
  name: 'id',
  type: { name: 'int', length: 10, unsigned: true },
  nullable: false,
  default: { kind: 'none' },
  autoIncrement: true,
};

export function guessFromName(name: string): Guess | undefined {
  // Where the words are already apart, a name such as firstName keeps its spelling.
  const [, verb = '', rest = ''] = NAME_PATTERN.exec(name.trim()) ?? NAME_PATTERN.exec(snakeName(name)) ?? [];
  if (verb === 'create') return { action: 'create', table: rest };
  const action = Object.hasOwn(COLUMN_VERBS, verb) ? COLUMN_VERBS[verb] : undefined;
  // The last `in` divides them, so that add_logged_in_at_in_users_table means what it says.
  const [, column, table] = /^(.+)_in_(.+)$/.exec(rest) ?? /^(.+)_(?:to|from)_(.+)$/.exec(rest) ?? [];
  if (action && column && table) return { action, table, column };
  return action === 'delete' ? { action: 'drop', table: rest } : undefined;
}

export function describeGuess(guess: Guess | undefined): string {
  if (!guess) return 'This name gives empty methods to fill in.';
  const verb = { create: 'Creates', drop: 'Drops', add: 'Adds', modify: 'Modifies', delete: 'Drops' }[guess.action];
  return 'column' in guess
    ? `${verb} the column ${guess.column} in the table ${guess.table}.`
    : `${verb} the table ${guess.table}.`;
}

function guessedSchema(guess: Guess, name: string): Schema {
  const columns = [ID];
  if ('column' in guess && guess.column !== ID.name) {
    columns.push({
      name: guess.column,
      type: { name: 'varchar', length: 100 },
      nullable: true,
      default: { kind: 'null' },
    });
  }
  const indexes = [{ name: 'PRIMARY', kind: 'primary', parts: [{ column: ID.name }] }] as const;
  return { ...EMPTY_SCHEMA, tables: [{ name, columns, indexes, foreignKeys: [], checks: [], options: {} }] };
}

/** The table as it was before it had the column, and so before anything that is built on the column. */
function withoutColumn(table: Table, { name }: Column): Table {
  const isIt = (other = ''): boolean => sameName(other, name);
  const uses = (sql = ''): boolean => [...namesIn(sql)].some(isIt);
  return {
    ...table,
    columns: table.columns.filter((column) => !isIt(column.name)),
    indexes: table.indexes.filter(
      ({ parts }) => !parts.some(({ column, expression }) => isIt(column) || uses(expression)),
    ),
    foreignKeys: table.foreignKeys.filter(({ columns }) => !columns.some(isIt)),
    checks: table.checks.filter(({ expression }) => !uses(expression)),
  };
}

/** Other tables' keys to the table or column belong in their own migrations, so both sides go without them. */
function planBetween(schema: Schema, table: Table, without: Table | undefined, column?: Column): Plan {
  const others = schema.tables
    .filter((other) => other !== table)
    .map((other) => ({
      ...other,
      foreignKeys: other.foreignKeys.filter(
        (key) => key.referencedTable !== table.name || (column && !key.referencedColumns.includes(column.name)),
      ),
    }));
  const base = { ...schema, views: [], triggers: [], routines: [], events: [] };
  const triggers = without ? [] : schema.triggers.filter((trigger) => trigger.table === table.name);
  return {
    before: { ...base, tables: without ? [...others, without] : others },
    after: { ...base, tables: [...others, table], triggers },
    renames: [],
  };
}

function notFound(what: string): AppError {
  return new AppError('not-in-database', `The database has no ${what}.`, {
    hint: 'Check the name and the table prefix, or make the migration from the name alone.',
  });
}

/** The migration that a name describes, with the definitions in `database` if there is one. */
export function migrationFromName(
  name: string,
  { prefix = '' }: MigrationSettings,
  database?: Schema,
): MigrationContent {
  const guess = guessFromName(name);
  const nothing = { before: EMPTY_SCHEMA, after: EMPTY_SCHEMA, renames: [] };
  if (!guess) return { plan: nothing };

  const tableName = prefix + guess.table;
  const schema = database ?? guessedSchema(guess, tableName);
  const table = findNamed(schema.tables, tableName) ?? findNamed(schema.tables, guess.table);
  if (!table) throw notFound(`table ${tableName}`);
  const column = 'column' in guess ? findNamed(table.columns, guess.column) : undefined;
  if ('column' in guess && !column) throw notFound(`column ${guess.column} in ${table.name}`);

  const placeholder = database ? undefined : 'This definition is a guess: write the one that is there now.';
  if (guess.action === 'modify' && column) {
    const edits = [{ kind: 'modify-column', before: column, after: column }] as const;
    return {
      plan: { ...nothing, before: schema, after: schema },
      template: { kind: 'alter-table', before: table, after: table, edits, atomic: false },
      notes: { up: 'Write the new definition here. Whatever it does not restate is lost.', down: placeholder },
    };
  }
  const plan = planBetween(schema, table, column && withoutColumn(table, column), column);
  if (guess.action === 'create' || guess.action === 'add') return { plan };
  return { plan: { ...plan, before: plan.after, after: plan.before }, notes: { down: placeholder } };
}
