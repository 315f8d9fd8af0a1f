import { attempt } from '@renderer/base/notify';
import { call, saveSoon, setPreference } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { deleteTab, type StoredTab, saveTab } from '@shared/contract/app';
import { type Dispatch, type SetStateAction, useCallback, useEffect, useEffectEvent, useRef, useState } from 'react';
import type { z } from 'zod';
import { create } from 'zustand';
import type { Selection, Tab } from './feature';
import { tabKind } from './registry';

interface Workspace {
  tabs: Tab[];
  activeId?: string;
  selection: Selection;
}

export const useWorkspace = create<Workspace>(() => ({ tabs: [], selection: {} }));

/** Kept out of the store, so that a keystroke in a tab does not render the frame. */
const storedParts = new Map<string, Pick<StoredTab, 'order' | 'state'>>();
const closeGuards = new Map<string, () => boolean | Promise<boolean>>();

function findTab(id: string | undefined): Tab | undefined {
  return useWorkspace.getState().tabs.find((tab) => tab.id === id);
}

function persist(id: string): void {
  saveSoon(`tab:${id}`, () => {
    const [tab, parts] = [findTab(id), storedParts.get(id)];
    return tab && parts ? call(saveTab, { ...tab, ...parts }) : call(deleteTab, { id });
  });
}

export function restoreTabs(stored: StoredTab[], activeId: unknown): void {
  const tabs = stored.map(({ order, state, ...tab }) => {
    storedParts.set(tab.id, { order, state });
    return tab;
  });
  const active = tabs.find((tab) => tab.id === activeId) ?? tabs.at(-1);
  useWorkspace.setState({
    tabs,
    activeId: active?.id,
    selection: { connectionId: active?.connectionId, database: active?.database },
  });
}

export type TabRequest = Omit<Tab, 'id' | 'params' | 'dirty'> & { params?: Tab['params'] };

/** With a `key`, a tab that is open already comes to the front and is given the new `params`. */
export function openTab(request: TabRequest): string {
  const { tabs } = useWorkspace.getState();
  const sameAs = (tab: Tab): boolean =>
    (['kind', 'key', 'connectionId', 'database'] as const).every((field) => tab[field] === request[field]);
  const open = request.key === undefined ? undefined : tabs.find(sameAs);
  const id = open?.id ?? crypto.randomUUID();
  if (!open) {
    storedParts.set(id, {
      order: Math.max(Date.now(), ...[...storedParts.values()].map(({ order }) => order + 1)),
      state: {},
    });
    useWorkspace.setState({ tabs: [...tabs, { ...request, id, params: request.params ?? {} }] });
    persist(id);
  } else if (request.params && JSON.stringify(request.params) !== JSON.stringify(open.params)) {
    updateTab(id, { params: request.params });
  }
  activateTab(id);
  return id;
}

export function updateTab(id: string, changes: Partial<Omit<Tab, 'id' | 'kind'>>): void {
  useWorkspace.setState(({ tabs }) => ({ tabs: tabs.map((tab) => (tab.id === id ? { ...tab, ...changes } : tab)) }));
  persist(id);
}

/** With no id, shows the welcome page. */
export function activateTab(id: string | undefined): void {
  const { connectionId, database } = findTab(id) ?? {};
  const { selection } = useWorkspace.getState();
  const elsewhere =
    connectionId && (connectionId !== selection.connectionId || (database && database !== selection.database));
  useWorkspace.setState({ activeId: id, ...(elsewhere && { selection: { connectionId, database } }) });
  setPreference('activeTab', id ?? null);
}

/** Asks first when the tab holds unsaved work, unless `force` is set. Tells whether it closed. */
export async function closeTab(id: string, { force = false }: { force?: boolean } = {}): Promise<boolean> {
  const tab = findTab(id);
  if (!tab) return true;
  if (!force && !(await mayClose(tab))) return false;
  const { tabs, activeId } = useWorkspace.getState();
  const position = tabs.findIndex((other) => other.id === id);
  useWorkspace.setState({ tabs: tabs.filter((other) => other.id !== id) });
  if (activeId === id) activateTab((tabs[position + 1] ?? tabs[position - 1])?.id);
  storedParts.delete(id);
  persist(id);
  void attempt(() => tabKind(tab.kind)?.onClose?.(tab));
  return true;
}

async function mayClose({ id, title, dirty }: Tab): Promise<boolean> {
  if ((await closeGuards.get(id)?.()) === false) return false;
  const message = `“${title}” holds work that has not been saved or applied.`;
  return !dirty || confirm({ title: 'Close this tab?', message, confirmLabel: 'Discard and close', danger: true });
}

export function useSelection(): Selection {
  return useWorkspace((workspace) => workspace.selection);
}

export function select(selection: Selection): void {
  useWorkspace.setState({ selection });
}

export function useActiveTab(): Tab | undefined {
  return useWorkspace(({ tabs, activeId }) => tabs.find((tab) => tab.id === activeId));
}

/** What any open tab last stored under `name` with `useTabState`, mounted or not. */
export function readTabState<T>(tabId: string, name: string, schema: z.ZodType<T>): T | undefined {
  const stored = storedParts.get(tabId)?.state[name];
  return stored === undefined ? undefined : schema.safeParse(stored).data;
}

/** Stores a value with the tab without rendering anything. */
export function writeTabState(tabId: string, name: string, value: unknown): void {
  const parts = storedParts.get(tabId);
  if (!parts) return;
  parts.state[name] = value;
  persist(tabId);
}

/** `useState` that survives a restart or a crash. The value must survive JSON. */
export function useTabState<T>(
  { id }: Pick<Tab, 'id'>,
  name: string,
  schema: z.ZodType<T>,
  initial: NoInfer<T> | (() => NoInfer<T>),
): [T, Dispatch<SetStateAction<T>>] {
  const [value, setValue] = useState<T>(() => {
    const stored = readTabState(id, name, schema);
    return stored !== undefined ? stored : initial instanceof Function ? initial() : initial;
  });
  const latest = useRef(value);
  const update = useCallback(
    (change: SetStateAction<T>) => {
      latest.current = change instanceof Function ? change(latest.current) : change;
      writeTabState(id, name, latest.current);
      setValue(latest.current);
    },
    [id, name],
  );
  return [value, update];
}

/** Marks the tab with a dot, and makes closing it ask first. */
export function useTabDirty(tab: Tab, dirty: boolean): void {
  useEffect(() => {
    if (dirty !== (tab.dirty ?? false)) updateTab(tab.id, { dirty });
  }, [tab.id, tab.dirty, dirty]);
}

/** Lets a tab ask its own question before closing, such as about an open transaction. `false` keeps it open. */
export function useCloseGuard({ id }: Pick<Tab, 'id'>, guard: () => boolean | Promise<boolean>): void {
  const ask = useEffectEvent(guard);
  useEffect(() => {
    closeGuards.set(id, () => ask());
    return () => void closeGuards.delete(id);
  }, [id]);
}
