import { Button, SegmentedControl } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, useRoute, useTask } from '@renderer/host';
import { openMakeMigrationDialog, reloadLinks, useScratchServer } from '@renderer/panels/changes';
import { IconButton, Loading, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { type DatabaseChoice, DatabasePicker, useConnection } from '@renderer/workspace/databases';
import { openTab, type Tab, type TabCommand, updateTab, useTabState } from '@renderer/workspace/tabs';
import { connect } from '@shared/contract/connections';
import { checkHistory, findDrift, projectStatus, saveProjectConnection } from '@shared/contract/projects';
import type { RunCommand } from '@shared/projects/model';
import { IconArrowBackUp, IconPlayerPlay, IconRefresh, IconSettings } from '@tabler/icons-react';
import { type ReactNode, useMemo } from 'react';
import { z } from 'zod';
import { ActionMenu } from './action-menu';
import { CheckView } from './check-view';
import { DriftView } from './drift-view';
import { LintView, useLint } from './lint-view';
import { Notices } from './notices';
import { openOwnRunnerDialog } from './own-runner-dialog';
import type { OpenProject, ProjectContext } from './project-context';
import { ProjectFacts, Scope } from './project-facts';
import { previewRun } from './run-dialog';
import { chooseSeeder } from './seed-dialog';
import { openSettingsDialog } from './settings-dialog';
import { openSquashDialog } from './squash-dialog';
import { Timeline } from './timeline';
import { useRun } from './use-run';

const View = z.enum(['timeline', 'drift', 'check', 'lint']);
const VIEWS = { timeline: 'Timeline', drift: 'Drift', check: 'History check', lint: 'Lint' };

interface ProjectViewProps {
  tab: Tab;
  project: OpenProject;
  /** How often the folder has changed. */
  changes: number;
  onReload(): void;
}

export function ProjectView({ tab, project, changes, onReload }: ProjectViewProps): ReactNode {
  const { dir, hasBatches } = project;
  const { connectionId, database } = tab;
  const connection = useConnection(connectionId);
  const online = connection?.state === 'connected' || connection?.state === 'reconnecting';
  const target = useMemo(
    () => (online && connectionId && database ? { connectionId, database } : undefined),
    [online, connectionId, database],
  );
  const status = useRoute(projectStatus, { dir, target }, { followsSchema: true });
  const [view, setView] = useTabState(tab, 'view', View, 'timeline');
  const [storedScope, setScope] = useTabState(tab, 'scope', Scope, { set: '', group: '' });
  const [scratchConnectionId] = useScratchServer();
  const runner = useRun(tab, project, target, status.data, changes);
  const [drift, check] = [useTask(findDrift), useTask(checkHistory)];
  const lint = useLint(tab, { dir, target, scratchConnectionId });

  const allEntries = status.data?.entries ?? [];
  // An applied file is recorded under the group of its run, so its own group may be named only in the settings.
  const named = [...project.databases, ...allEntries].flatMap(({ group }) => group ?? []);
  const groups = [...new Set([...named, ...Object.keys(project.settings.groups ?? {})])].filter(
    (group) => group !== project.databases[0]?.group,
  );
  // A choice that is no longer on offer could not be seen or undone.
  const scope = {
    set: project.sets.some(({ name }) => name === storedScope.set) ? storedScope.set : '',
    group: groups.includes(storedScope.group) ? storedScope.group : '',
  };
  const entries = allEntries.filter(({ set }) => scope.set === '' || set === scope.set);
  const pending = target ? entries.filter(({ state }) => state === 'pending').length : 0;
  const applied = entries.some(({ state }) => state !== 'pending');
  const canRun = target !== undefined && !runner.running;

  const openOwnRunner = (): void => void openOwnRunnerDialog(project, target);
  async function start(title: string, command: RunCommand): Promise<void> {
    const agreed =
      target &&
      (await previewRun(title, {
        project,
        target,
        serverName: connection?.name ?? '',
        groups: project.settings.groups,
        command,
        openOwnRunner,
      }));
    if (!agreed) return;
    drift.reset();
    lint.task.reset();
    setView('timeline');
    await runner.run(command, agreed);
  }
  const context: ProjectContext = { tab, project, target, canRun, start, openOwnRunner };

  function choose(choice: DatabaseChoice): void {
    runner.reset();
    drift.reset();
    lint.task.reset();
    updateTab(tab.id, { connectionId: choice.connectionId, database: choice.database });
  }
  async function connectAsConfigured(): Promise<void> {
    const configured = await call(saveProjectConnection, { dir });
    choose(configured);
    if (project.autoMigrated) onReload();
    void reloadLinks();
    await call(connect, { connectionId: configured.connectionId });
  }
  function startDrift(): void {
    setView('drift');
    if (target) void drift.run({ dir, target, scratchConnectionId });
  }
  function startLint(): void {
    setView('lint');
    lint.start(scope.set);
  }
  function startCheck(): void {
    setView('check');
    void check.run({ dir, target, scratchConnectionId });
  }

  // Where each folder has a version of its own and none is chosen, a step back is taken in the last that has one.
  const lastSet = entries.findLast(({ state }) => state !== 'pending')?.set;
  const within = { ...(scope.set ? { set: scope.set } : { all: true }), group: scope.group || undefined };
  const stepBack: RunCommand = { action: 'rollback', steps: 1, ...(!hasBatches && { set: lastSet }) };
  const running = (title: string, command: RunCommand, possible = true): TabCommand => ({
    id: `project.${title}`,
    title: `${title}…`,
    disabled: !canRun || !possible,
    run: () => start(title, command),
  });
  const migrate = {
    ...running('Migrate', { action: 'up', ...within }, pending > 0 || scope.group !== ''),
    shortcut: 'mod+Enter',
  };
  const rollBack = hasBatches
    ? running('Roll back the last batch', { action: 'rollback', batch: -1 }, applied)
    : running('Roll back one migration', stepBack, applied);
  const more: TabCommand[] = [
    hasBatches
      ? running('Roll back one migration', stepBack, applied)
      : running(
          'Go to the configured version',
          { action: 'up', to: 'configured', set: scope.set || undefined },
          project.configuredVersion !== undefined,
        ),
    running('Reset: roll back everything', { action: 'reset', ...within }, applied),
    running('Refresh: roll back everything and migrate', { action: 'refresh', ...within }, applied),
    ...(project.kind === 'ci4' || project.kind === 'sprint'
      ? [{ id: 'project.seed', title: 'Run a seeder…', disabled: !canRun, run: () => chooseSeeder(context, within) }]
      : []),
    {
      id: 'project.squash',
      title: 'Squash migrations…',
      disabled: runner.running || entries.length === 0,
      run: () => openSquashDialog(context, entries, scope.set),
    },
    { id: 'project.new', title: 'New migration in this project…', run: () => openMakeMigrationDialog({ dir, target }) },
    {
      id: 'project.fleet',
      title: 'Show several databases side by side',
      run: () => openTab({ kind: 'fleet', title: `${project.name}: databases`, key: `fleet:${dir}`, params: { dir } }),
    },
    {
      id: 'project.compare',
      title: "Compare the project's schema",
      run: () =>
        openTab({
          kind: 'compare',
          title: 'Compare',
          params: { from: { kind: 'project', dir }, to: target && { kind: 'database', ...target }, dir },
        }),
    },
    { id: 'project.own', title: "Use the project's own runner…", disabled: runner.running, run: openOwnRunner },
  ];
  const openSettings = (): Promise<void> => openSettingsDialog({ project, target, groups }).then(onReload);
  const hasConfigured = Boolean(project.databases[0]?.address);
  useTabCommands(tab, [
    migrate,
    rollBack,
    ...more,
    { id: 'project.timeline', title: 'Show the timeline', run: () => setView('timeline') },
    { id: 'project.drift', title: 'Find drift', disabled: !target, run: startDrift },
    { id: 'project.check', title: 'Check history', run: startCheck },
    { id: 'project.lint', title: 'Lint migrations', run: startLint },
    {
      id: 'project.configured',
      title: "Connect to the database in the project's config",
      disabled: !hasConfigured || runner.running,
      run: connectAsConfigured,
    },
    { id: 'project.stop', title: 'Stop the migration', disabled: !runner.running, run: runner.cancel },
    { id: 'project.settings', title: 'Project settings…', run: openSettings },
    { id: 'project.reload', title: 'Reload the project', shortcut: 'F5', run: onReload },
  ]);

  return (
    <>
      <Toolbar
        end={
          <>
            <SegmentedControl
              aria-label="View"
              data={View.options.map((value) => ({ value, label: VIEWS[value] }))}
              value={view}
              onChange={(value) => setView(View.parse(value))}
            />
            <IconButton label="Reload" shortcut="F5" icon={IconRefresh} onClick={onReload} />
            <IconButton label="Project settings" icon={IconSettings} onClick={openSettings} />
          </>
        }
      >
        <DatabasePicker value={{ connectionId, database }} onChange={choose} disabled={runner.running} />
        {connection && database && !online ? (
          <Button
            loading={connection.state === 'connecting'}
            onClick={() => attempt(() => call(connect, { connectionId: connection.id }))}
          >
            Connect
          </Button>
        ) : (
          <Button leftSection={<IconPlayerPlay size={14} />} disabled={migrate.disabled} onClick={migrate.run}>
            {pending > 0 ? `Migrate ${pending}…` : 'Migrate…'}
          </Button>
        )}
        <Button
          variant="default"
          leftSection={<IconArrowBackUp size={15} />}
          disabled={rollBack.disabled}
          onClick={rollBack.run}
        >
          Roll back…
        </Button>
        <ActionMenu label="More for this project" actions={more} />
      </Toolbar>
      <ProjectFacts
        context={context}
        groups={groups}
        scope={scope}
        onScope={setScope}
        onUseConfigured={hasConfigured && !target ? () => attempt(connectAsConfigured) : undefined}
      />
      <Notices context={context} status={status.data} error={status.error} runner={runner} />
      {view === 'timeline' && status.isPending && <Loading label="Reading the migrations…" />}
      {view === 'timeline' && status.data && <Timeline context={context} entries={entries} runner={runner} />}
      {view === 'drift' && <DriftView context={context} task={drift} onStart={startDrift} />}
      {view === 'check' && <CheckView task={check} onStart={startCheck} />}
      {view === 'lint' && <LintView {...lint} onStart={startLint} />}
    </>
  );
}
