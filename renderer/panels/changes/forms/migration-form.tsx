import { Alert, Group, Text } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { baseName } from '@renderer/base/path-names';
import { call } from '@renderer/host';
import { type CloseDialog, DialogForm } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { countOf } from '@shared/base/format';
import { silentChangeNote } from '@shared/codegen/migrations/row-findings';
import { runsStrictly } from '@shared/codegen/migrations/strictness';
import { type Migration, type MigrationContent, writeMigration } from '@shared/codegen/migrations/write';
import type { DatabaseRef } from '@shared/contract/catalog';
import { rehearseMigrations, saveMigrations } from '@shared/contract/migrations';
import { mayCutValues } from '@shared/projects/narrowings';
import { writeAfter } from '@shared/projects/standing';
import type { Plan } from '@shared/schema/model';
import { narrowPlan, ResolvedPlan } from '@shared/schema/plan';
import { type ReactNode, useDeferredValue, useEffect, useMemo, useRef, useState } from 'react';
import classes from '../changes.module.css';
import { useScratchServer } from '../preferences';
import type { PendingChoice } from '../project/pending-files';
import { FilePreview } from '../review/file-preview';
import { useRehearsalGate } from '../review/rehearsal-verdict';
import { RiskReport } from '../review/risk-report';
import { useRowCheck } from '../review/row-check';
import { useRowGate } from '../review/row-gate';
import { tryTo } from '../try-to';
import { useAutoTask } from '../use-auto-task';
import { FolderAndFormat, FormatOptions } from './destination-fields';
import type { DestinationState } from './use-destination';

export interface FilesToSave {
  dir: string;
  seenFileNames: readonly string[];
  earlier: Migration[];
  migrations: Migration[];
}

export function savedNote(paths: string[], dir: string): string {
  return `Saved ${paths.length === 1 ? baseName(paths[0] ?? '') : countOf(paths.length, 'file')} in ${dir}.`;
}

interface MigrationFormProps {
  /** Memoised. Without it there is nothing to save yet, and `placeholder` says why. */
  content?: MigrationContent;
  placeholder?: ReactNode;
  name: string;
  nameField: ReactNode;
  options: ReactNode;
  /** Stands above the verdict. */
  lead?: ReactNode;
  /** Why this migration cannot be rehearsed. */
  noRehearsal?: string;
  destination: DestinationState;
  /** The database whose sizes and rows the risk report reads. */
  target?: DatabaseRef;
  /** The database whose kind of server the migration is for, even if the change has been made there already. */
  madeFor?: DatabaseRef;
  /** Changes that get files of their own, ahead of the content's. */
  earlier?: readonly Plan[];
  /** The files are run as well, so the folder and the format are the project's. */
  runs?: boolean;
  /** The files that run first. */
  pending?: Pick<PendingChoice, 'steps' | 'narrowings'>;
  danger?: boolean;
  disabled?: boolean;
  /** Stands in for the line that names the folder. */
  status?: string;
  /** Saves the files some other way than into the folder and no more. It closes the dialog itself. */
  onSave?(files: FilesToSave): Promise<void>;
  close: CloseDialog<boolean>;
}

