import type { Icon } from '@renderer/base/icon';
import type { StoredTab } from '@shared/contract/app';
import type { SqlMode } from '@shared/sql/quote';
import type { ComponentType } from 'react';

/** `params` were stored, perhaps by another version: parse them before use. */
export type Tab = Omit<StoredTab, 'state' | 'order'>;

export interface TabProps {
  tab: Tab;
  /** Whether the tab is in front. Others stay mounted and hidden, so stop polling while this is false. */
  active: boolean;
}

export interface ResultsProps {
  tab: Tab;
  request?: { sql: string };
  /** The tab holds work of its own that closing it would lose. */
  unsaved: boolean;
  onMode(mode: SqlMode): void;
}

export interface TabKind {
  icon: Icon;
  /** Give a `lazy` component, so that launching does not load it. */
  component: ComponentType<TabProps>;
  /** It can show nothing without its connection, so on a stopped sandbox it waits. */
  needsConnection?: true;
  /** Frees what the main process holds for a closed tab. */
  onClose?(tab: Tab): unknown;
}

export type ObjectKind = 'connection' | 'database' | 'table' | 'view' | 'trigger' | 'procedure' | 'function' | 'event';

/** A row of the explorer. A connection's `database` is empty; a database's `name` is its own. */
export interface ExplorerObject {
  kind: ObjectKind;
  connectionId: string;
  database: string;
  name: string;
}

/** The data type under which a table or view that is dragged from the explorer carries its `ExplorerObject` as JSON. */
export const DRAGGED_OBJECT = 'application/x-tablesmith-object';

/** Where the user is working: the explorer's row, or the tab last brought to the front. */
export interface Selection {
  connectionId?: string;
  database?: string;
  object?: ExplorerObject;
}

/** A failure that `run` throws is shown to the user. */
export interface TabCommand {
  id: string;
  title: string;
  icon?: Icon;
  /** Like `mod+Enter`, `mod+shift+F` or `F5`, where `mod` is Ctrl or Cmd. */
  shortcut?: string;
  disabled?: boolean;
  run(): unknown;
}

/** With `needs`, the user is asked to choose a connection or a database when none is selected. */
export type Command = Omit<TabCommand, 'run' | 'disabled'> & {
  keywords?: string;
  /** Also shows it on the rail and the welcome page, lowest `order` first. For a feature's main door only. */
  launcher?: { order: number; label: string; description: string };
} & (
    | { needs?: undefined; run(selection: Selection): unknown }
    | { needs: 'connection'; run(selection: Selection & { connectionId: string }): unknown }
    | { needs: 'database'; run(selection: Selection & { connectionId: string; database: string }): unknown }
  );

/** An item of the explorer's context menus. The palette offers it for the selected row too. */
export interface ObjectAction {
  title: string;
  icon?: Icon;
  on: ObjectKind[];
  /** Each hundred is a section: 0 open, 100 create, 200 scripts, 300 data in and out, 400 tools, 900 destructive. */
  order: number;
  /** Runs on double-click and Enter. */
  primary?: boolean;
  danger?: boolean;
  /** Groups actions under a sub-menu of this name. */
  submenu?: string;
  when?(object: ExplorerObject): boolean;
  run(object: ExplorerObject): unknown;
}

/** What `features/<name>/feature.tsx` exports as `feature`. */
export interface Feature {
  tabs?: Record<string, TabKind>;
  commands?: Command[];
  objectActions?: ObjectAction[];
  /** Fills the left pane. */
  Sidebar?: ComponentType;
  /** Stands in the left pane while there is no connection. Give a `lazy` component. */
  FirstConnection?: ComponentType;
  /** For other features' tabs: runs each new `request` in the tab's own session, and shows the outcome. */
  Results?: ComponentType<ResultsProps>;
  /** Always mounted: for listening to events. */
  Overlay?: ComponentType;
  /** In the status bar, given the tab in front. */
  StatusItem?: ComponentType<{ tab?: Tab }>;
}
