import { Checkbox, TextInput } from '@mantine/core';
import type { CloseDialog } from '@renderer/ui/dialogs';
import { useConnection } from '@renderer/workspace/databases';
import { suggestName } from '@shared/codegen/migrations/suggest-name';
import { subjectOf } from '@shared/schema/model';
import { ResolvedPlan } from '@shared/schema/plan';
import { type ReactNode, useMemo, useState } from 'react';
import { MigrationForm } from './migration-form';
import { hasDefiner } from './plan-sql';
import type { SaveRequest } from './save-request';
import { useDestination } from './use-destination';

export function SaveForm({
  plan,
  target,
  applied,
  close,
  ...start
}: SaveRequest & { close: CloseDialog<boolean> }): ReactNode {
  const destination = useDestination(start.dir);
  const { settings, found, change } = destination;
  const changes = useMemo(() => ResolvedPlan.of(plan).changes, [plan]);
  const [typedName, setName] = useState<string>();
  const [split, setSplit] = useState(false);
  const [record, setRecord] = useState(start.record ?? true);
  const content = useMemo(() => ({ plan, split }), [plan, split]);

  const name = typedName ?? suggestName(changes, settings.prefix);
  const writable = useConnection(target?.connectionId)?.readOnly !== true;
  const severalObjects = new Set(changes.map((each) => subjectOf(each).name)).size > 1;
  const mayRecord =
    applied && target && writable && found?.projectDir !== undefined && found.settings?.format === settings.format;
  return (
    <MigrationForm
      content={content}
      name={name}
      destination={destination}
      target={applied ? undefined : target}
      madeFor={target}
      recordOn={mayRecord && record ? target : undefined}
      close={close}
      nameField={
        <TextInput
          label="Name"
          flex={2}
          spellCheck={false}
          data-autofocus
          disabled={split}
          placeholder={split ? 'Each file is named after what it does' : undefined}
          value={split ? '' : name}
          onChange={({ target }) => setName(target.value)}
        />
      }
      options={
        <>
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
          {mayRecord && (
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
