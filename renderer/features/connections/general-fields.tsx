import { Autocomplete, Checkbox, Group, NativeSelect, SimpleGrid, TextInput } from '@mantine/core';
import { useScratchServerChoices } from '@renderer/workspace/databases';
import { toErrorInfo } from '@shared/base/error';
import { PROFILE_COLOURS, type ProfileColour } from '@shared/connections/profile';
import { isConnectionUrl, parseConnectionUrl } from '@shared/connections/url';
import type { ProfileForm } from '@shared/contract/connections';
import { IconCircleFilled, IconLink } from '@tabler/icons-react';
import { type ClipboardEvent, type ReactNode, useState } from 'react';
import type { FieldsProps } from './draft';
import { PortInput, SecretInput } from './inputs';

const COLOURS = [
  { value: '', label: 'None' },
  ...PROFILE_COLOURS.map((value) => ({ value, label: value.charAt(0).toUpperCase() + value.slice(1) })),
];

export function GeneralFields({ draft, change, form }: FieldsProps & { form: ProfileForm }): ReactNode {
  const [url, setUrl] = useState('');
  const [urlError, setUrlError] = useState<string>();
  const scratchServers = useScratchServerChoices();

  function readUrl(text: string): void {
    setUrlError(undefined);
    if (!text.trim()) return;
    try {
      const { settings, password } = parseConnectionUrl(text);
      const { host, port, user, database, socketPath, tls, cleartext, pipelining } = settings;
      const secrets = password === undefined ? draft.secrets : { ...draft.secrets, password };
      const keepsTls = tls.mode === 'preferred' && !tls.certFile;
      change({
        host,
        port,
        user,
        database,
        socketPath,
        bySocket: socketPath !== '',
        secrets,
        ...(!keepsTls && { tls }),
        ...(cleartext && { cleartext }),
        ...(pipelining === false && { pipelining }),
      });
      // It may hold a password.
      setUrl('');
    } catch (error) {
      setUrlError(`${toErrorInfo(error).message} ${toErrorInfo(error).hint}`);
    }
  }

  function pasteUrl(event: ClipboardEvent): void {
    const text = event.clipboardData.getData('text');
    if (!isConnectionUrl(text)) return;
    event.preventDefault();
    readUrl(text);
  }

  const onHost = draft.bySsh ? 'As the SSH host sees it' : undefined;
  return (
    <>
      <TextInput
        aria-label="Connection URL"
        placeholder="Paste a mysql:// URL to fill in the fields"
        leftSection={<IconLink size={14} />}
        value={url}
        error={urlError}
        spellCheck={false}
        onChange={({ target }) => setUrl(target.value)}
        onPaste={pasteUrl}
        onBlur={() => readUrl(url)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter') return;
          event.preventDefault();
          readUrl(url);
        }}
      />
      <Group gap="sm" align="start" wrap="nowrap">
        <TextInput
          label="Name"
          flex={2}
          placeholder={draft.bySsh ? draft.ssh.host : draft.host}
          maxLength={200}
          value={draft.name}
          data-autofocus
          onPaste={pasteUrl}
          onChange={({ target }) => change({ name: target.value })}
        />
        <Autocomplete
          label="Group"
          flex={1}
          placeholder="None"
          maxLength={200}
          data={form.groups}
          value={draft.group}
          onChange={(group) => change({ group })}
        />
        <NativeSelect
          label="Colour"
          w={120}
          data={COLOURS}
          value={draft.colour ?? ''}
          leftSection={draft.colour && <IconCircleFilled size={12} color={`var(--mantine-color-${draft.colour}-6)`} />}
          onChange={({ target }) => change({ colour: (target.value || null) as ProfileColour | null })}
        />
      </Group>
      <Group gap="sm" align="start" wrap="nowrap">
        <NativeSelect
          label="Connect by"
          w={130}
          data={['TCP', 'Socket or pipe']}
          value={draft.bySocket ? 'Socket or pipe' : 'TCP'}
          onChange={({ target }) => change({ bySocket: target.value !== 'TCP' })}
        />
        <TextInput
          label={draft.bySocket ? 'Socket path' : 'Host'}
          flex={1}
          description={onHost}
          inputWrapperOrder={['label', 'input', 'description']}
          placeholder={draft.bySocket ? '/run/mysqld/mysqld.sock or \\\\.\\pipe\\MySQL' : '127.0.0.1'}
          value={draft.bySocket ? draft.socketPath : draft.host}
          spellCheck={false}
          onPaste={pasteUrl}
          onChange={({ target }) => change(draft.bySocket ? { socketPath: target.value } : { host: target.value })}
        />
        {!draft.bySocket && (
          <PortInput label="Port" placeholder="3306" value={draft.port} onChange={(port) => change({ port })} />
        )}
      </Group>
      <SimpleGrid spacing="sm" style={{ gridTemplateColumns: '3fr 5fr 3fr 3fr' }}>
        <TextInput
          label="User"
          autoComplete="off"
          spellCheck={false}
          value={draft.user}
          onChange={({ target }) => change({ user: target.value })}
        />
        {draft.passwordCommand?.trim() ? (
          <TextInput label="Password" placeholder="From the password command" disabled />
        ) : (
          <SecretInput label="Password" name="password" stored={form.storedSecrets} draft={draft} change={change} />
        )}
        <TextInput
          label="Database"
          placeholder="Optional"
          spellCheck={false}
          value={draft.database}
          onChange={({ target }) => change({ database: target.value })}
        />
        <NativeSelect
          label="Rehearse on"
          data={scratchServers}
          value={draft.scratchServer ?? ''}
          onChange={({ target }) => change({ scratchServer: target.value || undefined })}
        />
      </SimpleGrid>
      <SimpleGrid cols={2} spacing="sm" mt={4}>
        <Checkbox
          label="Production"
          description="Colours the window, and asks before a script changes anything or an object is destroyed."
          checked={draft.production}
          onChange={({ target }) => change({ production: target.checked })}
        />
        <Checkbox
          label="Read-only"
          description="Sends only statements that read. A read-only account is the stronger guard."
          checked={draft.readOnly}
          onChange={({ target }) => change({ readOnly: target.checked })}
        />
      </SimpleGrid>
    </>
  );
}
