import { Badge, Button, Checkbox, Group, Select, SimpleGrid, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { privilegesIn, without, withPrivileges } from '@shared/admin/access-edits';
import type { AccountAccess, Scope, ScopeGrant } from '@shared/admin/model';
import { escapeWildcards, hasWildcards, sameScope, unescapeWildcards } from '@shared/admin/names';
import { GRANT_OPTION, privilegesAt } from '@shared/admin/privileges';
import { listDatabases, listObjects } from '@shared/contract/explorer';
import { type ReactNode, useState } from 'react';
import classes from './admin.module.css';

interface PrivilegeGridProps {
  connectionId: string;
  known: AccountAccess;
  grants: ScopeGrant[];
  disabled: boolean;
  onChange(grants: ScopeGrant[]): void;
}

const SERVER: Scope = { database: null, table: null };

function sentenceCase(name: string): string {
  return name.charAt(0) + name.slice(1).toLowerCase();
}

/** A row for the server and for each database and table with a grant, and a column for each privilege. */
export function PrivilegeGrid({ connectionId, known, grants, disabled, onChange }: PrivilegeGridProps): ReactNode {
  const { levels, wildcards } = known;
  const [added, setAdded] = useState<Scope[]>([]);
  const plainName = ({ database, table }: Scope): string =>
    wildcards && !table ? unescapeWildcards(database ?? '') : (database ?? '');
  const labelOf = (scope: Scope): string =>
    scope.database ? `${plainName(scope)}.${scope.table ?? '*'}` : 'Whole server';
  const isPattern = ({ database, table }: Scope): boolean => wildcards && !table && hasWildcards(database ?? '');
  const narrower = [...grants, ...without(added, grants, sameScope)].filter(({ database }) => database);
  const scopes = [
    SERVER,
    ...narrower.sort(
      (a, b) => plainName(a).localeCompare(plainName(b)) || (a.table ?? '').localeCompare(b.table ?? ''),
    ),
  ];
  const administrative = without(levels.server, levels.database);

  function set(scope: Scope, names: string[], on: boolean): void {
    onChange(withPrivileges(grants, scope, [...without(privilegesIn(grants, scope), names), ...(on ? names : [])]));
  }

  function row(scope: Scope): ReactNode {
    const [held, original] = [privilegesIn(grants, scope), privilegesIn(known.access.grants, scope)];
    const wider = grants.filter(
      (other) =>
        !other.table &&
        !sameScope(other, scope) &&
        (!other.database || (scope.table && plainName(other) === scope.database)),
    );
    const inherited = wider.flatMap(({ privileges }) => privileges);
    const possible = privilegesAt(scope, levels);
    const all = levels.database.filter((name) => possible.includes(name) && name !== GRANT_OPTION);
    const label = labelOf(scope);
    return (
      <tr key={JSON.stringify([scope.database, scope.table])}>
        <th scope="row">
          {label}{' '}
          {isPattern(scope) && (
            <Badge color="yellow" title="_ and % in this name match other databases too">
              pattern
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

  const onServer = privilegesIn(grants, SERVER);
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
      {!disabled && (
        <AddScope
          connectionId={connectionId}
          onAdd={(database, table) => {
            const scope = { database: wildcards && !table ? escapeWildcards(database) : database, table };
            setAdded([...without(added, [scope], sameScope), scope]);
          }}
        />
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
              onChange={({ target }) => set(SERVER, [name], target.checked)}
            />
          ))}
        </SimpleGrid>
      </details>
    </Stack>
  );
}

function AddScope({
  connectionId,
  onAdd,
}: {
  connectionId: string;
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
      <Button variant="default" disabled={!database} onClick={() => database && onAdd(database, table)}>
        Add row
      </Button>
      <Text size="xs" c="dimmed" ml="auto">
        A dash: held through a wider row
      </Text>
    </Group>
  );
}
