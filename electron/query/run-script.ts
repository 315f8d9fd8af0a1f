import { homedir } from 'node:os';
import { dirname } from 'node:path';
import { cancelledError, type ErrorInfo, isCancelled, toErrorInfo } from '@shared/base/error';
import type { RunEvent, RunRequest } from '@shared/contract/query';
import { bindParameters } from '@shared/sql/parameters';
import type { SqlMode } from '@shared/sql/quote';
import { type Statement, StatementSplitter } from '@shared/sql/splitter';
import { isPlainRead, leadingWord } from '@shared/sql/statement-facts';
import type { Platform } from '../core/platform';
import { ScriptReview } from './consent';
import { infileFor } from './local-infile';
import { endsScript, failureOf, readWarnings } from './outcomes';
import { ResultFeed } from './result-feed';
import { RunEvents } from './run-events';
import type { Activity, TabSession } from './tab-session';

const NO_OUTCOME = { affectedRows: 0, insertId: '0', info: '' };
const SCHEMA_WORDS = new Set(['CREATE', 'ALTER', 'DROP', 'RENAME']);

export interface RunSummary {
  /** What was attempted, each with the mode in which it was read. */
  statements: { sql: string; mode: SqlMode }[];
  failed: boolean;
  cancelled: boolean;
  /** The user did not agree to it, so none of it ran. */
  declined: boolean;
  stoppedEarly: boolean;
  changedSchema: boolean;
}

interface RunListeners {
  send(events: RunEvent[]): void;
  /** The last statement's rows are waiting for the user, and the run has nothing else left to do. */
  onHold(summary: RunSummary): void;
}

/** Runs a script on a tab's session. A failure is reported as an event, beside the statement that caused it. */
export async function runStatements(
  tab: TabSession,
  platform: Platform,
  request: RunRequest,
  activity: Activity,
  { send, onHold }: RunListeners,
): Promise<RunSummary> {
  const { session } = tab;
  const events = new RunEvents(send);
  const { parameters } = request;
  const review = new ScriptReview({ link: tab.link, session, platform, parameters, signal: activity.signal });
  const used = { rows: 0, bytes: 0 };
  const summary: RunSummary = {
    statements: [],
    failed: false,
    cancelled: false,
    declined: false,
    stoppedEarly: false,
    changedSchema: false,
  };
  const splitter = new StatementSplitter(session.mode, request.delimiter);
  splitter.push(request.script);
  splitter.end();

  // A statement with rows cannot change the mode, so it is safe to look past it.
  let following: Statement | undefined;
  const peek = (): Statement | undefined => {
    splitter.mode = session.mode;
    following ??= splitter.next();
    return following;
  };

  const runOne = async (statement: Statement): Promise<ErrorInfo | undefined> => {
    const text = statement.sql;
    let feed: ResultFeed | undefined;
    try {
      const sql = parameters.length > 0 ? bindParameters(text, parameters, session.mode) : text;
      review.assertCovers(statement);
      const verb = leadingWord(sql, session);
      summary.changedSchema ||= SCHEMA_WORDS.has(verb);
      // Ending a transaction by COMMIT leaves every row as the tab saw it.
      if (verb !== 'COMMIT' && !isPlainRead(sql, session)) tab.noteChange();
      const mayHold = (): boolean => tab.canHold && !peek();
      const current = new ResultFeed({
        session,
        sql,
        events,
        activity,
        rows: request.rows,
        tab,
        mayHold,
        onHold: () => onHold(summary),
        used,
      });
      feed = current;
      const { warningCount, ...outcome } = await session.stream(sql, {
        onColumns: (columns) => current.onColumns(columns),
        onRow: (buffer, start) => current.onRow(buffer, start),
        onResult: () => current.onResult(),
        infile: infileFor(sql, session, request.path ? dirname(request.path) : homedir()),
        signal: AbortSignal.any([activity.signal, feed.unwanted.signal]),
      });
      const { ms } = feed;
      feed.close();
      events.add({ kind: 'done', ms, ...outcome, warnings: warningCount > 0 ? await readWarnings(session) : [] });
      return undefined;
    } catch (thrown) {
      feed?.close();
      const error = feed?.wasLetGo && isCancelled(thrown) ? undefined : failureOf(thrown, text, session);
      events.add({ kind: 'done', ms: feed?.ms ?? 0, ...NO_OUTCOME, warnings: [], error });
      return error;
    }
  };

  try {
    await review.addScript(request.script, request.delimiter);
    if (!(await review.ask())) {
      if (review.first) events.add({ kind: 'statement', start: review.first.start, end: review.first.end });
      events.add({ kind: 'done', ms: 0, ...NO_OUTCOME, warnings: [], error: toErrorInfo(cancelledError()) });
      return { ...summary, declined: true, stoppedEarly: true };
    }
    for (let statement = peek(); statement; statement = peek()) {
      if (activity.signal.aborted) return { ...summary, cancelled: true, stoppedEarly: true };
      following = undefined;
      summary.statements.push({ sql: statement.sql, mode: session.mode });
      events.add({ kind: 'statement', start: statement.start, end: statement.end, vertical: statement.vertical });
      const error = await runOne(statement);
      summary.cancelled = error !== undefined && (error.code === 'cancelled' || activity.signal.aborted);
      summary.failed ||= error !== undefined && !summary.cancelled;
      if (error && (!request.continueOnError || endsScript(error)))
        return { ...summary, stoppedEarly: peek() !== undefined };
    }
    return summary;
  } finally {
    events.flush();
  }
}
