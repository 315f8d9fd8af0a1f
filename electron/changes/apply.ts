import { AppError, type ErrorInfo, toErrorInfo } from '@shared/base/error';
import { schemaChanged } from '@shared/contract/app';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { ApplyResult } from '@shared/contract/changes';
import type { OnlineProgress, OnlineRequest } from '@shared/contract/online';
import {
  type Change,
  type ObjectName,
  objectKey,
  objectsOf,
  type Schema,
  type SchemaObject,
  subjectOf,
} from '@shared/schema/model';
import {
  changeSql,
  changesToSql,
  diffSchemas,
  type ResolvedPlan,
  restrictedTo,
  sqlScript,
  touchedBy,
} from '@shared/schema/plan';
import type { SqlOptions } from '@shared/schema/print';
import { withPlainReading } from '@shared/sql/sql-modes';
import { tableNameKey } from '@shared/sql/table-names';
import { readSchema } from '../catalog/read-schema';
import type { App } from '../connections/app';
import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';
import { describeBlockers } from './blockers';
import { onlineAlter } from './online';
import { prepareForDdl, STRICT_MODE } from './scratch';

interface ApplyProgress {
  done: number;
  total: number;
  statement: string;
  online?: OnlineProgress;
}

export interface ApplyOptions {
  keepDefiner?: boolean;
  lockWaitSeconds?: number;
  online?: OnlineRequest;
  signal?: AbortSignal;
  onProgress?: (progress: ApplyProgress) => void;
}

/** Short, because every other query on the table queues behind a waiting ALTER. */
const DEFAULT_LOCK_WAIT_SECONDS = 5;
const LOCK_WAIT_TIMEOUT = 1205;
const ROWS_DO_NOT_FIT = new Set([1062, 1138, 1264, 1265, 1292, 1366, 1406, 1452, 3643, 3819, 4025]);
const BINARY_LOG_HINTS: Record<number, string> = {
  1418: 'Declare the function DETERMINISTIC, NO SQL or READS SQL DATA, then apply again.',
  1419: 'With the binary log on, this takes the SUPER privilege or log_bin_trust_function_creators.',
};

async function readLive(session: Session, database: string, keys: ReadonlySet<string>): Promise<Schema> {
  // The plan may spell a name as its goal does, and not as this server lists it.
  const folded = new Set([...keys].map((key) => tableNameKey(session.flavor, key)));
  const only = (object: ObjectName): boolean =>
    /^(?:table|view|sequence)$/.test(object.kind)
      ? folded.has(tableNameKey(session.flavor, objectKey(object)))
      : keys.has(objectKey(object));
  return (await readSchema(session, database, { only })).schema;
}

function refuseIfChanged(live: Schema, expected: Schema): void {
  const [first] = diffSchemas(live, expected);
  if (!first) return;
  const { kind, name } = subjectOf(first);
  const fate = first.kind.startsWith('create') ? 'dropped' : first.kind.startsWith('drop') ? 'created' : 'changed';
  throw new AppError('schema-changed', `The ${kind} ${name} has been ${fate} since it was read, so nothing was run.`, {
    hint: 'Reload it, look over your changes again, and then apply them.',
  });
}

/** The tables whose metadata lock a change needs. */
function lockedBy(change: Change, plan: ResolvedPlan): string[] {
  const { kind, name } = subjectOf(change);
  if (change.kind === 'rename-table') return [change.from];
  const schemas = [plan.before, plan.after];
  if (kind === 'trigger')
    return schemas.flatMap(({ triggers }) =>
      triggers.filter((trigger) => trigger.name === name).map(({ table }) => table),
    );
  const relatives = schemas
    .flatMap(({ tables }) => tables)
    .flatMap((table) => table.foreignKeys.map(({ referencedTable }) => [table.name, referencedTable]))
    .filter((ends) => ends.includes(name));
  return [...new Set([name, ...relatives.flat()])];
}

/** Resolves to whether the statement was carried out in another way. */
type HandOver = (progress: ApplyProgress) => Promise<boolean> | undefined;

/** One run of a plan on one session. */
class Application {
  readonly #session: Session;
  readonly #database: string;
  readonly #plan: ResolvedPlan;
  readonly #options: ApplyOptions;
  readonly #sqlOptions: SqlOptions;
  readonly #serverMode: string;
  readonly #ran: string[] = [];
  #originals = new Map<string, SchemaObject>();

  constructor(session: Session, database: string, plan: ResolvedPlan, options: ApplyOptions) {
    this.#session = session;
    this.#database = database;
    this.#plan = plan;
    this.#options = options;
    this.#sqlOptions = { vendor: session.flavor.vendor, keepDefiner: options.keepDefiner };
    this.#serverMode = session.sqlMode;
  }

