import { Alert, type AlertProps, Button, Group, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, useRoute } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { countOf } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import { forgetUnsaved, unsavedChanges } from '@shared/contract/project-links';
import type { Unsaved } from '@shared/projects/standing';
import type { ReactNode } from 'react';
import { openSaveAppliedDialog } from '../forms/dialogs';
import { reloadLinks } from './use-standing';

interface UnsavedNoticeProps extends AlertProps {
  target: DatabaseRef;
  onSaved?(): void;
}

export function useUnsaved(target: DatabaseRef): Unsaved | undefined {
  return useRoute(unsavedChanges, { target }, { followsSchema: true }).data ?? undefined;
}

/** Stays until what was applied without a migration has one, or the user says that it needs none. */
export function UnsavedNotice({ target, onSaved, ...look }: UnsavedNoticeProps): ReactNode {
  const data = useUnsaved(target);
  if (!data) return null;
  const { unsaved, overtaken, name } = data;
  async function forget(): Promise<void> {
    const message = `${target.database} keeps them, and they show as drift in ${name}.`;
    if (
      !overtaken &&
      !(await confirm({ title: 'Leave these changes out of the migrations?', message, confirmLabel: 'Leave out' }))
    )
      return;
    await call(forgetUnsaved, { target });
    await reloadLinks();
  }
  return (
    <Alert role="status" color="yellow" py={6} flex="none" {...look}>
      <Group gap="xs" wrap="nowrap">
        <Text flex={1}>
          {overtaken
            ? `Changes were applied to ${target.database} without a migration, and it has changed again since. The Drift view of ${name} shows what is left of them.`
            : `${target.database} has ${countOf(unsaved.length, 'applied change')} that no migration of ${name} holds.`}
        </Text>
        {!overtaken && (
          <Button
            variant="default"
            size="compact-sm"
            onClick={() => attempt(async () => (await openSaveAppliedDialog(target)) && onSaved?.())}
          >
            Save and record…
          </Button>
        )}
        <Button variant="default" size="compact-sm" onClick={() => attempt(forget)}>
          {overtaken ? 'Dismiss' : 'Leave out…'}
        </Button>
      </Group>
    </Alert>
  );
}