/** What both ways to a migration share: where it goes, its text, its rehearsal and risks, and saving it. */
export function MigrationForm(props: MigrationFormProps): ReactNode {
  const { content, noRehearsal, destination, target, madeFor, earlier, runs, pending, onSave, close } = props;
  const { settings, found } = destination;
  const [now] = useState(() => new Date());
  const name = useDeferredValue(props.name);
  const existing = found?.existing;
  const written = useMemo(
    () => content && tryTo(() => writeAfter(earlier ?? [], { ...content, name, settings, existing, now })),
    [earlier, content, name, settings, existing, now],
  );

  const plan = useMemo(() => content && narrowPlan(ResolvedPlan.of(content.plan)), [content]);
  const changes = useMemo(() => (plan ? plan.changes : []), [plan]);
  const [scratchConnectionId] = useScratchServer();
  // The name and the number are left out, so that typing them does not start the rehearsal again.
  const rehearsalInput = useMemo(() => {
    if (!content || !plan || noRehearsal) return null;
    const migrations = tryTo(() => writeMigration({ ...content, settings, now })).value?.migrations;
    return migrations ? { plan, settings, migrations, target: madeFor, scratchConnectionId } : null;
  }, [content, plan, noRehearsal, settings, now, madeFor, scratchConnectionId]);
  const rehearsal = useAutoTask(rehearseMigrations, rehearsalInput);
  const rowCheck = useRowCheck(plan, target, pending?.narrowings);
  const cutNote = silentChangeNote(settings.format);
  const mayCut = useMemo(() => changes.some(mayCutValues), [changes]);
  const rows = useRowGate(rowCheck, {
    needed: runs === true && plan !== undefined && (mayCut || pending?.narrowings !== undefined),
    target,
    steps: pending?.steps,
    verb: 'Save and migrate',
    cutNote,
  });
  const gate = useRehearsalGate(
    rehearsal,
    rowCheck.result,
    runs ? 'Save and migrate' : 'Save',
    rehearsalInput ? undefined : (noRehearsal ?? 'There is no migration to rehearse yet.'),
  );

  // What is saved is what the dialog shows once the verdict is in.
  const shown = useRef<{ written: typeof written; rehearsalInput: unknown }>(undefined);
  useEffect(() => {
    shown.current = { written, rehearsalInput };
    return () => {
      shown.current = undefined;
    };
  });

  async function save(): Promise<void> {
    if (!(await gate.passes()) || !(await rows.passes())) return;
    if (shown.current?.rehearsalInput !== rehearsalInput) return;
    const value = shown.current.written?.value;
    if (!found || !value) return;
    const files = { dir: found.dir, seenFileNames: found.existing.fileNames, migrations: value.migrations };
    try {
      if (onSave) await onSave({ ...files, earlier: value.earlier });
      else notify(savedNote(await call(saveMigrations, files), found.dir));
    } finally {
      destination.reload();
    }
    destination.remember();
    if (!onSave) close(true);
  }

  return (
    <DialogForm
      submitLabel={runs ? 'Save and migrate' : 'Save'}
      danger={props.danger}
      disabled={!destination.ready || !written?.value || gate.blocked || rows.blocked || props.disabled}
      onSubmit={save}
      onCancel={close}
      extra={
        <Text size="xs" c="dimmed" flex={1} truncate="start">
          <bdi>
            {props.status ??
              (found ? `Goes into ${found.dir}` : destination.dir.trim() ? '' : 'Choose a folder to save into.')}
          </bdi>
        </Text>
      }
    >
      <Group gap="xs" align="flex-start" wrap="nowrap">
        {props.nameField}
        {runs ? (
          <Group h={30} mt={22} flex={3}>
            {props.options}
          </Group>
        ) : (
          <FolderAndFormat destination={destination} />
        )}
      </Group>
      {!runs && <FormatOptions destination={destination}>{props.options}</FormatOptions>}
      <div className={classes.columns} data-one-field={runs || undefined}>
        <div className={classes.review}>
          {rows.view}
          {props.lead}
          {written?.value?.warnings.map((warning) => (
            <Alert key={warning} color="yellow">
              {warning}
            </Alert>
          ))}
          {content && gate.view}
          {plan && changes.length > 0 && !noRehearsal && (
            <RiskReport
              plan={plan}
              changes={changes}
              target={target}
              madeFor={madeFor}
              strict={runsStrictly(settings)}
              waiting={rehearsal.running}
              rowCheck={rows.view ? undefined : rowCheck}
              cutNote={cutNote}
            />
          )}
        </div>
        <div className={classes.code}>
          {!content && props.placeholder}
          <ErrorAlert error={written?.error} m="sm" />
          {written?.value && <FilePreview migrations={[...written.value.migrations, ...written.value.earlier]} />}
        </div>
      </div>
    </DialogForm>
  );
}
