import type { Direction } from '../base/direction';
import { AppError } from '../base/error';
import { Connection, type ConnectionSettings, type Database, type Reply } from '../forge/connection';
import { DIALECTS } from '../forge/dialects';
import { isRead } from '../forge/reads';
import { fromText, toText } from '../php/bytes';
import { callMethod } from '../php/calls';
import { Check } from '../php/check';
import { blankObject, findMethod } from '../php/classes';
import { hasCode, phpError } from '../php/errors';
import { newFrame } from '../php/machine';
import { parsePhp } from '../php/parse';
import { type PhpClass, type PhpObject, toStr } from '../php/values';
import { createRuntime, type Runtime, type Surroundings } from './runtime';
import { checkCalledSeeders } from './seeders';

export interface MigrationSource {
  /** Bytes, as is the path. */
  source: string;
  path: string;
  /** The class that the file's name calls for; without it, the first class in the file. */
  className?: string;
  /** The class is a seeder, whose one direction is its `run`. */
  seeder?: boolean;
}

const CLASS_SCAN =
  /\/\*.*?(?:\*\/|$)|(?:\/\/|#)[^\n]*|'[^']*'|"[^"]*"|\bnamespace\s+([\w\\\x80-\xff]+)|(?<!::)\bclass\s+([\w\x80-\xff]+)/gis;

/** The full name of the first class in a file. Like the framework it scans, so the rest need not be valid PHP. */
export function declaredClass(source: string): string | undefined {
  let namespace = '';
  for (const [, space, name] of source.matchAll(CLASS_SCAN)) {
    if (space) namespace = `${space}\\`;
    if (name) return toText(namespace + name);
  }
  return undefined;
}

function invalid(message: string): AppError {
  return new AppError('php-invalid', message);
}

function migrationClass({ machine }: Runtime, { source, path, className }: MigrationSource): PhpClass {
  machine.position.file = path;
  machine.symbols.declare(parsePhp(source), path);
  const name = className ?? declaredClass(source);
  const type = name === undefined ? undefined : machine.symbols.findClass(fromText(name));
  if (!type?.source)
    throw invalid(name ? `It does not declare the class ${name} that its name calls for.` : 'It declares no class.');
  machine.position.line = type.source.declaration.line;
  return type;
}

async function construct({ machine }: Runtime, file: MigrationSource, type: PhpClass): Promise<PhpObject> {
  await machine.runSource(file.source, newFrame(machine, file.path));
  const migration = await blankObject(machine, type);
  if (findMethod(type, '__construct'))
    await callMethod(machine, migration, '__construct', file.seeder ? [null, null] : []);
  return migration;
}

async function runMethod(
  { machine }: Runtime,
  surroundings: Surroundings,
  migration: PhpObject,
  method: string,
): Promise<void> {
  const returned = await callMethod(machine, migration, method, []);
  // Bonfire's migrations report failure by returning false, and may return SQL instead of running it.
  if (migration.type.parent?.()?.name !== 'Migration') return;
  if (returned === false) throw phpError(`Its ${method}() returns false.`);
  if (migration.properties.get('migration_type') !== 'sql') return;
  const connection = surroundings.connect(surroundings.application.defaultGroup);
  for (const sql of toStr(returned).split(';')) if (sql.trim()) await connection.query(sql.trim());
}

/** Runs one direction of a migration. Decide with `inspectMigration` first. `onStart` is given the live evaluator. */
export async function runMigration(
  file: MigrationSource,
  direction: Direction,
  surroundings: Surroundings,
  onStart?: (machine: Runtime['machine']) => void,
): Promise<void> {
  const runtime = createRuntime(surroundings);
  onStart?.(runtime.machine);
  try {
    await runMethod(
      runtime,
      surroundings,
      await construct(runtime, file, migrationClass(runtime, file)),
      file.seeder ? 'run' : direction,
    );
  } catch (error) {
    throw runtime.machine.explain(error);
  }
}

/** The answer to a statement that was not sent. `onGuess` hears when a figure that nobody knows is used. */
export function emptyReply(sql: string, onGuess?: () => void): Reply {
  return {
    columns: [],
    rows: [],
    isRead: isRead(sql),
    get affectedRows(): number {
      onGuess?.();
      return 0;
    },
    get insertId(): string {
      onGuess?.();
      return '0';
    },
  };
}

/** A database with nothing in it, which notes whether anything was asked of it. */
export class NoDatabase implements Database {
  readonly name = '';
  readonly noBackslashEscapes = false;
  readonly isPreview = true;
  consulted = false;

  async send(sql: string): Promise<Reply> {
    const consult = (): void => {
      this.consulted = true;
    };
    if (isRead(sql)) consult();
    return emptyReply(sql, consult);
  }

  async lookUp(sql: string): Promise<Reply> {
    this.consulted = true;
    return emptyReply(sql);
  }

  warn(): void {
    // The real run gives the warnings.
  }
}

export interface Inspection {
  /** CodeIgniter 4's `DBGroup`, where the file sets one. */
  group?: string;
  /** Every database group that the file was seen to connect to. */
  groups: string[];
  /** Why the file cannot be run. */
  problem?: AppError;
}

/**
 * Decides whether a file can be run, without a database. Its code is checked down every branch, and then run against
 * an empty stand-in, which finds what depends on computed values and what would never end.
 */
export async function inspectMigration(
  file: MigrationSource,
  direction: Direction,
  given: Pick<Surroundings, 'application' | 'pause' | 'limits'>,
  settings: ConnectionSettings,
): Promise<Inspection> {
  const { framework } = given.application;
  const database = new NoDatabase();
  const connection = new Connection(database, DIALECTS[framework], settings);
  const groups = new Set<string>();
  const connect = (group: string): Connection => {
    groups.add(toText(group));
    return connection;
  };
  const surroundings: Surroundings = { ...given, connect, warn: database.warn, print: database.warn };
  const runtime = createRuntime(surroundings);
  let group: string | undefined;
  let trying = false;
  try {
    const type = migrationClass(runtime, file);
    const entry = file.seeder ? 'run' : direction;
    // Where the parent class declares both as abstract, PHP itself wants both.
    for (const method of framework === 'ci3' || file.seeder ? [entry] : ['up', 'down']) {
      if (!findMethod(type, method)) throw invalid(`Its class has no ${method}() method.`);
    }
    const check = new Check(runtime.machine, runtime.vocabulary);
    await check.file(file.source, file.path);
    await check.construction(type);
    groups.clear();
    const migration = await construct(runtime, file, type);
    group = runtime.api.groupOf(migration);
    const own = [...groups];
    await check.method(type, entry);
    if (file.seeder) await checkCalledSeeders(given.application, runtime.machine, check, type);
    groups.clear();
    for (const name of own) groups.add(name);
    trying = true;
    await runMethod(runtime, surroundings, migration, entry);
  } catch (failure) {
    const problem = runtime.machine.explain(failure);
    if (!(problem instanceof AppError) || problem.code === 'cancelled') throw problem;
    // Once the stand-in has been asked anything, a failure may come of its empty answers.
    const certain = !trying || !database.consulted || hasCode(problem, 'php-beyond');
    if (certain) return { group: group && toText(group), groups: [...groups], problem };
  }
  return { group: group && toText(group), groups: [...groups] };
}
