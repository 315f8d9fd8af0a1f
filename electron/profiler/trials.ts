import { AppError, toErrorInfo } from '@shared/base/error';
import { formatCount } from '@shared/base/format';
import type { TrialRequest } from '@shared/contract/profiler';
import { schemaOfCopy } from '@shared/profiler/copy-schema';
import type { Measurement, Proposal, Trial, Trials } from '@shared/profiler/model';
import { addIndexSql, describeIndex, proposeIndexes } from '@shared/profiler/propose';
import { soleStatement } from '@shared/profiler/statement';
import type { Usage } from '@shared/profiler/usage';
import { judgeTrials, usesIndex } from '@shared/profiler/verdicts';
import type { PlanStep } from '@shared/sql/explain/plan';
import { bindParameters } from '@shared/sql/parameters';
import { quoteId } from '@shared/sql/quote';
import {
  buildInScratch,
  chooseScratchServer,
  confirmRowsLeaving,
  sqlModeOn,
  withScratchDatabase,
} from '../changes/scratch';
import type { App } from '../connections/app';
import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';
import { measure } from './measure';
import { withUserSession } from './profile';
import { readUsage } from './read-usage';
import { Sampler } from './sample';

const LIMIT_MS = 20_000;
const REPEATED_UNDER_MS = 1000;
/** Takes whatever the real tables hold. */
const COPYING_MODE = "SET sql_mode = 'ALLOW_INVALID_DATES,NO_AUTO_VALUE_ON_ZERO'";
/** What decides a plan, besides the tables. */
const PLAN_SETTINGS = [
  'optimizer_switch',
  'collation_connection',
  'join_buffer_size',
  'sort_buffer_size',
  'join_cache_level',
];

interface Context {
  signal: AbortSignal;
  progress(text: string): void;
}

function assertTriable({ outside, functions }: Usage, proposals: readonly Proposal[], mayWrite: boolean): void {
  const refuse = (message: string, hint: string): never => {
    throw new AppError('not-triable', message, { hint });
  };
  if (proposals.length === 0)
    refuse('The tables already have every index that was proposed.', 'Profile the statement again.');
  if (outside.length > 0)
    refuse(
      `The statement reaches into ${outside.join(', ')}, and a copy holds one database.`,
      'Try the part of it that stays in this database.',
    );
  if (mayWrite && functions.length > 0)
    refuse(
      'The statement writes and calls a stored function, which could reach beyond a copy.',
      'Try a SELECT with the same conditions.',
    );
}

/** Statements that make another session read times, and choose plans, as this one does. A server may refuse some. */
async function settingsOf(session: Session, isAlike: boolean): Promise<string[]> {
  const [offset, variables] = await session.batch([
    "SELECT TIME_FORMAT(SEC_TO_TIME(TIMESTAMPDIFF(SECOND, UTC_TIMESTAMP(), NOW())), '%H:%i') LIMIT 1",
    `SHOW SESSION VARIABLES WHERE Variable_name IN ('${PLAN_SETTINGS.join("', '")}')`,
  ]);
  const zone = (offset?.rows[0]?.[0] ?? '00:00').replace(/^(?!-)/, '+');
  return [['time_zone', zone], ...(isAlike ? (variables?.rows ?? []) : [])].map(
    ([name, value]) => `SET SESSION ${name} = ${/^\d+$/.test(value ?? '') ? value : session.quote(value ?? '')}`,
  );
}

/** A scratch database's name is long, and says nothing. */
function withoutQualifier(step: PlanStep, database: string): PlanStep {
  const bare = (text: string): string => text.replaceAll(`${quoteId(database)}.`, '').replaceAll(`${database}.`, '');
  const children = step.children.map((child) => withoutQualifier(child, database));
  return { ...step, details: step.details.map(([label, value]) => [label, bare(value)]), children };
}

/** Measures one statement on the copy, with and without indexes. */
class Bench {
  readonly #session: Session;
  readonly #statement: { sql: string; sqlMode: string; mayWrite: boolean };
  readonly #signal: AbortSignal;

  constructor(session: Session, statement: { sql: string; sqlMode: string; mayWrite: boolean }, signal: AbortSignal) {
    this.#session = session;
    this.#statement = statement;
    this.#signal = signal;
  }

  /** The first execution on fresh tables is slower, which would flatter whatever is tried next. */
  async measure(): Promise<Measurement> {
    const first = await this.#measureOnce();
    return first.ms < REPEATED_UNDER_MS ? this.#measureOnce() : first;
  }

