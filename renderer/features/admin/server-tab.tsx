import { Badge, Button, Tabs } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { EmptyState, Loading } from '@renderer/ui/layout';
import { useConnection } from '@renderer/workspace/databases';
import { type TabProps, updateTab } from '@renderer/workspace/tabs';
import { connect } from '@shared/contract/connections';
import { IconPlugConnectedX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './admin.module.css';
import { Dashboard } from './dashboard';
import type { ViewProps } from './parts';
import { Processes } from './processes';
import { ReplicationView } from './replication';
import { SECTIONS, type Section } from './sections';
import { Statements } from './statements';
import { Storage } from './storage';
import { Users } from './users';
import { Variables } from './variables';

const VIEWS: Record<Section, (props: ViewProps) => ReactNode> = {
  dashboard: Dashboard,
  processes: Processes,
  statements: Statements,
  replication: ReplicationView,
  variables: (props) => <Variables {...props} kind="variables" />,
  status: (props) => <Variables {...props} kind="status" />,
  storage: Storage,
  users: Users,
};

const NAMES = Object.keys(SECTIONS) as Section[];

export function ServerTab({ tab, active }: TabProps): ReactNode {
  const connection = useConnection(tab.connectionId);
  const section = NAMES.find((name) => name === tab.params.section) ?? 'dashboard';
  // A section that was visited stays mounted, with its charts' history and its filter.
  const [visited, setVisited] = useState([section]);
  if (!visited.includes(section)) setVisited([...visited, section]);

  if (!connection)
    return (
      <EmptyState icon={IconPlugConnectedX} title="This connection is not available">
        It has been deleted, so you can close this tab.
      </EmptyState>
    );
  if (connection.state === 'connecting') return <Loading label="Connecting…" />;
  if (connection.state === 'disconnected' || connection.state === 'failed') {
    const button = (
      <Button onClick={() => attempt(() => call(connect, { connectionId: connection.id }))}>Connect</Button>
    );
    return (
      <EmptyState icon={IconPlugConnectedX} title={`${connection.name} is not connected`} actions={button}>
        {connection.error?.message}
      </EmptyState>
    );
  }
  return (
    <Tabs
      className={classes.column}
      value={section}
      keepMountedMode="display-none"
      onChange={(value) => updateTab(tab.id, { params: { ...tab.params, section: value } })}
    >
      <div className={classes.sections}>
        <Tabs.List flex={1}>
          {NAMES.map((name) => (
            <Tabs.Tab key={name} value={name}>
              {SECTIONS[name]}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        {connection.readOnly && (
          <Badge className={classes.readOnly} color="gray">
            Read-only: nothing can be changed
          </Badge>
        )}
      </div>
      {NAMES.map((name) => {
        const View = VIEWS[name];
        return (
          <Tabs.Panel key={name} value={name} className={classes.column}>
            {visited.includes(name) && (
              <View
                tab={tab}
                connectionId={connection.id}
                readOnly={connection.readOnly}
                visible={active && name === section && connection.state === 'connected'}
              />
            )}
          </Tabs.Panel>
        );
      })}
    </Tabs>
  );
}
