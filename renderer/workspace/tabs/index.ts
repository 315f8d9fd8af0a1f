// What a feature declares, and the open tabs.

export type {
  Command,
  ExplorerObject,
  Feature,
  ObjectAction,
  ObjectKind,
  ResultsProps,
  Selection,
  Tab,
  TabCommand,
  TabKind,
  TabProps,
} from './feature';
export { DRAGGED_OBJECT } from './feature';
export { actionsFor, allCommands, features, launchers, tabKind } from './registry';
export {
  activateTab,
  closeTab,
  openTab,
  readTabState,
  restoreTabs,
  select,
  type TabRequest,
  updateTab,
  useActiveTab,
  useCloseGuard,
  useSelection,
  useTabDirty,
  useTabState,
  useWorkspace,
  writeTabState,
} from './workspace';
