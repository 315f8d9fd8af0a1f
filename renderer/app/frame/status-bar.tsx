import type { Icon } from '@renderer/base/icon';
import { useHostStatus } from '@renderer/host';
import { SandboxButton, useConnection, useWaitsForSandbox } from '@renderer/workspace/databases';
import { features, useActiveTab, useSelection } from '@renderer/workspace/tabs';
import type { ConnectionSummary } from '@shared/contract/connections';
import { describeFlavor, parseFlavor } from '@shared/sql/flavor';
import { IconCircleFilled, IconDatabase, IconLock, IconRoute } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from './frame.module.css';

const STATES: Record<ConnectionSummary['state'], { colour: string; words?: string }> = {
  connected: { colour: 'green' },
  connecting: { colour: 'yellow', words: 'connecting…' },
  reconnecting: { colour: 'yellow', words: 'reconnecting…' },
  disconnected: { colour: 'gray', words: 'not connected' },
  failed: { colour: 'red', words: 'could not connect' },
};

/** The tab in front decides, because that is where a statement would run. */
function useCurrentPlace(): { connection?: ConnectionSummary; database?: string } {
  const [tab, selection] = [useActiveTab(), useSelection()];
  const { connectionId, database } = tab?.connectionId ? tab : selection;
  return { connection: useConnection(connectionId), database };
}

function Item({ icon: Icon, children }: { icon: Icon; children: ReactNode }): ReactNode {
  return (
    <span className={classes.statusItem}>
      <Icon size={13} />
      {children}
    </span>
  );
}

function ConnectionItems({ connection, database }: { connection: ConnectionSummary; database?: string }): ReactNode {
  const { name, address, state, serverVersion, tunnel, readOnly } = connection;
  const { colour, words } = STATES[state];
  return (
    <>
      <span className={classes.statusItem} title={address}>
        <IconCircleFilled size={9} color={`var(--mantine-color-${colour}-6)`} />
        {words ? `${name}: ${words}` : name}
      </span>
      {serverVersion && <span>{describeFlavor(parseFlavor(serverVersion))}</span>}
      {database && <Item icon={IconDatabase}>{database}</Item>}
      {tunnel && <Item icon={IconRoute}>SSH through {tunnel}</Item>}
      {readOnly && <Item icon={IconLock}>Read-only</Item>}
    </>
  );
}

export function StatusBar(): ReactNode {
  const tab = useActiveTab();
  const { connection, database } = useCurrentPlace();
  return (
    <footer className={classes.statusBar} data-production={connection?.production || undefined}>
      {connection ? (
        <ConnectionItems connection={connection} database={database} />
      ) : (
        <span>No connection selected</span>
      )}
      <span className={classes.spacer} />
      {features.map(({ StatusItem }, index) => StatusItem && <StatusItem key={index} tab={tab} />)}
    </footer>
  );
}

export function Banners(): ReactNode {
  const online = useHostStatus((status) => status.online);
  const { connection } = useCurrentPlace();
  const waitsForSandbox = useWaitsForSandbox(useActiveTab()?.connectionId);
  return (
    <>
      {!online && (
        <div className={classes.banner} role="alert">
          This window has lost contact with Tablesmith and keeps trying. If Tablesmith has stopped, start it again: your
          tabs will be there, without what you type from now on.
        </div>
      )}
      {waitsForSandbox && (
        <div className={classes.notice} role="status">
          This tab works on the sandbox, which is not running.
          <SandboxButton />
        </div>
      )}
      {connection?.production && <div className={classes.banner}>Production: {connection.name}</div>}
    </>
  );
}
