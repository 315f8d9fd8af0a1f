import { Text, TextInput } from '@mantine/core';
import { shortcutLabel, shortcutOf } from '@renderer/base/shortcuts';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { type KnownCommand, useKnownCommands } from '@renderer/workspace/commands';
import { useSetting } from '@renderer/workspace/settings';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { conflictsOf, keyProblem } from './key-rules';

function KeyForm({ command, close }: { command: KnownCommand; close: CloseDialog<string> }): ReactNode {
  const [keys] = useSetting('keys');
  const commands = useKnownCommands();
  const [pressed, setPressed] = useState<string>();
  const problem = pressed && keyProblem(pressed);
  const conflicts = pressed ? conflictsOf(command, commands, { ...keys, [command.id]: pressed }) : [];

  function record(event: KeyboardEvent): void {
    const shortcut = shortcutOf(event.nativeEvent);
    if (!shortcut || ['Enter', 'Escape', 'Tab', 'shift+Tab'].includes(shortcut)) return;
    event.preventDefault();
    event.stopPropagation();
    setPressed(shortcut);
  }
  return (
    <DialogForm
      submitLabel="Use this key"
      disabled={!pressed || Boolean(problem)}
      onSubmit={() => close(pressed)}
      onCancel={close}
    >
      <TextInput
        label="Press the new key"
        data-autofocus
        readOnly
        value={pressed ? shortcutLabel(pressed) : ''}
        error={problem}
        onKeyDown={record}
      />
      {conflicts.length > 0 && (
        <Text c="orange" role="status">
          This is also the key of: {conflicts.map(({ title }) => title).join('; ')}
        </Text>
      )}
    </DialogForm>
  );
}

export function askForKey(command: KnownCommand): Promise<string | undefined> {
  return openDialog<string>({ title: command.title, size: 420 }, (close) => <KeyForm {...{ command, close }} />);
}