  async run(changes: readonly Change[], handOver: HandOver): Promise<ApplyResult> {
    const { signal, onProgress, lockWaitSeconds = DEFAULT_LOCK_WAIT_SECONDS } = this.#options;
    const touched = touchedBy(changes);
    prepareForDdl(this.#session, { lockWaitSeconds });
    const live = await readLive(this.#session, this.#database, touched);
    refuseIfChanged(live, restrictedTo(this.#plan.before, touched));
    this.#originals = new Map(objectsOf(live).map((object) => [objectKey(object), object]));

    const steps = changes.flatMap((change) =>
      changeSql(change, this.#sqlOptions).map((statement) => ({ change, statement })),
    );
    for (const [done, { change, statement }] of steps.entries()) {
      try {
        const progress = { done, total: steps.length, statement };
        onProgress?.(progress);
        if (steps[done - 1]?.change !== change) await this.#enterModeFor(subjectOf(change));
        if (!(await handOver(progress))) await this.#session.stream(statement, { signal });
        this.#ran.push(statement);
      } catch (thrown) {
        const error = await this.#explain(toErrorInfo(thrown), change, lockWaitSeconds).catch(() =>
          toErrorInfo(thrown),
        );
        const notRun = steps.slice(done + 1).map((step) => step.statement);
        return {
          ran: this.#ran,
          failure: { statement, error, notRun, ...(await this.#restore(changes, change, error)) },
        };
      }
    }
    return { ran: this.#ran };
  }

  /** A stored program keeps the mode that it is created under, so a replaced one gets its old mode again. */
  async #enterModeFor(object: ObjectName): Promise<void> {
    const own = this.#originals.get(objectKey(object))?.sqlMode ?? this.#serverMode;
    const mode = object.kind === 'table' ? STRICT_MODE : withPlainReading(own);
    await this.#session.run(`SET sql_mode = ${this.#session.quote(mode)}`);
  }

  async #explain(error: ErrorInfo, change: Change, seconds: number): Promise<ErrorInfo> {
    if (error.errno === LOCK_WAIT_TIMEOUT) {
      const blockers = await describeBlockers(this.#session, this.#database, lockedBy(change, this.#plan));
      const message = `Gave up after waiting ${seconds} s for the lock on ${subjectOf(change).name}. ${blockers}`;
      return { ...error, message, hint: 'Commit or end that connection, then apply again.' };
    }
    if (ROWS_DO_NOT_FIT.has(error.errno ?? 0)) {
      return {
        ...error,
        hint: 'Some rows do not fit the new definition. Check the rows, mend them, then apply again.',
      };
    }
    return { hint: BINARY_LOG_HINTS[error.errno ?? 0] ?? 'Correct the definition, then apply again.', ...error };
  }

  /** Puts back each object that is gone although the goal has one of its name, or that a failed one may have renamed. */
  async #restore(
    changes: readonly Change[],
    failed: Change,
    failure: ErrorInfo,
  ): Promise<{ restored?: ObjectName; error?: ErrorInfo }> {
    const wanted = new Set(objectsOf(this.#plan.after).map(objectKey));
    const olds = changes
      .flatMap((change) =>
        change.kind === 'replace-object' ? [change.before] : change.kind === 'drop-object' ? [change.object] : [],
      )
      .filter(
        (object) =>
          wanted.has(objectKey(object)) || (failed.kind === 'create-object' && failed.object.kind === object.kind),
      );
    if (olds.length === 0) return {};
    let restored: ObjectName | undefined;
    try {
      const present = new Set(
        objectsOf(await readLive(this.#session, this.#database, new Set(olds.map(objectKey)))).map(objectKey),
      );
      for (const old of olds.filter((object) => !present.has(objectKey(object))).reverse()) {
        await this.#recreate(old);
        restored = { kind: old.kind, name: old.name };
      }
      return { restored };
    } catch (error) {
      const script = sqlScript(
        changesToSql(
          olds.map((object) => ({ kind: 'create-object', object })),
          this.#sqlOptions,
        ),
      );
      const hint = `The old definition could not be checked or put back (${toErrorInfo(error).message}). If it is missing, run:\n${script}`;
      return { restored, error: { ...failure, hint } };
    }
  }

  async #recreate(old: SchemaObject): Promise<void> {
    let object = this.#originals.get(objectKey(old)) ?? old;
    if (object.kind === 'trigger' && old.kind === 'trigger') {
      const { table } = object;
      const rename = this.#plan.renames.find(({ kind, from }) => kind === 'table' && from === table);
      const renamed =
        rename &&
        (await readLive(this.#session, this.#database, new Set([objectKey({ kind: 'table', name: rename.to })])))
          .tables[0];
      object = { ...object, order: old.order, table: renamed?.name ?? table };
    }
    await this.#enterModeFor(object);
    const create = (keepDefiner: boolean): Promise<unknown> =>
      this.#session.batch(changeSql({ kind: 'create-object', object }, { ...this.#sqlOptions, keepDefiner }));
    // Naming another account as the definer takes a privilege that this one may lack.
    await create(true).catch((error: unknown) => (isRefusal(error) ? create(false) : Promise.reject(error)));
  }
}

/** Runs a plan on a live database, a statement at a time, and stops at the first that fails. */
export async function applyToDatabase(
  app: App,
  plan: ResolvedPlan,
  { connectionId, database }: DatabaseRef,
  options: ApplyOptions = {},
): Promise<ApplyResult> {
  const link = await app.connections.link(connectionId);
  link.assertWritable();
  const { changes } = plan;
  const [first, ...others] = new Set(
    changes.map(subjectOf).map(({ kind, name }) => (kind === 'database' ? database : name)),
  );
  if (first === undefined) return { ran: [] };
  const alter = options.online && onlineAlter(app, { ...options, ...options.online });
  const warnings: string[] = [];
  const sqlOptions = { vendor: link.flavor.vendor, keepDefiner: options.keepDefiner };
  await link.confirmDestructive(others.length === 0 ? first : database, sqlScript(changesToSql(changes, sqlOptions)));
  // Cancelling stops one statement and leaves the session, which may have an object to put back.
  const result = await link.withSession({ database }, (session) =>
    new Application(session, database, plan, options).run(changes, (progress) =>
      alter?.(link, session, progress.statement, {
        onProgress: (online) => options.onProgress?.({ ...progress, online }),
        onWarning: (warning) => warnings.push(warning),
      }),
    ),
  );
  app.emit(schemaChanged, { connectionId, database });
  return warnings.length > 0 ? { ...result, warnings } : result;
}
