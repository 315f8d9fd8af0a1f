import { Badge, Button, Divider, Menu, Text, Tooltip } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { IconButton, Toolbar } from '@renderer/ui/layout';
import { useKeyLabel } from '@renderer/workspace/commands';
import { DatabasePicker } from '@renderer/workspace/databases';
import type { Tab, TabCommand } from '@renderer/workspace/tabs';
import { IconDots } from '@tabler/icons-react';
import { Fragment, type ReactNode } from 'react';
import type { QueryCommands } from './query-commands';
import type { Runner } from './use-runner';
import type { TabSession } from './use-session';

function CommandButton({
  command,
  label,
  ...look
}: {
  command: TabCommand;
  label: string;
  variant?: string;
  color?: string;
  miw?: number;
}): ReactNode {
  const { icon: Icon, title, disabled, run } = command;
  const key = useKeyLabel()(command);
  return (
    <Tooltip label={key ? `${title} (${key})` : title}>
      <Button
        variant="default"
        px={10}
        {...look}
        leftSection={Icon && <Icon size={14} />}
        disabled={disabled}
        onClick={() => attempt(run)}
      >
        {label}
      </Button>
    </Tooltip>
  );
}

function CommandIcon({ command: { icon, title, shortcut, disabled, run } }: { command: TabCommand }): ReactNode {
  return icon && <IconButton label={title} {...{ icon, shortcut, disabled }} onClick={() => attempt(run)} />;
}

function MoreMenu({ sections }: { sections: TabCommand[][] }): ReactNode {
  const keyLabel = useKeyLabel();
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <IconButton label="More" icon={IconDots} />
      </Menu.Target>
      <Menu.Dropdown>
        {sections.map((section, index) => (
          <Fragment key={index}>
            {index > 0 && <Menu.Divider />}
            {section.map(({ id, title, shortcut, disabled, run }) => (
              <Menu.Item
                key={id}
                disabled={disabled}
                rightSection={
                  keyLabel({ id, shortcut }) && (
                    <Text size="xs" c="dimmed">
                      {keyLabel({ id, shortcut })}
                    </Text>
                  )
                }
                onClick={() => attempt(run)}
              >
                {title}
              </Menu.Item>
            ))}
          </Fragment>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

export function QueryToolbar({
  tab,
  session,
  runner: { busy, cancelling },
  commands: c,
}: {
  tab: Tab;
  session: TabSession;
  runner: Runner;
  commands: QueryCommands;
}): ReactNode {
  const { transaction, autocommit = true } = session.state ?? {};
  const end = (
    <>
      <DatabasePicker value={tab} disabled={busy} onChange={(choice) => attempt(() => session.move(choice))} />
      <CommandIcon command={c.history} />
      <MoreMenu
        sections={[
          [c.analyse, c.onError, c.autocommit],
          [c.saved, c.name, c.builder],
          [c.open, c.save, c.saveAs, c.saveAsUtf8, c.reopen],
        ]}
      />
    </>
  );
  return (
    <Toolbar end={end}>
      {busy ? (
        <CommandButton
          command={c.cancel}
          label={cancelling ? 'Cancelling…' : 'Cancel'}
          variant="filled"
          color="red"
          miw={88}
        />
      ) : (
        <CommandButton command={c.run} label="Run" variant="filled" miw={88} />
      )}
      <CommandIcon command={c.runAll} />
      <CommandButton command={c.explain} label="Explain" />
      <CommandIcon command={c.profile} />
      <CommandIcon command={c.format} />
      {(transaction === 'open' || !autocommit) && (
        <>
          <Divider orientation="vertical" my={4} />
          <Badge color={transaction === 'open' ? 'yellow' : 'gray'}>
            {transaction === 'open' ? 'In transaction' : 'Manual commit'}
          </Badge>
          <CommandButton command={c.commit} label="Commit" />
          <CommandButton command={c.rollback} label="Roll back" />
        </>
      )}
    </Toolbar>
  );
}
