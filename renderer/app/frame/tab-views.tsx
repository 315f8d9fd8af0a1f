import { EmptyState, ErrorBoundary, Loading } from '@renderer/ui/layout';
import { SandboxStopped, useWaitsForSandbox } from '@renderer/workspace/databases';
import { type TabProps, tabKind, useWorkspace } from '@renderer/workspace/tabs';
import { memo, type ReactNode, Suspense, useState } from 'react';
import classes from './frame.module.css';
import { Welcome } from './welcome';

/** A tab is mounted when first shown and stays so, which keeps its results and scroll position. */
const TabView = memo(function TabView({ tab, active }: TabProps): ReactNode {
  const [shown, setShown] = useState(active);
  const waitsForSandbox = useWaitsForSandbox(tab.connectionId);
  if (active && !shown) setShown(true);
  if (!shown) return null;
  const kind = tabKind(tab.kind);
  const Content = kind?.needsConnection && waitsForSandbox ? SandboxStopped : kind?.component;
  return (
    <div
      className={classes.tabView}
      role="tabpanel"
      aria-label={tab.title}
      hidden={!active}
      data-active-tab={active ? '' : undefined}
    >
      <ErrorBoundary>
        <Suspense fallback={<Loading />}>
          {Content ? (
            <Content tab={tab} active={active} />
          ) : (
            <EmptyState title="This tab was opened by a newer Tablesmith">
              Update Tablesmith to see it. Its contents are kept until you close it.
            </EmptyState>
          )}
        </Suspense>
      </ErrorBoundary>
    </div>
  );
});

export function TabViews(): ReactNode {
  const tabs = useWorkspace((workspace) => workspace.tabs);
  const activeId = useWorkspace((workspace) => workspace.activeId);
  return (
    <>
      {activeId === undefined && <Welcome />}
      {tabs.map((tab) => (
        <TabView key={tab.id} tab={tab} active={tab.id === activeId} />
      ))}
    </>
  );
}
