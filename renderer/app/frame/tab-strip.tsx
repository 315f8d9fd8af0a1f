import { openContextMenu } from '@renderer/ui/dialogs';
import { connectionColour, useConnections } from '@renderer/workspace/databases';
import { activateTab, closeTab, type Tab, tabKind, useWorkspace } from '@renderer/workspace/tabs';
import { IconFile, IconX } from '@tabler/icons-react';
import { type CSSProperties, type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import classes from './frame.module.css';
import { closeTabsExcept } from './frame-commands';
import { TabList } from './tab-list';

const STEPS: Record<string, 'previousElementSibling' | 'nextElementSibling'> = {
  ArrowLeft: 'previousElementSibling',
  ArrowRight: 'nextElementSibling',
};

function TabButton({ tab, active, focusable }: { tab: Tab; active: boolean; focusable: boolean }): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const connection = useConnections().find(({ id }) => id === tab.connectionId);
  const Icon = tabKind(tab.kind)?.icon ?? IconFile;
  // The tab in front stays in sight when its title grows or the window shrinks.
  useEffect(() => {
    const button = element.current;
    if (!active || !button?.parentElement) return;
    const observer = new ResizeObserver(() => button.scrollIntoView({ inline: 'nearest', block: 'nearest' }));
    observer.observe(button);
    observer.observe(button.parentElement);
    return () => observer.disconnect();
  }, [active]);

  function onKeyDown({ key, currentTarget }: KeyboardEvent<HTMLElement>): void {
    const step = STEPS[key];
    if (step) (currentTarget[step] as HTMLElement | null)?.focus();
    else if (key === 'Enter' || key === ' ') activateTab(tab.id);
    else if (key === 'Delete') void closeTab(tab.id);
  }

  return (
    <div
      ref={element}
      role="tab"
      className={classes.tab}
      style={{ '--tab-colour': connection && connectionColour(connection) } as CSSProperties}
      aria-selected={active}
      aria-label={tab.title}
      tabIndex={focusable ? 0 : -1}
      title={[connection?.name, tab.database, tab.title].filter(Boolean).join(' › ')}
      data-dirty={tab.dirty || undefined}
      onClick={({ target }) => ((target as Element).closest('[data-close]') ? closeTab(tab.id) : activateTab(tab.id))}
      onAuxClick={({ button }) => button === 1 && closeTab(tab.id)}
      onKeyDown={onKeyDown}
      onContextMenu={(event) =>
        openContextMenu(event, [
          { title: 'Close tab', run: () => closeTab(tab.id) },
          { title: 'Close other tabs', run: () => closeTabsExcept(tab.id) },
          { title: 'Close all tabs', run: () => closeTabsExcept() },
        ])
      }
    >
      <Icon size={15} stroke={1.6} />
      <span className={classes.tabTitle}>{tab.title}</span>
      {tab.database && !` ${tab.title}`.endsWith(` ${tab.database}`) && (
        <span className={classes.tabDatabase}>{tab.database}</span>
      )}
      {/* A tab may hold no button of its own; the keyboard closes it with Delete. */}
      <span className={classes.tabClose} data-close aria-hidden>
        <IconX size={13} />
      </span>
    </div>
  );
}

export function TabStrip(): ReactNode {
  const tabs = useWorkspace((workspace) => workspace.tabs);
  const activeId = useWorkspace((workspace) => workspace.activeId);
  const strip = useRef<HTMLDivElement>(null);
  const [overflows, setOverflows] = useState(false);
  useEffect(() => {
    const element = strip.current;
    if (!element || tabs.length === 0) return;
    const observer = new ResizeObserver(() => setOverflows(element.scrollWidth > element.clientWidth));
    observer.observe(element);
    return () => observer.disconnect();
  }, [tabs]);

  if (tabs.length === 0) return null;
  return (
    <div className={classes.tabBar}>
      <div
        ref={strip}
        className={classes.tabStrip}
        role="tablist"
        aria-label="Open tabs"
        onWheel={({ currentTarget, deltaY }) => currentTarget.scrollBy(deltaY, 0)}
      >
        {tabs.map((tab) => (
          <TabButton
            key={tab.id}
            tab={tab}
            active={tab.id === activeId}
            focusable={tab.id === (activeId ?? tabs[0]?.id)}
          />
        ))}
      </div>
      {overflows && <TabList tabs={tabs} activeId={activeId} />}
    </div>
  );
}
