import { Button, NativeSelect, Tabs, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { PlanView } from '@renderer/panels/plan';
import { confirm } from '@renderer/ui/dialogs';
import { EmptyState, Split } from '@renderer/ui/layout';
import type { ProfileRun } from '@shared/profiler/model';
import { type ReactNode, useState } from 'react';
import { Comparison } from './comparison';
import { Figures, Stages } from './figures';
import { IndexesPane } from './indexes-pane';
import { labelOf, timeOf } from './labels';
import classes from './profiler.module.css';
import { askToName } from './run-list';
import type { Profiler } from './use-profiler';

interface Props {
  run: ProfileRun;
  profiler: Profiler;
}

function TimeAndPlan({ run, profiler }: Props): ReactNode {
  async function measurePlan(): Promise<void> {
    const message = `The server executes the statement twice on ${run.connection}: once for a new run, and once to measure each step of its plan.`;
    if (await confirm({ title: 'Execute and measure?', message, confirmLabel: 'Execute' }))
      await profiler.measurePlan(run);
  }
  const plan = run.plan ? (
    <PlanView
      plan={run.plan}
      text={run.planText || 'The text of this plan was not kept, because its values may be secrets.'}
      onMeasure={run.wrote || profiler.busy ? undefined : () => attempt(measurePlan)}
    />
  ) : (
    <EmptyState title="The server gave no plan" />
  );
  return (
    <>
      <Figures run={run} />
      <Split name="profiler-plan" firstSize={300} first={<Stages run={run} />} second={plan} />
    </>
  );
}

function ComparePane({ run, profiler: { runs, baseline, compareWith } }: Props): ReactNode {
  const others = runs.filter(({ id }) => id !== run.id);
  const earlier = others.filter(({ at }) => at < run.at);
  const other = baseline ?? earlier.find(({ sql }) => sql === run.sql) ?? earlier[0] ?? others.at(-1);
  if (!other)
    return (
      <EmptyState title="There is only this run">Change the statement or the table, and profile it again.</EmptyState>
    );
  return (
    <div className={classes.page}>
      <NativeSelect
        label="Compare with"
        maw={560}
        data={others.map((each) => ({
          value: each.id,
          label: `${timeOf(each)} · ${each.connection} · ${labelOf(each)}`,
        }))}
        value={other.id}
        onChange={({ target }) => compareWith(target.value)}
      />
      <Comparison
        before={{ ...other, title: other.name ?? `Run of ${timeOf(other)}` }}
        after={{ ...run, title: run.name ?? 'This run' }}
      />
    </div>
  );
}

export function RunView(props: Props): ReactNode {
  const { run } = props;
  const [pane, setPane] = useState<string | null>('time');
  return (
    <Tabs className={classes.column} value={pane} onChange={setPane} keepMounted={false}>
      <div className={classes.head}>
        <Tabs.List aria-label="Views of the run">
          <Tabs.Tab value="time">Time and plan</Tabs.Tab>
          <Tabs.Tab value="indexes">Indexes ({run.proposals.length})</Tabs.Tab>
          <Tabs.Tab value="compare">Compare</Tabs.Tab>
        </Tabs.List>
        <Text size="xs" c="dimmed" truncate flex={1} ta="right">
          {[run.connection, run.database].filter(Boolean).join(' / ')} · {timeOf(run)} · {labelOf(run)}
        </Text>
        <Button variant="default" size="compact-sm" flex="none" onClick={() => attempt(() => askToName(run))}>
          {run.name ? 'Rename…' : 'Keep…'}
        </Button>
      </div>
      <Tabs.Panel value="time" className={classes.column}>
        <TimeAndPlan {...props} />
      </Tabs.Panel>
      <Tabs.Panel value="indexes" className={classes.column}>
        <IndexesPane key={run.id} {...props} />
      </Tabs.Panel>
      <Tabs.Panel value="compare" className={classes.column}>
        <ComparePane {...props} />
      </Tabs.Panel>
    </Tabs>
  );
}
