import { Badge, Box, Checkbox, CloseButton, Group, Text } from '@mantine/core';
import { useConnections } from '@renderer/workspace/databases';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { FleetResult } from '@shared/contract/fleet';
import {
  describeStanding,
  type FleetDatabase,
  type FleetStatus,
  fleetColumns,
  fleetLabel,
} from '@shared/projects/fleet';
import type { ReactNode } from 'react';
import classes from './fleet.module.css';
import { STATES } from './timeline';

const OUTCOMES = {
  done: { label: 'Migrated', colour: 'green' },
  failed: { label: 'Failed', colour: 'red' },
  'not-run': { label: 'Not begun', colour: 'gray' },
  current: undefined,
};

export function databaseKey({ target }: { target: DatabaseRef }): string {
  return `${target.connectionId}/${target.database}`;
}

interface MemberPillsProps {
  members: DatabaseRef[];
  disabled: boolean;
  onRemove(member: DatabaseRef): void;
}

export function MemberPills({ members, disabled, onRemove }: MemberPillsProps): ReactNode {
  const connections = useConnections();
  return (
    <div className={classes.members}>
      {members.map((target) => {
        const server = connections.find(({ id }) => id === target.connectionId)?.name ?? 'A deleted connection';
        const label = fleetLabel({ server, target });
        return (
          <span key={databaseKey({ target })} className={classes.member}>
            {label}
            <CloseButton
              size="sm"
              aria-label={`Remove ${label}`}
              disabled={disabled}
              onClick={() => onRemove(target)}
            />
          </span>
        );
      })}
    </div>
  );
}

interface DatabaseTableProps {
  databases: FleetDatabase[];
  results?: FleetResult[];
  leftOut: ReadonlySet<string>;
  /** Absent while the choice cannot be changed. */
  onLeftOut?(keys: ReadonlySet<string>): void;
}

export function DatabaseTable({ databases, results = [], leftOut, onLeftOut }: DatabaseTableProps): ReactNode {
  const outcomes = new Map(results.map((result) => [databaseKey(result), OUTCOMES[result.outcome]]));
  const toggle = (key: string): void =>
    onLeftOut?.(new Set(leftOut.has(key) ? [...leftOut].filter((each) => each !== key) : [...leftOut, key]));
  return (
    <Box className={classes.scroller} tabIndex={0}>
      <table className={classes.table} aria-label="Databases">
        <thead>
          <tr>
            <th>Database</th>
            <th>Standing</th>
          </tr>
        </thead>
        <tbody>
          {databases.map((database) => {
            const key = databaseKey(database);
            const runnable = database.steps.length > 0 && !database.readOnly;
            const outcome = outcomes.get(key);
            return (
              <tr key={key}>
                <td>
                  <Group gap={6} wrap="nowrap">
                    <Checkbox
                      aria-label={`Migrate ${fleetLabel(database)}`}
                      disabled={!runnable || !onLeftOut}
                      checked={runnable && !leftOut.has(key)}
                      onChange={() => toggle(key)}
                    />
                    <Group gap={6}>
                      <Text>{fleetLabel(database)}</Text>
                      {database.production && <Badge color="red">Production</Badge>}
                      {database.readOnly && <Badge color="yellow">Read-only</Badge>}
                    </Group>
                  </Group>
                </td>
                <td>
                  <Group gap={6}>
                    {outcome && <Badge color={outcome.colour}>{outcome.label}</Badge>}
                    <Text c={database.error || database.refusal ? 'red' : undefined}>{describeStanding(database)}</Text>
                  </Group>
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </Box>
  );
}

/** The newest migration comes first, since that is where databases differ. */
export function StateTable({ status }: { status: FleetStatus }): ReactNode {
  const columns = fleetColumns(status);
  return (
    <Box className={classes.scroller} tabIndex={0}>
      <table className={classes.table} aria-label="Migrations by database">
        <thead>
          <tr>
            <th>Migration</th>
            {columns.map(({ title }, at) => (
              <th key={at}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {status.migrations.toReversed().map(({ id, name, version }) => (
            <tr key={id}>
              <td title={id}>
                {name}
                <Text size="xs" c="dimmed">
                  {version}
                </Text>
              </td>
              {columns.map(({ states: { [id]: state } }, at) => (
                <td key={at}>{state && <Badge color={STATES[state].colour}>{STATES[state].label}</Badge>}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Box>
  );
}
