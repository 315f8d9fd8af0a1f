import { homedir } from 'node:os';
import { dirname } from 'node:path';
import { type ErrorInfo, isCancelled } from '@shared/base/error';
import type { RunEvent, RunRequest } from '@shared/contract/query';
import { bindParameters } from '@shared/sql/parameters';
import type { SqlMode } from '@shared/sql/quote';
import { type Statement, StatementSplitter } from '@shared/sql/splitter';
import { leadingWord } from '@shared/sql/statement-facts';
import type { Platform } from '../core/platform';
import { Consent } from './consent';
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
  const consent = new Consent(tab.link, platform);
  const used = { rows: 0, bytes: 0 };
  const summary: RunSummary = { statements: [], failed: false, stoppedEarly: false, changedSchema: false };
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

  const runOne = async (text: string): Promise<ErrorInfo | undefined> => {
    let feed: ResultFeed | undefined;
    try {
      const sql = request.parameters.length > 0 ? bindParameters(text, request.parameters, session.mode) : text;
      await consent.require(sql, session);
      const verb = leadingWord(sql, session);
      summary.changedSchema ||= SCHEMA_WORDS.has(verb);
      tab.hasOwnSettings ||= verb === 'SET';
      const mayHold = (): boolean => tab.canHold && !peek();
      const current = new ResultFeed({
        session,
        sql,
        events,
        activity,
        rows: request.rows,
        sessionBound: tab.hasOwnSettings || session.inTransaction,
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
    for (let statement = peek(); statement; statement = peek()) {
      if (activity.signal.aborted) return { ...summary, stoppedEarly: true };
      following = undefined;
      summary.statements.push({ sql: statement.sql, mode: session.mode });
      events.add({ kind: 'statement', start: statement.start, end: statement.end });
      const error = await runOne(statement.sql);
      summary.failed ||= error !== undefined;
      if (error && (!request.continueOnError || endsScript(error)))
        return { ...summary, stoppedEarly: peek() !== undefined };
    }
    return summary;
  } finally {
    events.flush();
  }
}
