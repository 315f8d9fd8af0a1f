import { AppError, toErrorInfo } from '@shared/base/error';
import { type ObjectKind, type ObjectName, objectKey } from '@shared/schema/model';
import { qualifiedName, quoteId } from '@shared/sql/quote';
import { isRefusal } from '../connections/refusals';
import type { Result, Session } from '../connections/session';

/** What SHOW CREATE says of one table or object. Without `text`, `problem` says why not. */
export interface Definition extends ObjectName {
  text?: string;
  sqlMode?: string;
  problem?: string;
}

/** A database as text, not yet parsed. Triggers are in their firing order. */
export interface Definitions {
  database: string;
  charset?: string;
  collation?: string;
  items: Definition[];
  warnings: string[];
}

export interface ReadOptions {
  /** Read only these. */
  only?: (object: ObjectName) => boolean;
  /** What the database is thought to hold. If it does, its definitions come in the same round trip as its list. */
  expected?: readonly ObjectName[];
  onProgress?: (progress: { done: number; total: number }) => void;
}

const DEFINITIONS_PER_TRIP = 2500;
/** It was dropped after it was listed. */
const GONE = new Set([1146, 1305, 1360, 1539, 4091]);
const COUNTER = /^(\) .*?ENGINE=\w+) AUTO_INCREMENT=\d+/m;

/** Modes such as ANSI make SHOW CREATE leave out options, and with them part of the table. */
export async function inPlainMode<T>(session: Session, work: () => Promise<T>): Promise<T> {
  const { sqlMode } = session;
  // A server may be set to hide the primary keys that it generated. MariaDB skips the comment.
  session.defer(
    "SET sql_mode = '', sql_quote_show_create = 1 /*!80030 , show_gipk_in_create_table_and_information_schema = 1 */",
    { sqlMode: '' },
  );
  try {
    return await work();
  } finally {
    session.defer(`SET sql_mode = ${session.quote(sqlMode)}`, { sqlMode });
  }
}

function showCreateSql(database: string, { kind, name }: ObjectName): string {
  return `SHOW CREATE ${kind.toUpperCase()} ${qualifiedName(database, name)}`;
}

function definitionFrom(object: ObjectName, { rows: [row = []] }: Result): Definition {
  const { kind } = object;
  if (kind === 'table') return { ...object, text: row[1]?.replace(COUNTER, '$1') };
  if (kind === 'view' || kind === 'sequence') return { ...object, text: row[1] ?? undefined };
  const text = row[kind === 'event' ? 3 : 2];
  return text
    ? { ...object, text, sqlMode: row[1] ?? '' }
    : { ...object, problem: 'this account may not see its definition' };
}

/** One that is refused does not stop the rest. */
export async function showCreate(
  session: Session,
  database: string,
  objects: readonly ObjectName[],
): Promise<Definition[]> {
  if (objects.length === 0) return [];
  try {
    const results = await session.batch(objects.map((object) => showCreateSql(database, object)));
    return objects.map((object, at) => definitionFrom(object, results[at] as Result));
  } catch (error) {
    const { errno, sqlState, message, details } = toErrorInfo(error);
    const { index: at = 0, statement: earlier } = (details ?? {}) as { index?: number; statement?: string };
    const refused = objects[at];
    if (!refused || earlier || errno === undefined || sqlState === undefined || sqlState === '70100') throw error;
    return [
      ...(await showCreate(session, database, objects.slice(0, at))),
      ...(GONE.has(errno) ? [] : [{ ...refused, problem: message }]),
      ...(await showCreate(session, database, objects.slice(at + 1))),
    ];
  }
}

interface Listing {
  defaults: (string | null)[];
  rows: (string | null)[][];
  /** The definitions of what was expected, by their keys. */
  known: Map<string, Definition>;
}

async function listObjects(session: Session, database: string, expected: readonly ObjectName[]): Promise<Listing> {
  const name = session.quote(database);
  const questions = [
    `SELECT DEFAULT_CHARACTER_SET_NAME, DEFAULT_COLLATION_NAME FROM information_schema.SCHEMATA WHERE SCHEMA_NAME = ${name}`,
    `SHOW FULL TABLES FROM ${quoteId(database)}`,
    `SELECT TRIGGER_NAME, 'TRIGGER' FROM information_schema.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = ${name}
        ORDER BY EVENT_OBJECT_TABLE, ACTION_TIMING, EVENT_MANIPULATION, ACTION_ORDER`,
    `SELECT ROUTINE_NAME, ROUTINE_TYPE FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = ${name} ORDER BY 1`,
    `SELECT EVENT_NAME, 'EVENT' FROM information_schema.EVENTS WHERE EVENT_SCHEMA = ${name} ORDER BY 1`,
  ];
  try {
    const results = await session.batch([...questions, ...expected.map((object) => showCreateSql(database, object))]);
    const shown = results.splice(questions.length);
    const [schemata, ...lists] = results;
    return {
      defaults: schemata?.rows[0] ?? [],
      rows: lists.flatMap(({ rows }) => rows),
      known: new Map(expected.map((object, at) => [objectKey(object), definitionFrom(object, shown[at] as Result)])),
    };
  } catch (error) {
    const { errno, details } = toErrorInfo(error);
    const { index = -1 } = (details ?? {}) as { index?: number };
    if (index >= questions.length && isRefusal(error)) return listObjects(session, database, []);
    if (errno !== 1049 || index < 0) throw error;
    throw new AppError('ER_BAD_DB_ERROR', `There is no database named ${database}.`, {
      hint: 'Check the name, or create it first.',
    });
  }
}

function kindOf(type: string): ObjectKind | undefined {
  if (/^(BASE TABLE|SYSTEM VERSIONED)$/.test(type)) return 'table';
  return /^(SEQUENCE|VIEW|TRIGGER|PROCEDURE|FUNCTION|EVENT)$/.test(type)
    ? (type.toLowerCase() as ObjectKind)
    : undefined;
}

/** Lists a database and fetches its definitions, thousands in a round trip. Call it within `inPlainMode`. */
export async function fetchDefinitions(
  session: Session,
  database: string,
  { only, expected = [], onProgress }: ReadOptions = {},
): Promise<Definitions> {
  const { defaults, rows, known } = await listObjects(session, database, expected.slice(0, DEFINITIONS_PER_TRIP));
  const objects: ObjectName[] = [];
  const warnings: string[] = [];
  for (const [name, type] of rows) {
    const kind = kindOf(type ?? '');
    if (!kind) warnings.push(`The ${type?.toLowerCase()} ${name} is left out: Tablesmith does not compare its kind.`);
    else if (!only || only({ kind, name: name ?? '' })) objects.push({ kind, name: name ?? '' });
  }
  const foreseen = objects.flatMap((object) => known.get(objectKey(object)) ?? []);
  const items = foreseen.length === objects.length ? foreseen.map((item, at) => ({ ...item, ...objects[at] })) : [];
  for (let done = items.length; done < objects.length; done += DEFINITIONS_PER_TRIP) {
    onProgress?.({ done, total: objects.length });
    items.push(...(await showCreate(session, database, objects.slice(done, done + DEFINITIONS_PER_TRIP))));
  }
  return { database, charset: defaults[0] ?? undefined, collation: defaults[1] ?? undefined, items, warnings };
}
