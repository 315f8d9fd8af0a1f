import { Badge, Button, Loader } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { openMakeMigrationDialog } from '@renderer/panels/changes';
import { EmptyState, Split } from '@renderer/ui/layout';
import { useTabState } from '@renderer/workspace/tabs';
import type { TimelineEntry } from '@shared/projects/model';
import {
  IconAlertTriangle,
  IconCircleCheckFilled,
  IconCircleDashed,
  IconHelpCircle,
  IconTimelineEvent,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { type Choice, ChoiceList } from './choice-list';
import { MigrationDetails } from './migration-details';
import type { ProjectContext } from './project-context';
import classes from './projects.module.css';
import type { Runner } from './use-run';

export const STATES = {
  applied: { label: 'Applied', colour: 'green', Icon: IconCircleCheckFilled },
  pending: { label: 'Pending', colour: 'indigo', Icon: IconCircleDashed },
  missing: { label: 'File missing', colour: 'red', Icon: IconHelpCircle },
  late: { label: 'Never ran', colour: 'yellow', Icon: IconAlertTriangle },
};

const SelectedId = z.string();

function choiceOf(entry: TimelineEntry, { project, target }: ProjectContext, runner: Runner): Choice {
  const { id, name, version, set, group, batch, time, problem } = entry;
  const finished = runner.finished.findLast((step) => step === `up ${id}` || step === `down ${id}`);
  const { label, colour, Icon } = STATES[finished ? (finished.startsWith('up') ? 'applied' : 'pending') : entry.state];
  const showGroup = group !== project.databases[0]?.group;
  const when = time && `${time.slice(0, 16)}${project.kind === 'ci4' || project.kind === 'sql' ? ' UTC' : ''}`;
  return {
    key: id,
    title: name,
    detail: [
      version,
      project.sets.length > 1 && set,
      showGroup && group && `group ${group}`,
      batch && `batch ${batch}`,
      when,
    ]
      .filter(Boolean)
      .join(' · '),
    start: (
      <span className={classes.mark}>
        {runner.running && runner.progress?.id === id ? (
          <Loader size={16} />
        ) : (
          <Icon size={18} color={`var(--mantine-color-${target ? colour : 'gray'}-text)`} />
        )}
      </span>
    ),
    end: (
      <>
        {problem && (
          <Badge color={problem.needsPhp ? 'yellow' : 'red'} flex="none">
            {problem.needsPhp ? 'Needs PHP' : entry.state === 'applied' ? 'Cannot undo' : 'Cannot run'}
          </Badge>
        )}
        {target && (
          <Badge color={colour} flex="none">
            {label}
          </Badge>
        )}
      </>
    ),
  };
}

export function Timeline({
  context,
  entries,
  runner,
}: {
  context: ProjectContext;
  entries: TimelineEntry[];
  runner: Runner;
}): ReactNode {
  const { tab, project, target } = context;
  const [selectedId, select] = useTabState(tab, 'selected', SelectedId, '');
  const selected =
    entries.find(({ id }) => id === selectedId) ?? entries.find(({ state }) => state === 'pending') ?? entries.at(-1);
  if (!selected) {
    const create = (
      <Button onClick={() => attempt(() => openMakeMigrationDialog({ dir: project.dir, target }))}>
        New migration…
      </Button>
    );
    return (
      <EmptyState icon={IconTimelineEvent} title="No migrations yet" actions={create}>
        Make one from a name, or find the drift to turn an existing database into the first.
      </EmptyState>
    );
  }
  return (
    <Split
      name="project"
      firstSize={470}
      first={
        <ChoiceList
          label="Migrations"
          choices={entries.map((entry) => choiceOf(entry, context, runner))}
          selected={selected.id}
          onSelect={select}
        />
      }
      second={<MigrationDetails context={context} entry={selected} />}
    />
  );
}
