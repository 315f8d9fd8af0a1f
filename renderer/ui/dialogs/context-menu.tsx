import { Menu } from '@mantine/core';
import type { Icon } from '@renderer/base/icon';
import { attempt } from '@renderer/base/notify';
import { Fragment, type ReactNode } from 'react';
import { create } from 'zustand';

export interface MenuEntry {
  title: string;
  icon?: Icon;
  danger?: boolean;
  disabled?: boolean;
  /** A line is drawn between entries of different sections. */
  section?: number;
  submenu?: string;
  run(): unknown;
}

interface Place {
  clientX: number;
  clientY: number;
  preventDefault?(): void;
}

interface OpenMenu {
  x: number;
  y: number;
  entries: MenuEntry[];
  opener: HTMLElement | null;
}

const useMenu = create<{ menu?: OpenMenu }>(() => ({}));

export function openContextMenu(place: Place, entries: MenuEntry[]): void {
  place.preventDefault?.();
  const opener = document.activeElement as HTMLElement | null;
  useMenu.setState({ menu: entries.length > 0 ? { x: place.clientX, y: place.clientY, entries, opener } : undefined });
}

function close(): void {
  useMenu.getState().menu?.opener?.focus();
  useMenu.setState({ menu: undefined });
}

function iconOf({ icon: Icon }: MenuEntry): ReactNode {
  return Icon ? <Icon size={15} stroke={1.6} /> : <span style={{ width: 15 }} />;
}

function Item({ entry, indented }: { entry: MenuEntry; indented: boolean }): ReactNode {
  function choose(): void {
    close();
    void attempt(entry.run);
  }
  return (
    <Menu.Item
      c={entry.danger ? 'var(--mantine-color-error)' : undefined}
      disabled={entry.disabled}
      leftSection={indented && iconOf(entry)}
      closeMenuOnClick={false}
      onClick={choose}
    >
      {entry.title}
    </Menu.Item>
  );
}

function Submenu({ first, entries }: { first: MenuEntry; entries: MenuEntry[] }): ReactNode {
  return (
    <Menu.Sub>
      <Menu.Sub.Target>
        <Menu.Sub.Item leftSection={iconOf(first)}>{first.submenu}</Menu.Sub.Item>
      </Menu.Sub.Target>
      <Menu.Sub.Dropdown>
        {entries.map(
          (entry, index) => entry.submenu === first.submenu && <Item key={index} entry={entry} indented={false} />,
        )}
      </Menu.Sub.Dropdown>
    </Menu.Sub>
  );
}

export function ContextMenuHost(): ReactNode {
  const menu = useMenu((state) => state.menu);
  if (!menu) return null;
  const { x, y, entries } = menu;
  const rows = entries.filter(
    (entry) => !entry.submenu || entries.find(({ submenu }) => submenu === entry.submenu) === entry,
  );
  const indented = entries.some(({ icon, submenu }) => icon || submenu);
  return (
    <Menu
      key={`${x},${y}`}
      opened
      onClose={close}
      position="right-start"
      offset={2}
      zIndex={400}
      returnFocus={false}
      hideDetached={false}
      clickOutsideEvents={['mousedown', 'touchstart']}
      transitionProps={{ duration: 0 }}
    >
      <Menu.Target>
        <button
          type="button"
          aria-label="Actions"
          tabIndex={-1}
          style={{ position: 'fixed', left: x, top: y, padding: 0, border: 0 }}
        />
      </Menu.Target>
      <Menu.Dropdown miw={190}>
        {rows.map((entry, index) => (
          <Fragment key={index}>
            {index > 0 && rows[index - 1]?.section !== entry.section && <Menu.Divider />}
            {entry.submenu ? <Submenu first={entry} entries={entries} /> : <Item entry={entry} indented={indented} />}
          </Fragment>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
