import { Checkbox, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Draft, FieldsProps } from './draft';

export function hasAdvancedSettings({ passwordCommand, cleartext, pipelining }: Draft): boolean {
  return Boolean(passwordCommand?.trim() || cleartext || pipelining === false);
}

export function AdvancedFields({ draft, change }: FieldsProps): ReactNode {
  return (
    <>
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