  async #measureOnce(): Promise<Measurement> {
    const { sql, sqlMode, mayWrite } = this.#statement;
    await this.#session.run(`SET sql_mode = ${this.#session.quote(sqlMode)}`);
    try {
      const { plan, ...figures } = await measure(this.#session, sql, {
        mayWrite,
        limitMs: LIMIT_MS,
        signal: this.#signal,
      });
      return { ...figures, plan: plan && withoutQualifier(plan, this.#session.database ?? '') };
    } finally {
      if (!this.#session.lost) await this.#session.tryEach(['ROLLBACK', COPYING_MODE]);
    }
  }

  async try(indexes: Proposal[]): Promise<Omit<Trial, 'verdict'>> {
    const session = this.#session;
    const added: Proposal[] = [];
    let trial: Omit<Trial, 'verdict'>;
    try {
      for (const index of indexes) {
        await session.run(addIndexSql(index));
        added.push(index);
      }
      await analyse(
        session,
        indexes.map(({ table }) => table),
      );
      trial = { indexes, after: await this.measure() };
    } catch (error) {
      if (!isRefusal(error) || this.#signal.aborted) throw error;
      trial = { indexes, refusal: toErrorInfo(error).message };
    }
    await session.batch(added.map(({ table, name }) => `ALTER TABLE ${quoteId(table)} DROP INDEX ${quoteId(name)}`));
    return trial;
  }
}

async function analyse(session: Session, tables: readonly string[]): Promise<void> {
  await session.rows(`ANALYZE TABLE ${[...new Set(tables)].map(quoteId).join(', ')}`);
}

/** Each alone, and then those together that the server picks when it has them all: some help only as a pair. */
async function tryEach(bench: Bench, proposals: Proposal[], { progress }: Context): Promise<Omit<Trial, 'verdict'>[]> {
  const trials: Omit<Trial, 'verdict'>[] = [];
  for (const [at, proposal] of proposals.entries()) {
    progress(`Trying ${describeIndex(proposal)}, ${at + 1} of ${proposals.length}…`);
    trials.push(await bench.try([proposal]));
  }
  const accepted = trials.flatMap(({ after, indexes }) => (after ? indexes : []));
  if (accepted.length < 2) return trials;
  progress('Trying them together…');
  const all = await bench.try(accepted);
  const picked = accepted.filter((index) => usesIndex(all.after?.plan, index));
  if (picked.length < 2) return trials;
  return [...trials, picked.length === accepted.length ? all : await bench.try(picked)];
}

/** The real tables are only read. */
export async function tryProposals(
  app: App,
  request: TrialRequest,
  mayWrite: boolean,
  context: Context,
): Promise<Trials> {
  const { connectionId, database, sampleRows } = request;
  const { signal, progress } = context;
  const link = await app.connections.link(connectionId);
  return withUserSession(link, database, signal, async (source) => {
    const { sqlMode } = source;
    const bound = bindParameters(soleStatement(request.sql, source), request.parameters, source.mode);
    const { usage, portable } = await readUsage(link, { database, sql: bound, sqlMode }, signal);
    const proposals = proposeIndexes(usage);
    assertTriable(usage, proposals, mayWrite);
    progress('Finding a scratch server…');
    const server = await chooseScratchServer(app, {
      connectionId: request.scratchConnectionId,
      target: { connectionId, database },
      signal,
    });
    await confirmRowsLeaving(app.platform, {
      from: link,
      to: server.link,
      database,
      tables: usage.tables.map(({ name }) => name),
      rows: `About ${formatCount(sampleRows)} rows of each, and the rows that they join,`,
    });
    const settings = await settingsOf(source, !server.weaker);
    return withScratchDatabase(app, { server, signal }, async ({ session }) => {
      await buildInScratch(session, schemaOfCopy(usage), () => false);
      await session.tryEach([COPYING_MODE, ...settings]);
      await source.run('START TRANSACTION READ ONLY');
      const sample = await new Sampler(usage, { from: source, to: session }, sampleRows).fill(progress);
      await source.close();
      await analyse(
        session,
        usage.tables.map(({ name }) => name),
      );

      progress('Measuring the statement as it is…');
      const bench = new Bench(session, { sql: portable, sqlMode: sqlModeOn(server, sqlMode), mayWrite }, signal);
      const before = await bench.measure();
      const tried = judgeTrials(before, await tryEach(bench, proposals, context));
      const notes = server.weaker ? [server.weaker] : [];
      if (before.rows === 0 && !before.stopped && sample.some(({ whole }) => !whole))
        notes.push(
          'The statement finds no row in the sample. If it finds some in the real tables, try a larger sample.',
        );
      return { server: server.name, sample, before, tried, notes };
    });
  });
}
