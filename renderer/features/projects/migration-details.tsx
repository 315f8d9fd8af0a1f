import { Button, SegmentedControl } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { EmptyState, ErrorAlert, Loading, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { useTabState } from '@renderer/workspace/tabs';
import type { Direction } from '@shared/base/direction';
import { previewMigration, readMigration } from '@shared/contract/projects';
import type { RunCommand, TimelineEntry } from '@shared/projects/model';
import { stepScript } from '@shared/projects/script';
import { IconHelpCircle } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { ActionMenu } from './action-menu';
import type { ProjectContext } from './project-context';
import classes from './projects.module.css';
import { ProblemAlert, Remarks } from './remarks';

const Pane = z.enum(['source', 'up', 'down']);
const PANES = { source: 'Source', up: 'SQL up', down: 'SQL down' };

interface DetailsProps {
  context: ProjectContext;
  entry: TimelineEntry;
}

function Source({ context, entry }: DetailsProps): ReactNode {
  const { data, error, refetch } = useRoute(readMigration, { dir: context.project.dir, id: entry.id });
  return (
    <>
      <div className={classes.notices}>
        {entry.problem && <ProblemAlert problem={entry.problem} onOwnRunner={context.openOwnRunner} />}
        <ErrorAlert error={error} onRetry={refetch} />
      </div>
      {data && (
        <CodeView
          fill
          label="The migration's source"
          language={data.language}
          code={data.down === undefined ? data.up : `-- up\n${data.up}\n-- down\n${data.down}`}
        />
      )}
      {!data && !error && <Loading />}
    </>
  );
}

function Sql({ context, entry, direction }: DetailsProps & { direction: Direction }): ReactNode {
  const { project, target, openOwnRunner } = context;
  const { data, error, refetch } = useRoute(
    previewMigration,
    { dir: project.dir, id: entry.id, direction, target },
    { followsSchema: true },
  );
  if (!data) return error ? <ErrorAlert m="sm" error={error} onRetry={refetch} /> : <Loading />;
  return (
    <>
      <div className={classes.notices}>
        {data.problem && <ProblemAlert problem={data.problem} onOwnRunner={openOwnRunner} />}
        <ErrorAlert error={data.failure?.error} />
        <Remarks lines={data.warnings} />
        <Remarks quiet lines={data.uncertain} />
      </div>
      {data.statements.length > 0 && <CodeView fill wrap label={`The SQL of ${direction}`} code={stepScript(data)} />}
      {data.statements.length === 0 && data.outcome === 'done' && (
        <EmptyState title="No statements">As things stand, its {direction} sends nothing to the server.</EmptyState>
      )}
    </>
  );
}

function commandsFor(
  { id, state, version, set }: TimelineEntry,
  hasBatches: boolean,
): [title: string, command: RunCommand][] {
  const scope = hasBatches ? { all: true } : { set };
  if (state === 'missing') return [];
  if (state === 'applied') {
    return [
      ['Roll back to here', { action: 'rollback', to: version, ...scope }],
      ['Roll back only this file', { action: 'force', file: id }],
    ];
  }
  const alone: [string, RunCommand][] = [
    ['Run only this file', { action: 'force', file: id }],
    ['Mark as applied', { action: 'record', file: id }],
  ];
  return state === 'late' ? alone : [['Migrate to here', { action: 'up', to: version, ...scope }], ...alone];
}

export function MigrationDetails({ context, entry }: DetailsProps): ReactNode {
  const { tab, project, canRun, start } = context;
  const [pane, setPane] = useTabState(tab, 'pane', Pane, 'source');
  const actions = commandsFor(entry, project.hasBatches).map(([title, command]) => ({
    id: `project.${title}`,
    title: `${title}…`,
    disabled: !canRun,
    run: () => start(title, command),
  }));
  const [main, ...others] = actions;
  useTabCommands(tab, [
    ...actions.map((action) => ({ ...action, title: `${entry.name}: ${action.title}` })),
    ...Pane.options.map((name) => ({
      id: `project.show.${name}`,
      title: `Show the migration's ${name === 'source' ? name : PANES[name]}`,
      run: () => setPane(name),
    })),
  ]);

  if (!main) {
    return (
      <EmptyState icon={IconHelpCircle} title="The history has this migration, but the project has no file for it">
        It may belong to another branch. Restore the file before you roll back this far.
      </EmptyState>
    );
  }
  return (
    <>
      <Toolbar
        end={
          <>
            <Button variant="default" disabled={main.disabled} onClick={main.run}>
              {main.title}
            </Button>
            <ActionMenu label="More for this migration" actions={others} />
          </>
        }
      >
        <SegmentedControl
          aria-label="Show"
          data={Pane.options.map((value) => ({ value, label: PANES[value] }))}
          value={pane}
          onChange={(value) => setPane(Pane.parse(value))}
        />
      </Toolbar>
      {pane === 'source' ? (
        <Source context={context} entry={entry} />
      ) : (
        <Sql context={context} entry={entry} direction={pane} />
      )}
    </>
  );
}
