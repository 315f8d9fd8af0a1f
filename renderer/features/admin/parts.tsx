import { Button, Menu, Text, TextInput } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { CommandIcons, useTabCommands } from '@renderer/workspace/commands';
import type { Tab, TabCommand } from '@renderer/workspace/tabs';
import type { Fact } from '@shared/contract/admin';
import { IconChevronDown, IconInfoCircle, IconSearch } from '@tabler/icons-react';
import type { UseQueryResult } from '@tanstack/react-query';
import { Fragment, type ReactNode } from 'react';
import classes from './admin.module.css';

export interface ViewProps {
  tab: Tab;
  connectionId: string;
  readOnly: boolean;
  /** In front and connected: only then does it poll, or offer its commands. */
  visible: boolean;
}

/** With a `label` it is a text button; without, its icon. */
export type ViewCommand = TabCommand & { label?: string };

/** Buttons that are in the command palette too. */
export function CommandButtons({ view, commands }: { view: ViewProps; commands: ViewCommand[] }): ReactNode {
  useTabCommands(view.tab, view.visible ? commands : []);
  return commands.map(({ label, icon, ...command }) =>
    icon && !label ? (
      <CommandIcons key={command.id} commands={[{ ...command, icon }]} />
    ) : (
      <Button key={command.id} variant="default" disabled={command.disabled} onClick={() => attempt(command.run)}>
        {label ?? command.title}
      </Button>
    ),
  );
}

/** As `CommandButtons`, behind one button. */
export function CommandMenu({
  view,
  label,
  commands,
}: {
  view: ViewProps;
  label: string;
  commands: TabCommand[];
}): ReactNode {
  useTabCommands(view.tab, view.visible ? commands : []);
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button
          variant="default"
          disabled={commands.every(({ disabled }) => disabled)}
          rightSection={<IconChevronDown size={14} />}
        >
          {label}
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {commands.map(({ id, title, disabled, run }) => (
          <Menu.Item key={id} disabled={disabled} onClick={() => attempt(run)}>
            {title}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

/** Names and their values, in two columns. */
export function Facts({ facts }: { facts: readonly Fact[] }): ReactNode {
  return (
    <dl className={classes.facts}>
      {facts.map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

interface FilterProps {
  width?: number | string;
  label: string;
  value: string;
  onChange(value: string): void;
}

export function Filter({ label, width = 200, value, onChange }: FilterProps): ReactNode {
  return (
    <TextInput
      aria-label={label}
      placeholder={label}
      w={width}
      leftSection={<IconSearch size={14} />}
      spellCheck={false}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

/** Every word of the filter must be somewhere in the texts. */
export function matches(filter: string, ...texts: (string | undefined)[]): boolean {
  const haystack = texts.join('\n').toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => haystack.includes(word));
}

/** A query's error, what the account may not see, and its data. The last good data stays during a failure. */
export function Loaded<Data extends object>({
  query,
  children,
}: {
  query: UseQueryResult<Data>;
  children(data: Data): ReactNode;
}): ReactNode {
  const { data, error, refetch } = query;
  const limits = (data as { limits?: string[] } | undefined)?.limits ?? [];
  return (
    <>
      <ErrorAlert m="sm" error={error} onRetry={refetch} />
      {limits.map((limit) => (
        <Note key={limit}>{limit}</Note>
      ))}
      {data ? children(data) : !error && <Loading />}
    </>
  );
}

export function Note({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className={classes.note}>
      <IconInfoCircle size={15} />
      <Text size="xs">{children}</Text>
    </div>
  );
}

export function formatSeconds(seconds: number): string {
  if (seconds < 60) return `${seconds} s`;
  const [minutes, hours, days] = [60, 3600, 86_400].map((unit) => Math.floor(seconds / unit)) as [
    number,
    number,
    number,
  ];
  if (hours < 1) return `${minutes} min ${seconds % 60} s`;
  return days < 1 ? `${hours} h ${minutes % 60} min` : `${days} d ${hours % 24} h`;
}
