import { Alert, Checkbox, Text } from '@mantine/core';
import { type CloseDialog, openDialog } from '@renderer/ui/dialogs';
import { without } from '@shared/admin/access-edits';
import type { Action, PrivilegeLevels, Scope } from '@shared/admin/model';
import { accountLabel, scopeLabel } from '@shared/admin/names';
import { GRANT_OPTION, privilegesAt } from '@shared/admin/privileges';
import type { Rights, RightsContext, Source } from '@shared/admin/rights';
import { compareRights, type RightsChange } from '@shared/admin/rights-change';
import type { ServerMessage } from '@shared/contract/admin';
import { type ReactNode, useState } from 'react';
import { ActionForm } from './action-dialog';
import classes from './admin.module.css';

type AccessChange = Extract<Action, { do: 'change-access' }>;

const MOST_EXCEPTIONS = 4;

function summary(privileges: string[], place: Scope, levels: PrivilegeLevels): string {
  const missing = without(privilegesAt(place, levels), [...privileges, GRANT_OPTION]);
  if (missing.length > MOST_EXCEPTIONS || missing.length >= privileges.length)
    return privileges.join(', ') || 'Nothing';
  const all = missing.length > 0 ? `All but ${missing.join(', ')}` : 'All';
  return privileges.includes(GRANT_OPTION) ? `${all}, with ${GRANT_OPTION}` : all;
}

function reasons({ sources, hidden, restricted, tied }: Rights): string[] {
  const names = (rows: Source[]): string =>
    rows.map((row) => `${scopeLabel(row)}${row.via ? ` of ${row.via}` : ''}`).join(', ');
  return [
    names(sources),
    hidden.length > 0 ? `Hidden: ${names(hidden)}` : '',
    restricted.length > 0 ? `Partially revoked: ${restricted.join(', ')}` : '',
    tied ? 'Its patterns rank equally, and the server may use any. Only what all of them give is listed.' : '',
  ].filter(Boolean);
}

const isChanged = ({ gained, lost }: RightsChange): boolean => gained.length + lost.length > 0;

interface RightsTableProps {
  changes: RightsChange[];
  context: RightsContext;
  levels: PrivilegeLevels;
}

/** What a fresh login may do in each place, and why. With an edit, before and after it. */
export function RightsTable({ changes, context, levels }: RightsTableProps): ReactNode {
  const edited = changes.some(isChanged);
  return (
    <>
      <table className={classes.rights} aria-label="Effective rights">
        <thead>
          <tr>
            {['On', ...(edited ? ['Before', 'After'] : ['May']), 'Through'].map((title) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {changes.map(({ place, before, after, gained, lost }) => (
            <tr key={JSON.stringify(place)}>
              <th scope="row">{scopeLabel(place)}</th>
              {edited && <td>{summary(before.privileges, place, levels)}</td>}
              <td>
                {summary(after.privileges, place, levels)}
                {gained.length > 0 && (
                  <Text inherit fw={600}>
                    Gains {summary(gained, place, levels)}
                  </Text>
                )}
                {lost.length > 0 && (
                  <Text inherit fw={600} c="red">
                    Loses {summary(lost, place, levels)}
                  </Text>
                )}
              </td>
              <td>
                {reasons(after).map((reason) => (
                  <div key={reason}>{reason}</div>
                ))}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {context.limits.map((limit) => (
        <Text key={limit} size="xs" c="dimmed" mt={4}>
          {limit}
        </Text>
      ))}
    </>
  );
}

function AccessForm({
  connectionId,
  action,
  close,
  ...table
}: RightsTableProps & { connectionId: string; action: AccessChange; close: CloseDialog<ServerMessage[]> }): ReactNode {
  const [accepted, setAccepted] = useState(false);
  const shadowed = table.changes.filter((change) => change.shadowed.length > 0).map(({ place }) => scopeLabel(place));
  return (
    <ActionForm
      connectionId={connectionId}
      action={action}
      submitLabel="Apply"
      danger={shadowed.length > 0}
      held={shadowed.length > 0 && !accepted}
      close={close}
    >
      {shadowed.length > 0 && (
        <Alert color="red" title="This takes away rights that you did not untick">
          On {shadowed.join(', ')}, one row would hide another. The server uses only the first row that matches a
          database.
          <Checkbox
            mt="xs"
            label="Take them away"
            checked={accepted}
            onChange={({ target }) => setAccepted(target.checked)}
          />
        </Alert>
      )}
      {table.changes.length > 0 ? (
        <RightsTable {...table} />
      ) : (
        <Text>What the account may do at login stays the same.</Text>
      )}
    </ActionForm>
  );
}

export function confirmAccess(
  connectionId: string,
  action: AccessChange,
  context: RightsContext,
  levels: PrivilegeLevels,
): Promise<ServerMessage[] | undefined> {
  const changes = compareRights(action.before, action.after, context, levels).filter(isChanged);
  return openDialog<ServerMessage[]>(
    { title: `Change the access of ${accountLabel(action.account)}`, size: 'xl' },
    (close) => <AccessForm {...{ connectionId, action, changes, context, levels, close }} />,
  );
}
