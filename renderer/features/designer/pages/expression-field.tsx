import { Button, Group, Textarea } from '@mantine/core';
import { type EditorHandle, SqlEditor } from '@renderer/panels/sql-editor';
import { openDialog } from '@renderer/ui/dialogs';
import { IconButton } from '@renderer/ui/layout';
import { IconArrowsDiagonal } from '@tabler/icons-react';
import { type ReactNode, useRef, useState } from 'react';
import classes from '../designer.module.css';

interface ExpressionProps {
  label: string;
  value: string | undefined;
  onChange(text: string): void;
}

/** Every key goes straight to the draft, so that no way of closing the dialog loses text. */
function ExpressionEditor({ label, value = '', onChange, close }: ExpressionProps & { close(): void }): ReactNode {
  const [text, setText] = useState(value);
  const editor = useRef<EditorHandle>(undefined);
  return (
    <>
      <div className={classes.expressionEditor}>
        <SqlEditor
          label={label}
          value={text}
          wrap
          autoFocus
          onChange={(typed) => {
            setText(typed);
            onChange(typed);
          }}
          onReady={(handle) => {
            editor.current = handle;
          }}
        />
      </div>
      <Group justify="space-between" mt="sm">
        <Button variant="default" onClick={() => editor.current?.format()}>
          Format
        </Button>
        <Button onClick={close}>Done</Button>
      </Group>
    </>
  );
}

/** Grows with its SQL, and opens it in the editor. */
export function ExpressionField({
  onChange,
  ...rest
}: ExpressionProps & { placeholder?: string; error?: string }): ReactNode {
  const { label, value = '' } = rest;
  const open = (): Promise<unknown> =>
    openDialog({ title: label, size: 820 }, (close) => (
      <ExpressionEditor label={label} value={value} onChange={onChange} close={() => close()} />
    ));
  return (
    <Textarea
      {...rest}
      classNames={{ input: classes.code }}
      autosize
      maxRows={8}
      spellCheck={false}
      value={value}
      onChange={({ target }) => onChange(target.value)}
      rightSection={<IconButton size="sm" label="Open in the editor" icon={IconArrowsDiagonal} onClick={open} />}
    />
  );
}
