import { Badge, NativeSelect, NumberInput, Text, TextInput } from '@mantine/core';
import { type Task, useTask } from '@renderer/host';
import { EmptyState, Split } from '@renderer/ui/layout';
import { type Tab, useTabState } from '@renderer/workspace/tabs';
import type { DatabaseRef } from '@shared/contract/catalog';
import { lintMigrations } from '@shared/contract/project-lint';
import type { RunProgress } from '@shared/contract/projects';
import { lintSummary } from '@shared/projects/lint/formats';
import { doesHarm, LINT_RULES, type LintReport, type LintScope } from '@shared/projects/lint/model';
import { IconCircleCheck, IconShieldSearch } from '@tabler/icons-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { z } from 'zod';
import { ChoiceList } from './choice-list';
import { LintFindingDetails } from './lint-finding';
import { fileName } from './project-context';
import classes from './projects.module.css';
import { Remarks } from './remarks';
import { ScratchView } from './scratch-view';

const LintChoice = z.object({
  files: z.enum(['pending', 'latest', 'since']),
  latest: z.number().int().min(1),
  since: z.string(),
});
type LintChoice = z.infer<typeof LintChoice>;
const FIRST_CHOICE: LintChoice = { files: 'pending', latest: 1, since: 'main' };

function scopeOf({ files, latest, since }: LintChoice): LintScope {
  return files === 'latest' ? { latest } : files === 'since' ? { since: since.trim() || 'HEAD' } : {};
}

interface Lint {
  task: Omit<Task<never, LintReport, RunProgress>, 'run'>;
  hasDatabase: boolean;
  choice: LintChoice;
  onChoice(choice: LintChoice): void;
}
type LintViewProps = Lint & { onStart(): void };

/** Held by the tab, so that a result outlasts a look at the timeline. */
export function useLint(
  tab: Tab,
  input: { dir: string; target?: DatabaseRef; scratchConnectionId?: string },
): Lint & { start(set: string): void } {
  const task = useTask(lintMigrations);
  const [choice, onChoice] = useTabState(tab, 'lint', LintChoice, FIRST_CHOICE);
  const start = (set: string): void =>
    void task.run({ ...input, scope: { ...scopeOf(choice), set: set || undefined } });
  return { task, choice, onChoice, start, hasDatabase: input.target !== undefined };
}

function FileChoice({ task, hasDatabase, choice, onChoice, onStart }: LintViewProps): ReactNode {
  const disabled = task.running;
  const onKeyDown = ({ key }: KeyboardEvent): void => (key === 'Enter' ? onStart() : undefined);
  return (
    <>
      <NativeSelect
        aria-label="Files to lint"
        disabled={disabled}
        data={[
          { value: 'pending', label: hasDatabase ? 'Pending files' : 'Every file' },
          { value: 'latest', label: 'The newest' },
          { value: 'since', label: 'New since Git ref' },
        ]}
        value={choice.files}
        onChange={({ target }) => onChoice({ ...choice, files: LintChoice.shape.files.parse(target.value) })}
      />
      {choice.files === 'latest' && (
        <NumberInput
          aria-label="How many files"
          w={70}
          min={1}
          allowDecimal={false}
          allowNegative={false}
          disabled={disabled}
          defaultValue={choice.latest}
          onChange={(value) => onChoice({ ...choice, latest: Math.min(Number(value) || 1, 100_000) })}
          onKeyDown={onKeyDown}
        />
      )}
      {choice.files === 'since' && (
        <TextInput
          aria-label="Git ref"
          placeholder="HEAD"
          w={140}
          disabled={disabled}
          value={choice.since}
          onChange={({ target }) => onChoice({ ...choice, since: target.value })}
          onKeyDown={onKeyDown}
        />
      )}
    </>
  );
}

export function LintView(props: LintViewProps): ReactNode {
  const { task, onStart } = props;
  const { result } = task;
  const [selected, select] = useState('');
  const findings = result?.findings ?? [];
  const at = findings[Number.parseInt(selected, 10)] ? Number(selected) : Math.max(0, findings.findIndex(doesHarm));
  const current = findings[at];
  const choices = findings.map(({ rule, level, file, line, accepted }, index) => ({
    key: String(index),
    title: LINT_RULES[rule].title,
    detail: `${fileName(file)}, line ${line}`,
    end: (
      <Badge flex="none" color={accepted ? 'gray' : level === 'error' ? 'red' : 'yellow'}>
        {accepted ? 'Accepted' : level === 'error' ? 'Error' : 'Warning'}
      </Badge>
    ),
  }));
  const summary = result && current && <Text c="dimmed">{lintSummary(result)}</Text>;
  return (
    <ScratchView
      task={task}
      startLabel={result ? 'Lint again' : 'Lint migrations'}
      onStart={onStart}
      options={<FileChoice {...props} />}
      end={summary}
    >
      <div className={classes.notices}>
        <Remarks quiet lines={result?.notes ?? []} />
      </div>
      {!result && (
        <EmptyState icon={IconShieldSearch} title="Can the new migrations do harm?">
          Lint runs them on a scratch server, and names each line that loses data, blocks writes or breaks running code.
          A chosen database adds its sizes and rows, and is not changed.
        </EmptyState>
      )}
      {result && !current && (
        <EmptyState icon={IconCircleCheck} title={lintSummary(result)}>
          {result.server ? `The files ran on ${result.server}.` : 'Choose other files to lint in the list above.'}
        </EmptyState>
      )}
      {current && (
        <Split
          name="projectLint"
          firstSize={430}
          first={<ChoiceList label="Findings" choices={choices} selected={String(at)} onSelect={select} />}
          second={<LintFindingDetails finding={current} />}
        />
      )}
    </ScratchView>
  );
}
