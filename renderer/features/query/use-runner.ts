import { call, type Task, useTask } from '@renderer/host';
import { askParameters, type EditorHandle, type Passage } from '@renderer/panels/sql-editor';
import { confirm } from '@renderer/ui/dialogs';
import { readSetting } from '@renderer/workspace/settings';
import { AppError, toErrorInfo } from '@shared/base/error';
import { abandonSession, cancelRun, explainStatement, fetchMore, runScript } from '@shared/contract/query';
import { errorSpan } from '@shared/sql/error-position';
import type { PlanStep } from '@shared/sql/explain/plan';
import { type Parameter, parameterNames } from '@shared/sql/parameters';
import { DEFAULT_SQL_MODE, type SqlMode } from '@shared/sql/quote';
import { splitStatements } from '@shared/sql/splitter';
import { type RefObject, startTransition, useReducer, useRef, useState } from 'react';
import { type ResultSet, Run } from './run';
import type { TabSession } from './use-session';

/** A result by its place in the run, or one of the other two panes. */
export type Pane = number | 'messages' | 'plan';

export interface Runner {
  run: Run | undefined;
  plan: Omit<Task<never, { plan: PlanStep; text: string }, never>, 'run'>;
  busy: boolean;
  /** A cancel was asked for, and the statement has not ended yet. */
  cancelling: boolean;
  pane: Pane;
  showPane(pane: Pane): void;
  runCurrent(): Promise<void>;
  runAll(): Promise<void>;
  runPassage(passage: Passage): Promise<void>;
  /** Runs a result's statement afresh, reading up to `rows`. */
  repeat(result: ResultSet, rows?: number): Promise<void>;
  fetch(result: ResultSet, rows: number): Promise<void>;
  explain(analyse: boolean): Promise<void>;
  cancel(): Promise<void>;
  /** Stops waiting for a server that does not answer. */
  abandon(): Promise<void>;
}

const MAX_MARKED = 100;
const ABANDONED = {
  code: 'abandoned',
  message: "This tab's connection was dropped before the server answered.",
  hint: 'The statement may still be running. If it changes data, check whether it took effect before you repeat it.',
};

/** Marks only text that is still what was run. */
function markFailures(editor: EditorHandle, run: Run, mode: SqlMode): void {
  const text = editor.text();
  const problems = run.failures.slice(0, MAX_MARKED).flatMap(({ passage, outcome }) => {
    const { message = '', code } = outcome?.error ?? {};
    if (code === 'cancelled' || !text.startsWith(passage.text, passage.start)) return [];
    const { start, end } = errorSpan(passage.text, message, mode);
    return [{ start: passage.start + start, end: passage.start + end, message }];
  });
  editor.mark(problems);
}

export function useRunner(
  session: TabSession,
  editor: RefObject<EditorHandle | undefined>,
  options: { continueOnError: boolean; path?: string },
): Runner {
  const [run, setRun] = useState<Run>();
  const [pane, showPane] = useState<Pane>('messages');
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const plan = useTask(explainStatement);
  const newest = useRef<Run>(undefined);
  const stop = useRef<AbortController>(undefined);
  const [cancelled, setCancelled] = useState(false);
  const busy = Boolean(run?.busy) || plan.running;
  if (cancelled && !busy) setCancelled(false);
  // Values may be secrets, so they are not stored with the tab.
  const lastParameters = useRef<Parameter[]>([]);
  const mode = session.state?.mode ?? DEFAULT_SQL_MODE;

  async function parametersFor(sql: string): Promise<Parameter[] | undefined> {
    editor.current?.closeSuggestions();
    const names = parameterNames(sql, mode);
    if (names.length === 0) return [];
    const given = await askParameters(names, sql, lastParameters.current);
    if (given)
      lastParameters.current = [...given, ...lastParameters.current.filter(({ name }) => !names.includes(name))];
    return given;
  }

  async function start(passage: Passage, parameters: Parameter[] | undefined, rows?: number): Promise<void> {
    if (!parameters || newest.current?.busy) return;
    const request = {
      target: session.target(),
      script: passage.text,
      delimiter: passage.delimiter,
      parameters,
      rows: rows ?? readSetting('queryRows'),
      ...options,
    };
    const started = new Run(request.target.connectionId, passage, parameters);
    newest.current = started;
    stop.current = new AbortController();
    setRun(started);
    showPane(0);
    editor.current?.mark([]);
    try {
      const { state, stoppedEarly, declined } = await call(runScript, request, {
        signal: stop.current.signal,
        onProgress(events) {
          if (started.finished) return;
          const wasHeld = started.results.at(-1)?.heldMs !== undefined;
          for (const event of events) started.apply(event);
          // A held result keeps the call open, but the script may have begun a transaction by now.
          if (!wasHeld && events.at(-1)?.kind === 'waiting') void session.update();
          // Later rows arrive while the user scrolls, so drawing them gives way to that.
          if (wasHeld) startTransition(redraw);
          else redraw();
        },
      });
      if (started.finished) return;
      Object.assign(started, { stoppedEarly, declined });
      started.finish();
      await session.update(state);
    } catch (error) {
      if (started.finished) return;
      started.finish(toErrorInfo(error));
      await session.update();
    }
    if (newest.current !== started) return;
    if (started.error || started.failures.length > 0) showPane('messages');
    if (editor.current) markFailures(editor.current, started, mode);
    redraw();
  }

  function current(): Passage {
    const passage = editor.current?.current();
    if (passage) return passage;
    throw new AppError('no-statement', 'There is no statement at the cursor.', {
      hint: 'Move into one, or select the text to run.',
    });
  }

  async function explain(analyse: boolean): Promise<void> {
    const [statement, second] = splitStatements(current().text, mode);
    if (!statement || second)
      throw new AppError('no-statement', 'A plan is for one statement.', { hint: 'Select just one.' });
    const { sql } = statement;
    const parameters = await parametersFor(sql);
    const message =
      'To measure the plan, the server executes the statement. It takes its full time, and any change that it makes is real.';
    if (
      !parameters ||
      (analyse &&
        !(await confirm({
          title: 'Execute and measure?',
          message,
          detail: sql,
          confirmLabel: 'Execute',
          cautious: true,
        })))
    )
      return;
    showPane('plan');
    await plan.run({ target: session.target(), sql, parameters, analyse });
    await session.update();
  }

  const runPassage = async (passage: Passage): Promise<void> => start(passage, await parametersFor(passage.text));
  return {
    run,
    plan,
    pane,
    showPane,
    explain,
    busy,
    cancelling: cancelled && busy,
    runPassage,
    runCurrent: async () => runPassage(current()),
    runAll: () => runPassage({ text: editor.current?.text() ?? '', start: 0, delimiter: ';' }),
    repeat: ({ statement: { passage, vertical } }, rows) =>
      start(vertical ? { ...passage, text: `${passage.text}\\G` } : passage, run?.parameters, rows),
    async fetch(result, rows) {
      if (result.status !== 'waiting') return;
      result.status = 'reading';
      startTransition(redraw);
      await call(fetchMore, { sessionId: session.target().sessionId, rows });
    },
    async cancel() {
      setCancelled(true);
      // These also stop a run that is still waiting for its connection.
      stop.current?.abort();
      if (plan.running) plan.cancel();
      await call(cancelRun, { sessionId: session.target().sessionId });
    },
    async abandon() {
      if (run && !run.finished) run.finish(ABANDONED);
      plan.reset();
      showPane('messages');
      redraw();
      await call(abandonSession, { sessionId: session.target().sessionId });
      await session.update();
    },
  };
}
