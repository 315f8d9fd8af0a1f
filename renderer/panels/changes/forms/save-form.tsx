import { Alert, Badge, Checkbox, Text, TextInput } from '@mantine/core';
import { notify, notifyError } from '@renderer/base/notify';
import { call } from '@renderer/host';
import type { CloseDialog } from '@renderer/ui/dialogs';
import { EmptyState, ErrorAlert, Loading } from '@renderer/ui/layout';
import { useConnection } from '@renderer/workspace/databases';
import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import { suggestName } from '@shared/codegen/migrations/suggest-name';
import type { DatabaseRef } from '@shared/contract/catalog';
import { describeOnline } from '@shared/contract/online';
import { saveChange } from '@shared/contract/project-links';
import type { RunReport } from '@shared/contract/projects';
import { rebasePlan } from '@shared/projects/standing';
import { subjectOf } from '@shared/schema/model';
import { ResolvedPlan, touchedBy } from '@shared/schema/plan';
import { lossesOf } from '@shared/schema/risk';
import { type ReactNode, useMemo, useState } from 'react';
import { useSafetyNet, useTablesAtRisk } from '../../safety-net';
import { useScratchServer } from '../preferences';
import { usePendingFiles } from '../project/pending-files';
import { RunStopped, stoppedAt, whyStopped } from '../project/run-stopped';
import { reloadLinks, useProjectLink, useStanding } from '../project/use-standing';
import { statementsToRun, useOnlineChoice } from '../review/online-choice';
import { hasDefiner } from '../review/plan-sql';
import { useRenames } from '../review/use-renames';
import { type FilesToSave, MigrationForm, savedNote } from './migration-form';
import type { Saved, SaveRequest } from './save-request';
import { useDestination } from './use-destination';
import { useLongCall } from './use-long-call';

interface SaveFormProps extends SaveRequest {
  /** Given a promise of where the files went, if they were saved. */
  onStart(outcome: Promise<Saved | undefined>): void;
  close: CloseDialog<boolean>;
}

