import { Button, Group, MultiSelect, Stack, Text, Title } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call, useRoute } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { ErrorAlert, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { rebased, sameAccess, without } from '@shared/admin/access-edits';
import type { Access, AccountName } from '@shared/admin/model';
import { accountLabel, sameAccount } from '@shared/admin/names';
import { compareRights } from '@shared/admin/rights-change';
import { type Account, readAccess, readAccountSettings, readRights } from '@shared/contract/admin';
import type { ReactNode } from 'react';
import { describeSettings } from './account-settings';
import classes from './admin.module.css';
import { confirmAccess, RightsTable } from './effective-rights';
import { Loaded, type ViewProps } from './parts';
import { PrivilegeGrid } from './privilege-grid';

interface Draft {
  before: Access;
  after: Access;
}

interface AccessEditorProps {
  view: ViewProps;
  account: Account;
  roles: Account[];
  draft: Draft | undefined;
  onDraft(draft?: Draft): void;
}

export function AccessEditor({ view, account, roles, draft, onDraft }: AccessEditorProps): ReactNode {
  const { connectionId, readOnly, tab, visible } = view;
  const name = { user: account.user, host: account.host };
  const query = useRoute(readAccess, { connectionId, account: name });
  const before = query.data?.access;
  // Edits are laid over what the server has now, so that another administrator's changes are not undone.
  const after = before && draft ? rebased(draft.before, draft.after, before) : before;
  const changed = before && after && !sameAccess(before, after);

  const everyRole = [...(before?.roles ?? []), ...without(after?.roles ?? [], before?.roles ?? [], sameAccount)];
  const rights = useRoute(readRights, before ? { connectionId, account: name, roles: everyRole } : null, {
    keepPrevious: true,
    followsSchema: true,
  });
  const settings = useRoute(readAccountSettings, account.isRole ? null : { connectionId, account: name });

  async function apply(): Promise<void> {
    if (!draft) return;
    // A row that was granted since the grid was read could be hidden by this edit.
    const { data: fresh } = await query.refetch({ throwOnError: true });
    if (!fresh) return;
    const edited = rebased(draft.before, draft.after, fresh.access);
    const action = { do: 'change-access', account: name, before: fresh.access, after: edited } as const;
    const context = await call(readRights, {
      connectionId,
      account: name,
      roles: [...fresh.access.roles, ...edited.roles],
    });
    if (!(await confirmAccess(connectionId, action, context, fresh.levels))) return;
    onDraft();
    notify(`The access of ${accountLabel(name)} was changed.`);
  }
  const commands = [
    { id: 'admin.applyAccess', title: 'Apply privileges…', shortcut: 'mod+S', disabled: !changed, run: apply },
    { id: 'admin.discardAccess', title: 'Discard privilege changes', disabled: !draft, run: () => onDraft() },
  ];
  useTabCommands(tab, visible ? commands : []);

  const buttons = (
    <>
      <Button variant="default" disabled={!draft} onClick={() => onDraft()}>
        Discard
      </Button>
      <Button disabled={!changed} onClick={() => attempt(apply)}>
        Apply…
      </Button>
    </>
  );
  return (
    <>
      <Toolbar end={buttons}>
        <Title order={3} maw={380} lineClamp={1}>
          {accountLabel(name)}
        </Title>
        <Text size="xs" c="dimmed" truncate maw={360}>
          {account.isRole ? 'Role' : [account.plugin, ...describeSettings(settings.data)].filter(Boolean).join(' · ')}
        </Text>
      </Toolbar>
      <Loaded query={query}>
        {(known) => {
          const access = after ?? known.access;
          const change = (changes: Partial<Access>): void => {
            const next = { ...access, ...changes };
            onDraft(sameAccess(known.access, next) ? undefined : { before: known.access, after: next });
          };
          const offered = [
            ...access.roles,
            ...roles.filter(
              (role) => ![name, ...access.roles].some((other) => sameAccount(role, other)) && role.user !== 'PUBLIC',
            ),
          ];
          const pick = (labels: string[]): AccountName[] =>
            offered.filter((role) => labels.includes(accountLabel(role))).map(({ user, host }) => ({ user, host }));
          const defaults = access.defaultRoles.map(accountLabel);
          return (
            <Stack className={classes.scroll} gap="md">
              <PrivilegeGrid
                connectionId={connectionId}
                known={known}
                access={access}
                context={rights.data}
                disabled={readOnly}
                onChange={(grants) => change({ grants })}
              />
              {offered.length > 0 && (
                <Group grow align="start" gap="sm">
                  <MultiSelect
                    label="Roles"
                    readOnly={readOnly}
                    data={offered.map(accountLabel)}
                    value={access.roles.map(accountLabel)}
                    onChange={(labels) =>
                      change({
                        roles: pick(labels),
                        defaultRoles: pick(defaults.filter((label) => labels.includes(label))),
                      })
                    }
                  />
                  {!account.isRole && (
                    <MultiSelect
                      label="Active at login"
                      description="Other roles count only after SET ROLE."
                      inputWrapperOrder={['label', 'input', 'description']}
                      readOnly={readOnly}
                      data={access.roles.map(accountLabel)}
                      value={defaults}
                      onChange={(labels) =>
                        change({ defaultRoles: pick(known.manyDefaultRoles ? labels : labels.slice(-1)) })
                      }
                    />
                  )}
                </Group>
              )}
              <div>
                <Title order={4} mb={4}>
                  Effective rights
                </Title>
                <ErrorAlert error={rights.error} onRetry={rights.refetch} />
                {rights.data && (
                  <RightsTable
                    changes={compareRights(known.access, access, rights.data, known.levels)}
                    context={rights.data}
                    levels={known.levels}
                  />
                )}
              </div>
              <div>
                <Title order={4} mb={4}>
                  Grants on the server now
                </Title>
                {known.hasOthers && (
                  <Text size="xs" c="dimmed" mb={4}>
                    Grants on columns and routines, proxies, partial revokes and what comes through a role are not in
                    the grid.
                  </Text>
                )}
                <CodeView code={known.statements.map((sql) => `${sql};`).join('\n')} label="Grants" wrap />
              </div>
            </Stack>
          );
        }}
      </Loaded>
    </>
  );
}
