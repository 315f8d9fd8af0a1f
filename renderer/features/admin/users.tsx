import { Badge, Group, Text } from '@mantine/core';
import { invalidate, useRoute } from '@renderer/host';
import { EmptyState, Split, Toolbar } from '@renderer/ui/layout';
import { type TabCommand, useTabDirty, useTabState } from '@renderer/workspace/tabs';
import { Access, type AccountName } from '@shared/admin/model';
import { accountLabel, sameAccount } from '@shared/admin/names';
import { type Account, listAccounts } from '@shared/contract/admin';
import { IconRefresh, IconSearch, IconUsers } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { z } from 'zod';
import { AccessEditor } from './access-editor';
import {
  changePassword,
  cloneAccount,
  createAccount,
  dropAccount,
  expirePassword,
  renameAccount,
  toggleLock,
} from './account-dialogs';
import { editSettings } from './account-settings';
import { ACCOUNTS } from './action-dialog';
import { DataTable, type TableColumn } from './data-table';
import { CommandButtons, CommandMenu, Filter, Loaded, matches, type ViewProps } from './parts';

const Drafts = z.record(z.string(), z.strictObject({ before: Access, after: Access }));

const keyOf = ({ user, host }: AccountName): string => JSON.stringify([user, host]);

export function Users(view: ViewProps): ReactNode {
  const { tab, connectionId, readOnly } = view;
  const [filter, setFilter] = useState('');
  const [chosen, setChosen] = useState<AccountName>();
  const [drafts, setDrafts] = useTabState(tab, 'access', Drafts, {});
  const query = useRoute(listAccounts, { connectionId });
  const accounts = query.data?.accounts ?? [];
  // A new role's host depends on the vendor.
  const account =
    chosen &&
    (accounts.find((one) => sameAccount(one, chosen)) ??
      accounts.find(({ user, isRole }) => isRole && user === chosen.user));
  useTabDirty(tab, query.data ? accounts.some((one) => keyOf(one) in drafts) : Object.keys(drafts).length > 0);

  function show(name: AccountName | undefined): void {
    if (!name) return;
    setFilter('');
    setChosen(name);
  }
  const create = (isRole: boolean) => async (): Promise<void> => show(await createAccount(connectionId, isRole));
  const setDraft = (key: string, draft?: z.infer<typeof Drafts>[string]): void =>
    setDrafts(({ [key]: _old, ...rest }) => (draft ? { ...rest, [key]: draft } : rest));
  const drop = async (one: Account): Promise<unknown> => (await dropAccount(connectionId, one)) && setDraft(keyOf(one));
  const notAUser = readOnly || !account || account.isRole;
  const commands = [
    { id: 'admin.newUser', title: 'New user…', disabled: readOnly, run: create(false) },
    { id: 'admin.newRole', title: 'New role…', disabled: readOnly, run: create(true) },
  ];
  const rename = async (one: Account): Promise<void> => {
    const renamed = await renameAccount(connectionId, one);
    if (!renamed) return;
    setDraft(keyOf(renamed), drafts[keyOf(one)]);
    setDraft(keyOf(one));
    show(renamed);
  };
  const clone = async (one: Account): Promise<void> => show(await cloneAccount(connectionId, one));
  const onAccount = (id: string, title: string, run: (one: Account) => unknown, disabled = notAUser): TabCommand => ({
    id: `admin.${id}`,
    title,
    disabled,
    run: () => account && run(account),
  });
  const accountCommands = [
    onAccount('password', 'Change password…', (one) => changePassword(connectionId, one)),
    onAccount('expire', 'Expire password…', (one) => expirePassword(connectionId, one)),
    onAccount('lock', account?.locked ? 'Unlock account…' : 'Lock account…', (one) => toggleLock(connectionId, one)),
    onAccount('limits', 'Limits and TLS…', (one) => editSettings(connectionId, one)),
    onAccount('renameAccount', 'Rename account…', rename),
    onAccount('cloneAccount', 'Clone account…', clone),
    onAccount('dropAccount', 'Drop account…', drop, readOnly || !account),
  ];
  const refresh = {
    id: 'admin.refresh',
    title: 'Refresh',
    icon: IconRefresh,
    shortcut: 'F5',
    run: () => Promise.all(ACCOUNTS.map(invalidate)),
  };
  const column: TableColumn<Account> = {
    title: 'Account',
    value: accountLabel,
    render: (one) => (
      <Group gap={5} wrap="nowrap">
        <Text inherit truncate>
          {accountLabel(one)}
        </Text>
        {[
          one.isRole && 'role',
          one.locked && 'locked',
          one.expired && 'expired',
          one.current && 'you',
          keyOf(one) in drafts && 'edited',
        ].map(
          (mark) =>
            mark && (
              <Badge key={mark} flex="none" color={mark === 'edited' ? 'yellow' : 'gray'}>
                {mark}
              </Badge>
            ),
        )}
      </Group>
    ),
  };

  const list = (
    <DataTable
      label="Accounts"
      columns={[column]}
      rows={accounts.filter((one) => matches(filter, accountLabel(one)))}
      keyOf={keyOf}
      selected={account && keyOf(account)}
      onSelect={(key) => setChosen(accounts.find((one) => keyOf(one) === key))}
      empty={<EmptyState icon={IconSearch} title="No account matches" />}
    />
  );
  const editor = account ? (
    <AccessEditor
      key={keyOf(account)}
      view={view}
      account={account}
      roles={accounts.filter(({ isRole }) => isRole)}
      draft={drafts[keyOf(account)]}
      onDraft={(draft) => setDraft(keyOf(account), draft)}
    />
  ) : (
    <EmptyState icon={IconUsers} title="Choose an account">
      Its privileges by database and table appear here.
    </EmptyState>
  );
  return (
    <>
      <Toolbar
        end={
          <>
            <CommandMenu view={view} label="Account" commands={accountCommands} />
            <CommandButtons view={view} commands={[refresh]} />
          </>
        }
      >
        <Filter label="Filter accounts" value={filter} onChange={setFilter} />
        <CommandButtons view={view} commands={commands} />
      </Toolbar>
      <Loaded query={query}>{() => <Split name="accounts" firstSize={220} first={list} second={editor} />}</Loaded>
    </>
  );
}
