import { Autocomplete, Checkbox, Group, NativeSelect, SimpleGrid, Switch, Text, TextInput } from '@mantine/core';
import { PathInput } from '@renderer/ui/fields';
import type { SshSettings } from '@shared/connections/profile';
import type { ProfileForm } from '@shared/contract/connections';
import type { ReactNode } from 'react';
import type { FieldsProps } from './draft';
import { PortInput, SecretInput } from './inputs';

const METHODS: { value: SshSettings['auth']; label: string }[] = [
  { value: 'auto', label: 'As ssh would' },
  { value: 'key', label: 'A key file' },
  { value: 'agent', label: 'An agent' },
  { value: 'password', label: 'Typed password' },
];

export function SshFields({ draft, change, form }: FieldsProps & { form: ProfileForm }): ReactNode {
  const { ssh } = draft;
  const set = (changes: Partial<SshSettings>): void => change({ ssh: { ...ssh, ...changes } });
  const secret = { stored: form.storedSecrets, draft, change };
  const file = (field: 'keyFile' | 'configFile' | 'knownHostsFile', label: string, placeholder: string): ReactNode => (
    <PathInput
      label={label}
      placeholder={placeholder}
      request={{ mode: 'open', title: label, suggested: '~/.ssh/' }}
      value={ssh[field]}
      onChange={(path) => set({ [field]: path })}
    />
  );
  return (
    <>
      <Switch
        label="Connect through an SSH tunnel"
        checked={draft.bySsh}
        onChange={({ target }) => change({ bySsh: target.checked })}
      />
      {draft.bySsh ? (
        <>
          <Group gap="sm" align="start" wrap="nowrap">
            <Autocomplete
              label="SSH host"
              flex={2}
              placeholder="A name, or an alias from your ssh config"
              data={form.sshAliases}
              limit={8}
              spellCheck={false}
              value={ssh.host}
              onChange={(host) => set({ host })}
            />
            <PortInput label="SSH port" placeholder="22" value={ssh.port} onChange={(port) => set({ port })} />
            <TextInput
              label="SSH user"
              flex={1}
              placeholder="From ssh config"
              spellCheck={false}
              value={ssh.user}
              onChange={({ target }) => set({ user: target.value })}
            />
          </Group>
          <Group gap="sm" align="start" wrap="nowrap">
            <NativeSelect
              label="Log in"
              w={140}
              data={METHODS}
              value={ssh.auth}
              onChange={({ target }) => set({ auth: target.value as SshSettings['auth'] })}
            />
            <Group gap="sm" align="start" flex={1} grow>
              {ssh.auth === 'password' && <SecretInput label="SSH password" name="sshPassword" {...secret} />}
              {ssh.auth === 'agent' && (
                <TextInput
                  label="Agent socket"
                  placeholder="The usual agent; or a socket, a pipe, or “pageant”"
                  spellCheck={false}
                  value={ssh.agentSocket}
                  onChange={({ target }) => set({ agentSocket: target.value })}
                />
              )}
              {(ssh.auth === 'auto' || ssh.auth === 'key') && file('keyFile', 'Private key', 'Your usual keys')}
              {(ssh.auth === 'auto' || ssh.auth === 'key') && (
                <SecretInput label="Passphrase" name="sshPassphrase" {...secret} />
              )}
            </Group>
          </Group>
          <TextInput
            label="Jump hosts"
            placeholder="From ssh config; or user@first:22,second"
            spellCheck={false}
            value={ssh.jump}
            onChange={({ target }) => set({ jump: target.value })}
          />
          <SimpleGrid cols={2} spacing="sm">
            {file('configFile', 'Config file', '~/.ssh/config')}
            {file('knownHostsFile', 'Known hosts file', '~/.ssh/known_hosts')}
          </SimpleGrid>
          <Checkbox
            label="Use the system's ssh"
            description="For certificates, security keys and Kerberos. It follows all of your ssh config, and its prompts appear here."
            checked={ssh.system ?? false}
            onChange={({ target }) => set({ system: target.checked || undefined })}
          />
        </>
      ) : (
        <Text c="dimmed">
          A tunnel reaches a server that only another machine can see. Tablesmith reads your ssh config, checks the key
          of every host on the way, and opens no local port.
        </Text>
      )}
    </>
  );
}
