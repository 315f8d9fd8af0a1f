import { Autocomplete, Group, PasswordInput, Text, TextInput } from '@mantine/core';
import { type CloseDialog, openDialog } from '@renderer/ui/dialogs';
import type { AccountName } from '@shared/admin/model';
import { accountLabel } from '@shared/admin/names';
import type { Account, ServerMessage } from '@shared/contract/admin';
import { type ReactNode, useState } from 'react';
import { ActionForm, confirmAction } from './action-dialog';

const OWN_ACCOUNT = ' This is the account that this connection uses.';

/** The password once it has been typed the same twice, and the two fields. */
function usePassword(autofocus: boolean): [string | null, ReactNode] {
  const [first, setFirst] = useState('');
  const [second, setSecond] = useState('');
  const common = { autoComplete: 'new-password', visibilityToggleButtonProps: { 'aria-label': 'Show or hide' } };
  const fields = (
    <Group grow align="start" gap="sm">
      <PasswordInput
        label="Password"
        {...common}
        data-autofocus={autofocus || undefined}
        value={first}
        onChange={({ target }) => setFirst(target.value)}
      />
      <PasswordInput
        label="Password again"
        {...common}
        error={!first.startsWith(second) && 'The two differ.'}
        value={second}
        onChange={({ target }) => setSecond(target.value)}
      />
    </Group>
  );
  return [first === second ? first : null, fields];
}

function NewAccountForm({
  connectionId,
  isRole,
  close,
}: {
  connectionId: string;
  isRole: boolean;
  close: CloseDialog<AccountName>;
}): ReactNode {
  const [typedUser, setUser] = useState('');
  const [typedHost, setHost] = useState('%');
  const [password, passwordFields] = usePassword(false);
  const account = { user: typedUser.trim(), host: typedHost.trim().toLowerCase() || '%' };
  const asUser = password === null ? null : ({ do: 'create-user', account, password } as const);
  const action = account.user ? (isRole ? ({ do: 'create-role', name: account.user } as const) : asUser) : null;
  return (
    <ActionForm
      connectionId={connectionId}
      action={action}
      submitLabel="Create"
      close={(messages) => close(messages && account)}
    >
      <Group grow align="start" gap="sm">
        <TextInput
          label={isRole ? 'Role name' : 'User name'}
          data-autofocus
          autoComplete="off"
          spellCheck={false}
          maxLength={128}
          value={typedUser}
          onChange={({ target }) => setUser(target.value)}
        />
        {!isRole && (
          <Autocomplete
            label="From host"
            description="% is any host"
            inputWrapperOrder={['label', 'input', 'description']}
            data={['%', 'localhost']}
            value={typedHost}
            onChange={setHost}
          />
        )}
      </Group>
      {!isRole && passwordFields}
      {!isRole && account.user && password === '' && (
        <Text size="xs" c="orange">
          With no password, anyone on that host can log in as this user.
        </Text>
      )}
    </ActionForm>
  );
}

export function createAccount(connectionId: string, isRole: boolean): Promise<AccountName | undefined> {
  return openDialog<AccountName>({ title: isRole ? 'New role' : 'New user', size: 'lg' }, (close) => (
    <NewAccountForm connectionId={connectionId} isRole={isRole} close={close} />
  ));
}

function PasswordForm({
  connectionId,
  account: { user, host, current },
  close,
}: {
  connectionId: string;
  account: Account;
  close: CloseDialog<ServerMessage[]>;
}): ReactNode {
  const [password, fields] = usePassword(true);
  const message = `Programs that use the old password will be refused when they next connect.${current ? OWN_ACCOUNT : ''}`;
  return (
    <ActionForm
      connectionId={connectionId}
      action={password ? { do: 'set-password', account: { user, host }, password } : null}
      submitLabel="Change password"
      message={message}
      close={close}
    >
      {fields}
    </ActionForm>
  );
}

export function changePassword(connectionId: string, account: Account): Promise<unknown> {
  return openDialog<ServerMessage[]>(
    { title: `Change the password of ${accountLabel(account)}`, size: 'lg' },
    (close) => <PasswordForm connectionId={connectionId} account={account} close={close} />,
  );
}

export function toggleLock(connectionId: string, { user, host, locked, current }: Account): Promise<unknown> {
  const verb = locked ? 'Unlock' : 'Lock';
  return confirmAction(`${verb} ${accountLabel({ user, host })}?`, {
    connectionId,
    action: { do: 'lock', account: { user, host }, locked: !locked },
    submitLabel: verb,
    danger: !locked,
    message: locked
      ? 'It will be able to log in again.'
      : `It will not be able to log in. Connections that are open stay open.${current ? OWN_ACCOUNT : ''}`,
  });
}

export function dropAccount(connectionId: string, { user, host, isRole, current }: Account): Promise<unknown> {
  const effect = isRole
    ? 'Every account that has this role loses its privileges.'
    : 'Views, triggers, routines and events that have it as their definer stop working.';
  return confirmAction(`Drop ${accountLabel({ user, host })}?`, {
    connectionId,
    action: { do: 'drop-account', account: { user, host }, isRole },
    submitLabel: isRole ? 'Drop role' : 'Drop user',
    danger: true,
    message: `${effect}${current ? OWN_ACCOUNT : ''}`,
  });
}