export function SaveForm({ target, applied, migrate, onStart, onLinked, close, ...start }: SaveFormProps): ReactNode {
  const destination = useDestination(start.dir, target !== undefined);
  const { settings, found, change } = destination;
  const connection = useConnection(target?.connectionId);
  const [scratchConnectionId] = useScratchServer();
  const link = useProjectLink(target);
  const isRunnable = found?.projectDir !== undefined && found.settings?.format === settings.format;
  const current = useStanding(
    isRunnable && !applied ? target : undefined,
    found?.projectDir === link?.dir ? undefined : found?.projectDir,
  );
  // Saving changes the standing, and what is on show must stay what was saved.
  const [frozen, freeze] = useState<typeof current>();
  const { standing, loading, error } = frozen ?? current;

  const base = standing?.schema;
  const renames = useRenames(
    useMemo(() => (base ? rebasePlan(start.plan, base) : start.plan), [start.plan, base]),
    start.assumeRenames,
  );
  const { plan } = renames;
  const changes = useMemo(() => ResolvedPlan.of(plan).changes, [plan]);
  const pending = usePendingFiles(migrate ? standing : undefined, plan, 'migrate');
  const net = useSafetyNet(useTablesAtRisk(migrate && target ? [target] : [], pending.steps, changes), 'migrate');
  const [typedName, setName] = useState<string>();
  const [split, setSplit] = useState(false);
  const [record, setRecord] = useState(start.record ?? true);
  const [stopped, setStopped] = useState<RunReport>();
  const { running, isOpen, start: begin } = useLongCall();
  const statements = useMemo(() => statementsToRun(pending.steps, changes), [pending.steps, changes]);
  const {
    online,
    view: onlineView,
    blocked: notOnline,
  } = useOnlineChoice(migrate ? target : undefined, statements, running !== undefined);
  const content = useMemo(
    () => (changes.length > 0 && !loading ? { plan, split } : undefined),
    [changes, loading, plan, split],
  );

  const name = typedName ?? suggestName(changes, settings.prefix);
  const severalObjects = new Set(changes.map((each) => subjectOf(each).name)).size > 1;
  const canRecord = target && isRunnable && connection?.readOnly !== true;
  const earlier = canRecord && found.projectDir === link?.dir ? (start.earlier ?? standing?.unsaved) : undefined;

  async function saveFor(target: DatabaseRef, files: FilesToSave): Promise<void> {
    if (!(await net.passes())) return;
    const input = {
      ...files,
      target,
      settings,
      scratchConnectionId,
      online,
      applied: applied ? [...touchedBy(changes)] : undefined,
      afterwards: migrate ? 'run' : applied && canRecord && record ? 'record' : 'nothing',
      pending: pending.steps.map(({ id }) => id),
    } as const;
    freeze(current);
    const work = begin(async (options) => {
      const saved = await call(saveChange, input, options);
      if (saved.linked) await onLinked?.();
      return saved;
    });
    onStart(work.then(({ linked }): Saved => (linked ? 'linked' : 'elsewhere')).catch(() => undefined));
    try {
      const { paths, report, notRecorded } = await work;
      const stop = migrate ? stoppedAt(report) : undefined;
      if (stop && isOpen()) return setStopped(report);
      if (stop) notifyError(whyStopped(stop), 'Saved, but not migrated');
      else if (notRecorded) notifyError(new AppError('not-recorded', notRecorded), 'Saved, but not recorded as run');
      else notify(`${savedNote(paths, files.dir)}${migrate ? ` ${target.database} is migrated.` : ''}`);
      const warnings = report?.steps.flatMap((step) => step.warnings) ?? [];
      if (warnings.length > 0) notifyError(new AppError('run-warned', warnings.join(' ')), 'The run had warnings');
      close();
    } catch (failure) {
      freeze(undefined);
      if (isOpen()) throw failure;
      notifyError(failure);
    } finally {
      void reloadLinks();
    }
  }

  if (stopped && standing && target) {
    return (
      <RunStopped report={stopped} project={standing} target={target} close={close}>
        Your change is saved in {standing.name}, and runs with the next migration.
      </RunStopped>
    );
  }
  const whichFile = running?.total ? ` file ${(running.done ?? 0) + 1} of ${running.total}` : '';
  const lead = (
    <>
      <ErrorAlert title="The project's pending migrations could not be read" error={error} />
      {net.view}
      {pending.view}
      {!migrate && standing && standing.pending.length > 0 && (
        <Text c="dimmed">
          This starts from {target?.database} as its {countOf(standing.pending.length, 'pending migration')} will leave
          it.
        </Text>
      )}
      {earlier && earlier.length > 0 && (
        <Alert role="group" color="blue">
          {target?.database} has {countOf(earlier.length, 'earlier change')} that no file holds. Each is saved first, in
          a file of its own, and recorded as already run.
        </Alert>
      )}
      {renames.view}
      {onlineView}
    </>
  );
  return (
    <MigrationForm
      content={content}
      placeholder={
        loading ? (
          <Loading label="Reading the pending migrations…" />
        ) : (
          <EmptyState title="Nothing is left to save">
            The database and its pending migrations hold all of this already.
          </EmptyState>
        )
      }
      name={name}
      lead={lead}
      destination={destination}
      target={applied ? undefined : target}
      madeFor={target}
      earlier={earlier}
      runs={migrate}
      pending={pending}
      danger={migrate && (pending.loses || changes.some((each) => lossesOf(each).length > 0))}
      disabled={migrate && (!standing || pending.blocked || notOnline || !canRecord)}
      status={
        migrate && running
          ? `${running.online ? describeOnline(running.online) : `Running${whichFile}.`} Cancel stops it.`
          : undefined
      }
      onSave={target && ((files) => saveFor(target, files))}
      close={(value) => (running ? running.stop() : close(value))}
      nameField={
        <TextInput
          label="Name"
          flex={2}
          spellCheck={false}
          data-autofocus
          // The dialog moves the focus a moment later, which is too late for an Enter that follows the shortcut.
          autoFocus
          disabled={split}
          placeholder={split ? 'Each file is named after what it does' : undefined}
          value={split ? '' : name}
          onFocus={({ target }) => target.select()}
          onChange={({ target }) => setName(target.value)}
        />
      }
      options={
        <>
          {migrate && (
            <Text>
              Runs on {connection?.name} / {target?.database}
            </Text>
          )}
          {migrate && connection?.production && <Badge color="red">Production</Badge>}
          {severalObjects && (
            <Checkbox label="One file per table" checked={split} onChange={({ target }) => setSplit(target.checked)} />
          )}
          {hasDefiner(changes) && (
            <Checkbox
              label="Keep DEFINER"
              checked={settings.keepDefiner ?? false}
              onChange={({ target }) => change({ keepDefiner: target.checked })}
            />
          )}
          {applied && canRecord && (
            <Checkbox
              label={`Record as already run in ${target.database}`}
              checked={record}
              onChange={({ target }) => setRecord(target.checked)}
            />
          )}
        </>
      }
    />
  );
}
