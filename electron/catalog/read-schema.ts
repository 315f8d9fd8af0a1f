import { setImmediate as nextTurn } from 'node:timers/promises';
import { AppError, toErrorInfo } from '@shared/base/error';
import type { LoadedSchema } from '@shared/contract/catalog';
import {
  EMPTY_SCHEMA,
  type ObjectName,
  objectsOf,
  type SchemaObject,
  type Table,
  withObjects,
  withoutOwnName,
} from '@shared/schema/model';
import { parseObject, parseServerTable, unreadableTable } from '@shared/schema/parse';
import { nameRuleOf } from '@shared/sql/table-names';
import type { Session } from '../connections/session';
import { mayHideSomething, recoverBlindSpots } from './blind-spots';
import {
  type Definition,
  type Definitions,
  fetchDefinitions,
  inPlainMode,
  type ReadOptions,
  showCreate,
} from './definitions';

const LONGEST_TURN_MS = 15;

function objectOf({ kind, name, text, sqlMode, problem }: Definition): SchemaObject | string {
  try {
    if (text !== undefined) return parseObject(text, sqlMode);
    return `The ${kind} ${name} is left out: ${problem}.`;
  } catch (error) {
    return `The ${kind} ${name} is left out, as its definition was not understood. ${toErrorInfo(error).message}`;
  }
}

function warningsAbout({ name, unsupported, columns }: Table): string[] {
  if (unsupported !== undefined)
    return [`Table ${name} could not be read in full, so changes to it are refused: ${unsupported}`];
  return columns.flatMap(({ name: column, blindSpot }) =>
    blindSpot ? [`${name}.${column} may not be exact: ${blindSpot}.`] : [],
  );
}

/** Parses what `fetchDefinitions` gave, a little at a time, within `inPlainMode`. `known` has tables by their text. */
export async function buildSchema(
  session: Session,
  definitions: Definitions,
  known = new Map<string, Table>(),
): Promise<LoadedSchema> {
  const { database, charset, collation, items } = definitions;
  const { vendor } = session.flavor;
  const warnings = [...definitions.warnings];
  const [parsed, suspects, objects]: [Table[], Table[], SchemaObject[]] = [[], [], []];
  let turnStarted = performance.now();
  for (const item of items) {
    if (item.kind !== 'table') {
      const object = objectOf(item);
      if (typeof object === 'string') warnings.push(object);
      else objects.push(object);
    } else if (item.text === undefined) parsed.push(unreadableTable(item.name, item.problem ?? ''));
    else {
      const table = known.get(item.text) ?? parseServerTable(item.name, item.text, vendor);
      known.set(item.text, table);
      parsed.push(table);
      if (mayHideSomething(item.text)) suspects.push(table);
    }
    if (performance.now() - turnStarted < LONGEST_TURN_MS) continue;
    await nextTurn();
    turnStarted = performance.now();
  }
  const recovered = await recoverBlindSpots(session, database, suspects);
  const tables = parsed.map((table) => recovered.get(table) ?? table);
  const rule = nameRuleOf(session.flavor.lowerCaseTableNames);
  const schema = withObjects({ ...EMPTY_SCHEMA, ...rule, tables, vendor, charset, collation }, objects);
  return { schema: withoutOwnName(schema, database), warnings: [...warnings, ...tables.flatMap(warningsAbout)] };
}

/** Everything in a database, a framework's history table included. */
export function readSchema(session: Session, database: string, options: ReadOptions = {}): Promise<LoadedSchema> {
  return inPlainMode(session, async () => buildSchema(session, await fetchDefinitions(session, database, options)));
}

function readNamed(session: Session, database: string, objects: readonly ObjectName[]): Promise<LoadedSchema> {
  return inPlainMode(session, async () =>
    buildSchema(session, { database, items: await showCreate(session, database, objects), warnings: [] }),
  );
}

/** A table that does not exist is left out, and so is a view. */
export async function readTables(
  session: Session,
  database: string,
  names: readonly string[],
): Promise<readonly Table[]> {
  const { schema } = await readNamed(
    session,
    database,
    names.map((name) => ({ kind: 'table', name })),
  );
  return schema.tables.filter(({ unsupported }) => !unsupported?.startsWith('CREATE ALGORITHM='));
}

export async function readObject(session: Session, database: string, object: ObjectName): Promise<SchemaObject> {
  const { schema, warnings } = await readNamed(session, database, [object]);
  const [found] = objectsOf(schema);
  if (found) return found;
  const [warning] = warnings;
  const isHiddenRoutine =
    warning?.includes('may not see') && (object.kind === 'procedure' || object.kind === 'function');
  throw new AppError(
    'unknown-object',
    warning?.replace(' is left out:', ' cannot be read:') ??
      `There is no ${object.kind} named ${object.name} in ${database}.`,
    {
      hint: isHiddenRoutine
        ? 'Connect as its definer, or ask for SHOW_ROUTINE (on MariaDB and MySQL 5.7, SELECT on mysql.proc).'
        : 'Refresh the explorer, and check the privileges of this account.',
    },
  );
}
