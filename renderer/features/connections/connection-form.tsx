import { Button, Checkbox, Stack, Tabs, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, useTask } from '@renderer/host';
import { type CloseDialog, DialogForm } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { select } from '@renderer/workspace/tabs';
import { isCancelled, toErrorInfo } from '@shared/base/error';
import { connect, type ProfileDraft, type ProfileForm, saveProfile, testProfile } from '@shared/contract/connections';
import { IconCheck } from '@tabler/icons-react';
import { type ReactNode, useRef, useState } from 'react';
import { AdvancedFields, hasAdvancedSettings } from './advanced-fields';
import { type Draft, draftOf, type Section, toProfileDraft } from './draft';
import { GeneralFields } from './general-fields';
import { SshFields } from './ssh-fields';
import { StageList } from './stage-list';
import { TlsFields } from './tls-fields';

interface ConnectionFormProps {
  connectionId?: string;
  form: ProfileForm;
  close: CloseDialog;
  onImport(): Promise<boolean>;
}

export function ConnectionForm({ connectionId, form, close, onImport }: ConnectionFormProps): ReactNode {
  const [draft, setDraft] = useState(() => draftOf(form.settings));
  const [section, setSection] = useState<Section>('general');
  const [storeSecrets, setStoreSecrets] = useState(true);
  const [error, setError] = useState<unknown>();
  const test = useTask(testProfile);
  // A connection that was saved but did not connect is edited by the next try, not added again.
  const savedId = useRef(connectionId);

  function change(changes: Partial<Draft>): void {
    setDraft((before) => ({ ...before, ...changes }));
    if (test.running || test.result?.every(({ status }) => status !== 'failed')) test.reset();
  }

  async function withDraft(action: (checked: ProfileDraft) => Promise<unknown>): Promise<void> {
    setError(undefined);
    test.reset();
    try {
      await action({ connectionId: savedId.current, ...toProfileDraft(draft) });
    } catch (failure) {
      const { code, details } = toErrorInfo(failure);
      if (code === 'incomplete') setSection(details as Section);
      if (!isCancelled(failure)) setError(failure);
    }
  }

  const save = (thenConnect: boolean): Promise<void> =>
    withDraft(async (checked) => {
      const { id, database } = await call(saveProfile, { ...checked, storeSecrets });
      savedId.current = id;
      if (thenConnect) {
        await call(connect, { connectionId: id });
        select({ connectionId: id, database: database || undefined });
      }
      close();
    });

  const stages = test.running ? test.progress : test.result;
  const tick = <IconCheck size={13} />;
  return (
    <DialogForm
      submitLabel="Connect"
      onSubmit={() => save(true)}
      onCancel={close}
      extra={
        <>
          <Button variant="default" onClick={() => (test.running ? test.cancel() : withDraft(test.run))}>
            {test.running ? 'Stop test' : 'Test'}
          </Button>
          <Button variant="default" onClick={() => save(false)}>
            Save
          </Button>
          {!connectionId && (
            <Button variant="subtle" color="gray" onClick={() => attempt(async () => (await onImport()) && close())}>
              Import…
            </Button>
          )}
        </>
      }
    >
      <Tabs value={section} onChange={(value) => setSection(value as Section)} keepMounted={false}>
        <Tabs.List>
          <Tabs.Tab value="general">General</Tabs.Tab>
          <Tabs.Tab value="ssh" rightSection={draft.bySsh && tick}>
            SSH
          </Tabs.Tab>
          <Tabs.Tab value="tls" rightSection={!['off', 'preferred'].includes(draft.tls.mode) && tick}>
            TLS
          </Tabs.Tab>
          <Tabs.Tab value="advanced" rightSection={hasAdvancedSettings(draft) && tick}>
            Advanced
          </Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value={section}>
          <Stack gap="sm" pt="md" mih={310}>
            {section === 'general' && <GeneralFields draft={draft} change={change} form={form} />}
            {section === 'ssh' && <SshFields draft={draft} change={change} form={form} />}
            {section === 'tls' && <TlsFields draft={draft} change={change} />}
            {section === 'advanced' && <AdvancedFields draft={draft} change={change} />}
          </Stack>
        </Tabs.Panel>
      </Tabs>
      {form.canStoreSecrets ? (
        <Checkbox
          label="Keep secrets in the system's keyring"
          checked={storeSecrets}
          onChange={({ target }) => setStoreSecrets(target.checked)}
        />
      ) : (
        <Text size="xs" c="dimmed">
          This system has no keyring, so passwords are not saved. Tablesmith asks each time it connects.
        </Text>
      )}
      {stages && <StageList stages={stages} running={test.running} />}
      <ErrorAlert error={error ?? test.error} />
    </DialogForm>
  );
}
