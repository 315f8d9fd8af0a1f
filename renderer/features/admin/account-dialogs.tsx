import { Alert, Autocomplete, Group, PasswordInput, Text, TextInput } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { type CloseDialog, openDialog } from '@renderer/ui/dialogs';
import type { AccountName } from '@shared/admin/model';
import { accountLabel, sameAccount } from '@shared/admin/names';
import { countOf } from '@shared/base/format';
import { type Account, listDefinedObjects, type ServerMessage } from '@shared/contract/admin';
import { type ReactNode, useState } from 'react';
import { ActionForm, confirmAction } from './action-dialog';

export const OWN_ACCOUNT = ' This is the account that this connection uses.';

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

/** The name as typed so far, and its fields. */
function useAccountName(initial: AccountName, isRole = false): [AccountName, ReactNode] {
  const [user, setUser] = useState(initial.user);
  const [host, setHost] = useState(initial.host);
  const fields = (
    <Group grow align="start" gap="sm">
      <TextInput
        label={isRole ? 'Role name' : 'User name'}
        data-autofocus
        autoComplete="off"
        spellCheck={false}
        maxLength={128}
        value={user}
        onChange={({ target }) => setUser(target.value)}
      />
      {!isRole && (
        <Autocomplete
          label="From host"
          description="% is any host"
          inputWrapperOrder={['label', 'input', 'description']}
          data={['%', 'localhost']}
          value={host}
          onChange={setHost}
        />
      )}
    </Group>
  );
  return [{ user: user.trim(), host: host.trim().toLowerCase() || '%' }, fields];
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
  const [account, nameFields] = useAccountName({ user: '', host: '%' }, isRole);
  const [password, passwordFields] = usePassword(false);
  const asUser = password === null ? null : ({ do: 'create-user', account, password } as const);
  const action = account.user ? (isRole ? ({ do: 'create-role', name: account.user } as const) : asUser) : null;
  return (
    <ActionForm
      connectionId={connectionId}
      action={action}
      submitLabel="Create"
      close={(messages) => close(messages && account)}
    >
      {nameFields}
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

interface CopyFormProps {
  connectionId: string;
  account: Account;
  close: CloseDialog<AccountName>;
}

const MOST_NAMED = 12;

function RenameForm({ connectionId, account: { user, host, current }, close }: CopyFormProps): ReactNode {
  const account = { user, host };
  const [to, fields] = useAccountName(account);
  const defined = useRoute(listDefinedObjects, { connectionId, account });
  const objects = defined.data ?? [];
  return (
    <ActionForm
      connectionId={connectionId}
      action={to.user && !sameAccount(to, account) ? { do: 'rename-account', account, to } : null}
      submitLabel="Rename"
      danger={objects.length > 0}
      held={defined.isPending}
      message={`It keeps its password and privileges. Programs that use the old name will be refused.${current ? OWN_ACCOUNT : ''}`}
      close={(messages) => close(messages && to)}
    >
      {fields}
      {objects.length > 0 && (
        <Alert color="red" title={`${countOf(objects.length, 'object')} will stop working`}>
          The old name stays as the definer of {objects.slice(0, MOST_NAMED).join(', ')}
          {objects.length > MOST_NAMED && ' and others'}. To keep them working, clone the account and lock this one.
        </Alert>
      )}
    </ActionForm>
  );
}

export function renameAccount(connectionId: string, account: Account): Promise<AccountName | undefined> {
  return openDialog<AccountName>({ title: `Rename ${accountLabel(account)}`, size: 'lg' }, (close) => (
    <RenameForm connectionId={connectionId} account={account} close={close} />
  ));
}

function CloneForm({ connectionId, account: { user, host }, close }: CopyFormProps): ReactNode {
  const account = { user, host };
  const [to, nameFields] = useAccountName(account);
  const [password, passwordFields] = usePassword(false);
  const isNew = to.user !== '' && !sameAccount(to, account);
  return (
    <ActionForm
      connectionId={connectionId}
      action={isNew && password ? { do: 'clone-account', account, to, password } : null}
      submitLabel="Clone"
      message="The new account gets the same privileges, roles, limits and TLS requirement, and a password of its own."
      close={(messages) => close(messages && to)}
    >
      {nameFields}
      {passwordFields}
    </ActionForm>
  );
}

export function cloneAccount(connectionId: string, account: Account): Promise<AccountName | undefined> {
  return openDialog<AccountName>({ title: `Clone ${accountLabel(account)}`, size: 'lg' }, (close) => (
    <CloneForm connectionId={connectionId} account={account} close={close} />
  ));
}

export function expirePassword(connectionId: string, { user, host, current }: Account): Promise<unknown> {
  return confirmAction(`Expire the password of ${accountLabel({ user, host })}?`, {
    connectionId,
    action: { do: 'expire-password', account: { user, host } },
    submitLabel: 'Expire',
    danger: true,
    message: `From its next login it can do nothing until its password is changed, so a program that uses it will fail.${current ? OWN_ACCOUNT : ''}`,
  });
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
