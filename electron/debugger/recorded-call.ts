import { randomUUID } from 'node:crypto';
import { cancelledError, isCancelled, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { DebugRequest, DebugRun } from '@shared/contract/debugger';
import type { CallOutcome, RoutineResult } from '@shared/contract/routines';
import type { Legend, Trace } from '@shared/debugger/model';
import { deadlineSql, READ_TRACE, startSql, WARNINGS_MARK } from '@shared/debugger/probes';
import { Recording } from '@shared/debugger/recording';
import { type Scratch, sqlModeOn } from '../changes/scratch';
import { isRefusal } from '../connections/refusals';
import type { Session } from '../connections/session';
import { Collector, readOutputs, warningsOf } from '../routines/call';
import type { Preparation } from './prepare';

const INTERRUPTED = 1317;
/** The server's own deadline is for when the app has died, so it comes later than the app's. */
const GRACE_SECONDS = 1;
const REFUSED_IN_XA = 1399;
const NEEDS_COPY = {
  message: 'A statement that would have committed or ended the transaction on the real rows was refused.',
  hint: 'Debug it on a copy.',
};
/** MySQL says this of the probes when it reads a program. */
const ABOUT_PROBES = /Setting user variables within expressions/;

/** Takes out the lists of warnings that a probe sent before clearing them, and gives them as notes. */
function takeSentWarnings(results: RoutineResult[]): string[] {
  const notes: string[] = [];
  for (let at = results.length - 1; at > 0; at--) {
    if (results[at]?.columns[0]?.name !== WARNINGS_MARK) continue;
    const [list] = results.splice(--at, 2);
    notes.unshift(...(list?.rows ?? []).map(([level, , text]) => `${level}: ${text}`));
  }
  return notes;
}

function during(part: string): (error: Error) => never {
  return (error) => {
    throw Object.assign(error, { message: `${part}: ${error.message}` });
  };
}

/** One call in a scratch database that has been made ready for it. */
export class RecordedCall {
  readonly #session: Session;
  readonly #scratchName: string;
  readonly #sqlMode: string;
  readonly #request: DebugRequest;
  readonly #preparation: Preparation;
  readonly #signal: AbortSignal;
  readonly #stop: AbortSignal;
  /** Held here, since a combined signal does not keep its sources from the collector. */
  readonly #timeLimit: AbortSignal;
  readonly #collector = new Collector();
  readonly #outcome: CallOutcome = { results: this.#collector.results, outputs: [], notes: [], ms: 0 };
  #stopped: DebugRun['stopped'];

  constructor(
    { session, database, server }: Scratch,
    request: DebugRequest,
    preparation: Preparation,
    stop: AbortSignal,
  ) {
    this.#session = session;
    this.#scratchName = database;
    this.#sqlMode = sqlModeOn(server, preparation.sqlMode);
    this.#request = request;
    this.#preparation = preparation;
    this.#stop = stop;
    this.#timeLimit = AbortSignal.timeout(request.seconds * 1000);
    this.#signal = AbortSignal.any([stop, this.#timeLimit]);
  }

  async run(legend: Legend): Promise<DebugRun> {
    const [session, request, outcome] = [this.#session, this.#request, this.#outcome];
    const { before, after, notes } = this.#preparation;
    const sqlMode = this.#sqlMode;
    // Inside an XA transaction the server itself refuses COMMIT, and whatever would commit by the way.
    const xid = request.rows === 'real' ? `'${randomUUID()}'` : undefined;
    session.defer(`SET sql_mode = ${session.quote(sqlMode)}`, { sqlMode });
    // Otherwise MySQL allows no temporary table in it.
    if (xid) session.defer('SET xa_detach_on_prepare = OFF', { optional: true });
    await session.batch([startSql(0), deadlineSql(request.seconds + GRACE_SECONDS)]);
    if (xid) await session.run(`XA START ${xid}`);

    await this.#attempt(async () => {
      for (const sql of before) await new Collector().run(session, sql, this.#signal).catch(during('Before the call'));
    });
    await session.run(startSql(request.mostSteps));
    if (!outcome.error && !this.#stopped) await this.#attempt(() => this.#call());
    const trace = await this.#readTrace(legend);
    outcome.notes.unshift(...takeSentWarnings(outcome.results));
    if (xid && new Recording(trace).steps.some(({ caught }) => caught?.errno === REFUSED_IN_XA))
      outcome.notes.push(
        `A handler caught a refusal that a plain call would not meet. ${NEEDS_COPY.message} ${NEEDS_COPY.hint}`,
      );
    if (!xid && session.inTransaction) outcome.notes.push('It left a transaction open.');
    for (const sql of this.#stopped ? [] : after) {
      await this.#collector.run(session, sql, this.#signal).catch((error: unknown) => {
        outcome.notes.push(`After the call: ${toErrorInfo(error).message}`);
      });
    }
    // Should these be refused, the end of the session rolls back.
    await session.tryEach(xid ? [`XA END ${xid}`, `XA ROLLBACK ${xid}`] : ['ROLLBACK', 'UNLOCK TABLES']);

    const { dropped } = this.#collector;
    if (dropped > 0) outcome.notes.push(`${countOf(dropped, 'further result')} not shown.`);
    outcome.notes = [...outcome.notes.filter((note) => !ABOUT_PROBES.test(note)), ...notes].map((note) =>
      this.#withRealName(note),
    );
    return { trace, outcome, stopped: this.#stopped };
  }

  async #call(): Promise<void> {
    const [session, signal, outcome] = [this.#session, this.#signal, this.#outcome];
    const { before, call, after } = this.#preparation.call;
    const { kind } = this.#request;
    await session.batch(before);
    const started = performance.now();
    try {
      const [outputs, last] =
        kind === 'function'
          ? await readOutputs(session, call, signal)
          : [[], await this.#collector.run(session, call, signal)];
      // A killed SLEEP or GET_LOCK returns as if all were well.
      if (signal.aborted) throw cancelledError();
      outcome.outputs = outputs;
      outcome.notes.push(...(await warningsOf(session, last)));
      if (kind === 'trigger') outcome.notes.push(`${countOf(Number(last.affectedRows), 'row')} affected.`);
    } finally {
      outcome.ms = performance.now() - started;
    }
    for (const sql of after) outcome.outputs.push(...(await readOutputs(session, sql, signal))[0]);
  }

  /** A refusal or a stop is part of the outcome. */
  async #attempt(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      const info = toErrorInfo(error);
      const message = this.#withRealName(info.message);
      if (isCancelled(error) || info.errno === INTERRUPTED)
        this.#stopped = this.#stop.aborted ? 'by the user' : 'by the time limit';
      else if (!isRefusal(error)) throw error;
      else if (info.errno === REFUSED_IN_XA && this.#request.rows === 'real') {
        this.#outcome.error = { ...info, ...NEEDS_COPY };
      } else this.#outcome.error = { ...info, message };
    }
  }

  async #readTrace(legend: Legend): Promise<Trace> {
    const [[log, total, last] = []] = await this.#session.rows(READ_TRACE);
    return { ...legend, log: log ?? '', total: Number(total), lastPoint: Number(last) < 0 ? undefined : Number(last) };
  }

  #withRealName(text: string): string {
    return text.replaceAll(this.#scratchName, () => this.#request.database);
  }
}
