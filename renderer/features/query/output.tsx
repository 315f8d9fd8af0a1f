import { Badge, Tabs } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import type { StagedEdits } from '@renderer/panels/grid';
import { PlanView } from '@renderer/panels/plan';
import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { keyed, useKeyLabel, useTabCommands } from '@renderer/workspace/commands';
import type { Tab } from '@renderer/workspace/tabs';
import { type Arrangement, AS_RECEIVED } from '@shared/rows/arrange';
import { IconTable } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { Messages } from './messages';
import classes from './query.module.css';
import { ResultView } from './result-view';
import type { Pane, Runner } from './use-runner';

/** Later results are counted in the messages. */
const MOST_RESULT_TABS = 100;

interface OutputProps {
  tab: Tab;
  runner: Runner;
  staged: StagedEdits;
  onReveal(offset: number): void;
}

function PlanPane({ runner }: Pick<OutputProps, 'runner'>): ReactNode {
  const { running, error, result } = runner.plan;
  if (running) return <Loading label="Asking for the plan…" />;
  if (result) return <PlanView {...result} onMeasure={() => attempt(() => runner.explain(true))} />;
  return error ? <ErrorAlert m="xs" error={error} /> : <EmptyState title="Cancelled" />;
}

/** The lower half of a query tab: its results, messages and plan. */
export function Output({ tab, runner, staged, onReveal }: OutputProps): ReactNode {
  const { run, plan, showPane } = runner;
  const keyLabel = useKeyLabel();
  // By statement and columns, so that an order outlasts a save and a look at another result.
  const [arrangements, setArrangements] = useState<ReadonlyMap<string, Arrangement>>(new Map());
  const results = run?.results.slice(0, MOST_RESULT_TABS) ?? [];
  const hasPlan = plan.running || plan.result || plan.error || plan.cancelled;
  const panes: Pane[] = [
    ...results.keys(),
    ...(run ? ['messages' as const] : []),
    ...(hasPlan ? ['plan' as const] : []),
  ];
  const pane = panes.includes(runner.pane) ? runner.pane : panes.at(run ? results.length : 0);
  const next = (): void => showPane(panes[(panes.indexOf(pane ?? 0) + 1) % panes.length] ?? 0);
  useTabCommands(tab, [
    {
      ...keyed('query.nextPane'),
      disabled: panes.length < 2,
      run: next,
    },
  ]);

  if (pane === undefined) {
    return (
      <EmptyState icon={IconTable} title="Results appear here">
        {keyLabel(keyed('editor.run')) ?? 'Run'} runs the highlighted statement or the selection, and{' '}
        {keyLabel(keyed('editor.runAll')) ?? 'the button beside it'} the whole script.
      </EmptyState>
    );
  }
  const result = typeof pane === 'number' ? results[pane] : undefined;
  const shape = JSON.stringify([result?.sql, result?.columns.map(({ name, kind }) => [name, kind])]);
  const errors = run?.failures.filter(({ outcome }) => outcome?.error?.code !== 'cancelled').length ?? 0;
  const warnings = run?.log.reduce((total, { outcome }) => total + (outcome?.warnings.length ?? 0), 0) ?? 0;
  return (
    <Tabs
      className={classes.output}
      value={String(pane)}
      onChange={(value) => showPane(panes.find((each) => String(each) === value) ?? 0)}
    >
      <Tabs.List className={classes.paneTabs} aria-label="Output">
        {results.map(({ id }, index) => (
          <Tabs.Tab key={id} value={String(index)}>
            {results.length > 1 ? `Result ${index + 1}` : 'Result'}
          </Tabs.Tab>
        ))}
        {run && (
          <Tabs.Tab
            value="messages"
            rightSection={
              errors + warnings > 0 && (
                <Badge size="xs" color={errors > 0 ? 'red' : 'yellow'}>
                  {errors || warnings}
                </Badge>
              )
            }
          >
            Messages
          </Tabs.Tab>
        )}
        {hasPlan && <Tabs.Tab value="plan">Plan</Tabs.Tab>}
      </Tabs.List>
      <Tabs.Panel value={String(pane)} className={classes.pane}>
        {result &&
          (result.rows.length > 0 || result.status !== 'reading' ? (
            <ResultView
              key={result.id}
              {...{ tab, result, runner, staged }}
              arrangement={arrangements.get(shape) ?? AS_RECEIVED}
              onArrange={(next) => setArrangements(new Map(arrangements).set(shape, next))}
            />
          ) : (
            <Loading label="Running…" />
          ))}
        {pane === 'messages' && run && <Messages run={run} onReveal={onReveal} />}
        {pane === 'plan' && <PlanPane runner={runner} />}
      </Tabs.Panel>
    </Tabs>
  );
}
