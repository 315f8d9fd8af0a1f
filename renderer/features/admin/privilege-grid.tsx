import { Badge, Button, Checkbox, Group, Select, SimpleGrid, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { privilegesIn, without, withPrivileges } from '@shared/admin/access-edits';
import { type Access, type AccountAccess, type Scope, type ScopeGrant, WHOLE_SERVER } from '@shared/admin/model';
import { hasWildcards, sameScope, scopeLabel, unescapeWildcards } from '@shared/admin/names';
import { GRANT_OPTION, privilegesAt } from '@shared/admin/privileges';
import { type RightsContext, rightsIn } from '@shared/admin/rights';
import { rowForDatabase } from '@shared/admin/rights-change';
import { listDatabases, listObjects } from '@shared/contract/explorer';
import { type ReactNode, useState } from 'react';
import classes from './admin.module.css';

interface PrivilegeGridProps {
  connectionId: string;
  known: AccountAccess;
  access: Access;
  /** Absent while it loads. */
  context: RightsContext | undefined;
  disabled: boolean;
  onChange(grants: ScopeGrant[]): void;
}

function sentenceCase(name: string): string {
  return name.charAt(0) + name.slice(1).toLowerCase();
}

/** A row for the server and for each database and table with a grant, and a column for each privilege. */
export function PrivilegeGrid({
  connectionId,
  known,
  access,
  context,
  disabled,
  onChange,
}: PrivilegeGridProps): ReactNode {
  const { levels, wildcards } = known;
  const { grants } = access;
  const [added, setAdded] = useState<Scope[]>([]);
  const [latest, setLatest] = useState<{ scope: Scope; remark?: string }>();
  const plainName = ({ database, table }: Scope): string =>
    wildcards && !table ? unescapeWildcards(database ?? '') : (database ?? '');
  const isPattern = ({ database, table }: Scope): boolean => wildcards && !table && hasWildcards(database ?? '');
  const narrower = [...grants, ...without(added, grants, sameScope)].filter(({ database }) => database);
  const scopes = [
    WHOLE_SERVER,
    ...narrower.sort(
      (a, b) => plainName(a).localeCompare(plainName(b)) || (a.table ?? '').localeCompare(b.table ?? ''),
    ),
  ];
  // A pattern is shown as it was written, so that it cannot be taken for the database of the same name.
  const labelOf = (scope: Scope): string => {
    const hasTwin = narrower.some(
      (other) => !other.table && other.database !== scope.database && plainName(other) === plainName(scope),
    );
    return scopeLabel(
      isPattern(scope) || hasTwin || !scope.database ? scope : { ...scope, database: plainName(scope) },
    );
  };
  const administrative = without(levels.server, levels.database);

  function set(scope: Scope, names: string[], on: boolean): void {
    onChange(withPrivileges(grants, scope, [...without(privilegesIn(grants, scope), names), ...(on ? names : [])]));
  }

  function add(database: string, table: string | null): void {
    if (!context) return;
    const { row, exists, hides } = table
      ? { row: { database, table, privileges: [] }, exists: false, hides: undefined }
      : rowForDatabase(database, access, context);
    setAdded([...without(added, [row], sameScope), row]);
    if (hides) onChange(withPrivileges(grants, row, row.privileges));
    const remark = hides
      ? `The server uses one row for a database, and this one hides ${scopeLabel(hides)}. So it starts with the same privileges.`
      : `${database} has a row already. Edit that one, as a second row would hide it.`;
    setLatest({ scope: row, remark: hides || exists ? remark : undefined });
  }

  function row(scope: Scope): ReactNode {
    const [held, original] = [privilegesIn(grants, scope), privilegesIn(known.access.grants, scope)];
    const place = { database: scope.database && plainName(scope), table: scope.table };
    const { sources = [], hidden = [] } = context ? rightsIn(place, access, context) : {};
    // A row on a database takes the place of the account's other rows there, so those give it nothing.
    const wider = sources.filter((other) => other.via || !other.database || (scope.table && !other.table));
    const inherited = wider.flatMap(({ privileges }) => privileges);
    const possible = privilegesAt(scope, levels);
    const all = levels.database.filter((name) => possible.includes(name) && name !== GRANT_OPTION);
    const label = labelOf(scope);
    return (
      <tr
        key={JSON.stringify([scope.database, scope.table])}
        data-latest={(latest && sameScope(latest.scope, scope)) || undefined}
      >
        <th scope="row">
          {label}{' '}
          {isPattern(scope) && (
            <Badge color="yellow" title="_ and % in this name match other databases too">
              pattern
            </Badge>
          )}{' '}
          {hidden.some((other) => !other.via && sameScope(other, scope)) && (
            <Badge color="red" title={`In ${plainName(scope)}, the server uses another row instead of this one`}>
              hidden
            </Badge>
          )}
        </th>
        <td>
          <Checkbox
            aria-label={`All on ${label}`}
            color="gray"
            disabled={disabled}
            checked={without(all, held).length === 0}
            onChange={({ target }) => set(scope, all, target.checked)}
          />
        </td>
        {levels.database.map((name) => (
          <td key={name} data-changed={held.includes(name) !== original.includes(name) || undefined}>
            {possible.includes(name) && (
              <Checkbox
                aria-label={`${name} on ${label}`}
                title={`${name} on ${label}`}
                disabled={disabled}
                checked={held.includes(name)}
                indeterminate={!held.includes(name) && inherited.includes(name)}
                variant={held.includes(name) ? 'filled' : 'outline'}
                onChange={() => set(scope, [name], !held.includes(name))}
              />
            )}
          </td>
        ))}
      </tr>
    );
  }

  const onServer = privilegesIn(grants, WHOLE_SERVER);
  return (
    <Stack gap="sm">
      <table className={classes.privileges} aria-label="Privileges">
        <thead>
          <tr>
            <th>On</th>
            {['All', ...levels.database].map((name) => (
              <th key={name}>
                <span>{sentenceCase(name.replace('TEMPORARY', 'TEMP.'))}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{scopes.map(row)}</tbody>
      </table>
      {!disabled && <AddScope connectionId={connectionId} ready={context !== undefined} onAdd={add} />}
      {latest?.remark && (
        <Text size="xs" role="status">
          {latest.remark}
        </Text>
      )}
      <details>
        <summary>
          Administrative privileges ({administrative.filter((name) => onServer.includes(name)).length} of{' '}
          {administrative.length})
        </summary>
        <SimpleGrid cols={3} spacing="xs" mt="xs">
          {administrative.map((name) => (
            <Checkbox
              key={name}
              label={name}
              disabled={disabled}
              checked={onServer.includes(name)}
              onChange={({ target }) => set(WHOLE_SERVER, [name], target.checked)}
            />
          ))}
        </SimpleGrid>
      </details>
    </Stack>
  );
}

function AddScope({
  connectionId,
  ready,
  onAdd,
}: {
  connectionId: string;
  ready: boolean;
  onAdd(database: string, table: string | null): void;
}): ReactNode {
  const [database, setDatabase] = useState<string | null>(null);
  const [table, setTable] = useState<string | null>(null);
  const databases = useRoute(listDatabases, { connectionId }, { followsSchema: true });
  const objects = useRoute(listObjects, database ? { connectionId, database } : null, { followsSchema: true });
  const tables = objects.data?.filter(({ kind }) => kind === 'table' || kind === 'view').map(({ name }) => name);
  const common = { w: 180, searchable: true, limit: 200 };
  return (
    <Group gap="xs">
      <Select
        {...common}
        aria-label="Database to add"
        placeholder="Database"
        data={databases.data ?? []}
        value={database}
        onChange={(name) => {
          setDatabase(name);
          setTable(null);
        }}
      />
      <Select
        {...common}
        aria-label="Table to add"
        placeholder="All its tables"
        allowDeselect
        disabled={!database}
        data={tables ?? []}
        value={table}
        onChange={setTable}
      />
      <Button variant="default" disabled={!database || !ready} onClick={() => database && onAdd(database, table)}>
        Add row
      </Button>
      <Text size="xs" c="dimmed" ml="auto">
        A dash: held through a wider row or a role
      </Text>
    </Group>
  );
}
