import { Alert, Badge, Text } from '@mantine/core';
import type { Task } from '@renderer/host';
import { CodeView, SideBySide } from '@renderer/ui/code';
import { EmptyState, Split } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import type { HistoryCheck, RunProgress } from '@shared/contract/projects';
import type { HistoryFinding } from '@shared/projects/model';
import { FINDING_TITLES } from '@shared/projects/wording';
import { IconChecklist, IconCircleCheck } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { ChoiceList } from './choice-list';
import classes from './projects.module.css';
import { Remarks } from './remarks';
import { ScratchView } from './scratch-view';

function Finding({ finding: { message, statement, mismatches } }: { finding: HistoryFinding }): ReactNode {
  const side = (name: 'expected' | 'actual'): string | undefined =>
    mismatches.flatMap((mismatch) => mismatch[name] ?? []).join(';\n\n') || undefined;
  return (
    <>
      <div className={classes.notices}>
        <Remarks lines={[message]} />
      </div>
      {statement && <CodeView fill wrap code={statement} label="The statement that failed" />}
      {mismatches.length > 0 && (
        <SideBySide
          before={side('expected')}
          after={side('actual')}
          beforeLabel="Before its up"
          afterLabel="After its down"
        />
      )}
    </>
  );
}

export function CheckView({
  task,
  onStart,
}: {
  task: Omit<Task<never, HistoryCheck, RunProgress>, 'run'>;
  onStart(): void;
}): ReactNode {
  const { result } = task;
  const [selected, select] = useState('');
  const findings = result?.findings ?? [];
  const current = findings.find(({ id }) => id === selected) ?? findings[0];
  const choices = findings.map(({ id, name, kind, message }) => ({
    key: id,
    title: name,
    detail: message,
    end: (
      <Badge flex="none" color={kind === 'not-checked' ? 'gray' : kind === 'not-undone' ? 'yellow' : 'red'}>
        {FINDING_TITLES[kind]}
      </Badge>
    ),
  }));
  const count = result && current && (
    <Text c="dimmed">
      {result.files - findings.length} of {countOf(result.files, 'migration')} are sound
    </Text>
  );
  return (
    <ScratchView task={task} startLabel={result ? 'Check again' : 'Check history'} onStart={onStart} end={count}>
      {result?.caveat && (
        <Alert role="status" color="yellow" m="sm" flex="none">
          {result.caveat}
        </Alert>
      )}
      {!result && (
        <EmptyState icon={IconChecklist} title="Does the history work from nothing?">
          Check history runs every migration up and then down again, and names each file that fails or whose down does
          not undo its up. Your databases are not touched.
        </EmptyState>
      )}
      {result && !current && (
        <EmptyState icon={IconCircleCheck} title="The history is sound">
          {countOf(result.files, 'migration')} went up from nothing, and each down undid its up.
        </EmptyState>
      )}
      {current && (
        <Split
          name="projectCheck"
          firstSize={430}
          first={<ChoiceList label="Findings" choices={choices} selected={current.id} onSelect={select} />}
          second={<Finding finding={current} />}
        />
      )}
    </ScratchView>
  );
}
