import { Checkbox, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Draft, FieldsProps } from './draft';

export function hasAdvancedSettings({ passwordCommand, cleartext, pipelining, startupSql }: Draft): boolean {
  return Boolean(startupSql?.trim() || passwordCommand?.trim() || cleartext || pipelining === false);
}

export function AdvancedFields({ draft, change }: FieldsProps): ReactNode {
  return (
    <>
      <Textarea
        label="Start-up SQL"
        placeholder="Optional, such as SET time_zone = '+00:00';"
        description="Runs in each new query tab, and again after a reconnect. Tables, dumps and migrations do not get it."
        inputWrapperOrder={['label', 'input', 'description']}
        rows={3}
        maxLength={20_000}
        spellCheck={false}
        styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
        value={draft.startupSql ?? ''}
        onChange={({ target }) => change({ startupSql: target.value })}
      />
      <TextInput
        label="Password command"
        placeholder="Optional, such as aws rds generate-db-auth-token …"
        description="Runs at each login, and its first line is the password. It is saved and exported as you write it, so put no secret in it."
        inputWrapperOrder={['label', 'input', 'description']}
        maxLength={4096}
        spellCheck={false}
        autoComplete="off"
        value={draft.passwordCommand ?? ''}
        onChange={({ target }) => change({ passwordCommand: target.value })}
      />
      <Checkbox
        label="Allow cleartext login"
        description="For IAM tokens, PAM and LDAP. The server gets the password itself, and only over TLS or an SSH tunnel."
        checked={draft.cleartext ?? false}
        onChange={({ target }) => change({ cleartext: target.checked || undefined })}
      />
      <Checkbox
        label="Send one command at a time"
        description="Some proxies drop commands that are sent together. Tablesmith notices that by itself, but takes a few seconds to."
        checked={draft.pipelining === false}
        onChange={({ target }) => change({ pipelining: target.checked ? false : undefined })}
      />
    </>
  );
}
