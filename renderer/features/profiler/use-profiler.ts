import { invalidate, type Task, useRoute, useTask } from '@renderer/host';
import { useScratchServer } from '@renderer/panels/changes';
import { askParameters } from '@renderer/panels/sql-editor';
import { type Tab, useTabState } from '@renderer/workspace/tabs';
import { AppError } from '@shared/base/error';
import { listRuns, type ProfiledStatement, profileStatement, tryIndexes } from '@shared/contract/profiler';
import type { ProfileRun } from '@shared/profiler/model';
import { type Parameter, parameterNames } from '@shared/sql/parameters';
import { DEFAULT_SQL_MODE } from '@shared/sql/quote';
import { useRef, useState } from 'react';
import { z } from 'zod';

export interface Profiler {
  runs: ProfileRun[];
  listError: unknown;
  shown?: ProfileRun;
  /** The run that `shown` is compared with. */
  baseline?: ProfileRun;
  show(id: string): void;
  compareWith(id: string | null): void;
  measuring: Omit<Task<never, ProfileRun, never>, 'run'>;
  trying: Omit<Task<never, ProfileRun, string>, 'run'> & { runId?: string };
  busy: boolean;
  profile(sql: string): Promise<void>;
  measurePlan(run: ProfileRun): Promise<void>;
  tryIndexes(run: ProfileRun, sampleRows: number): Promise<void>;
  cancel(): void;
}

const RunId = z.string().nullable();

export function useProfiler(tab: Tab): Profiler {
  const list = useRoute(listRuns, {});
  const [shownId, setShownId] = useTabState(tab, 'shown', RunId, null);
  const [baselineId, compareWith] = useTabState(tab, 'baseline', RunId, null);
  const [triedId, setTriedId] = useState<string>();
  const [scratchConnectionId] = useScratchServer();
  const measuring = useTask(profileStatement);
  const trying = useTask(tryIndexes);
  // Values may be secrets, so they last only as long as the tab is open.
  const statements = useRef(new Map<string, ProfiledStatement>());
  const lastParameters = useRef<Parameter[]>([]);
  const runs = list.data ?? [];
  const shown = runs.find(({ id }) => id === shownId);

  async function withValues(statement: Omit<ProfiledStatement, 'parameters'>): Promise<ProfiledStatement | undefined> {
    const names = parameterNames(statement.sql, DEFAULT_SQL_MODE);
    const parameters = names.length === 0 ? [] : await askParameters(names, statement.sql, lastParameters.current);
    if (parameters?.length) lastParameters.current = parameters;
    return parameters && { ...statement, parameters };
  }

  async function statementOf({
    id,
    masked,
    connectionId,
    database,
    sql,
  }: ProfileRun): Promise<ProfiledStatement | undefined> {
    const known = statements.current.get(id);
    if (known || !masked) return known ?? withValues({ connectionId, database, sql });
    throw new AppError('masked-run', 'This run was kept without its values, because they may be secrets.', {
      hint: 'Profile the statement again.',
    });
  }

  async function measure(statement: ProfiledStatement | undefined, measurePlan: boolean): Promise<void> {
    if (!statement) return;
    const outcome = await measuring.run({ ...statement, measurePlan });
    if (!outcome.ok) return;
    statements.current.set(outcome.value.id, statement);
    await invalidate(listRuns);
    setShownId(outcome.value.id);
  }

  return {
    runs,
    listError: list.error,
    shown,
    baseline: runs.find((run) => run.id === baselineId && run !== shown),
    show(id) {
      if (!measuring.running) measuring.reset();
      setShownId(id);
    },
    compareWith,
    measuring,
    trying: { ...trying, runId: triedId },
    busy: measuring.running || trying.running,
    async profile(sql) {
      const { connectionId, database } = tab;
      if (!connectionId) throw new AppError('no-connection', 'Choose a connection first.');
      await measure(await withValues({ connectionId, database, sql }), false);
    },
    measurePlan: async (run) => measure(await statementOf(run), true),
    async tryIndexes(run, sampleRows) {
      const statement = await statementOf(run);
      if (!statement || !run.database) return;
      setTriedId(run.id);
      await trying.run({ ...statement, database: run.database, runId: run.id, sampleRows, scratchConnectionId });
      await invalidate(listRuns);
    },
    cancel() {
      measuring.cancel();
      trying.cancel();
    },
  };
}
