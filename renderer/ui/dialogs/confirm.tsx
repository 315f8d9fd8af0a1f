import { Button, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { CodeView } from '../code';
import { type CloseDialog, DialogForm, openDialog } from './dialog';

export interface Confirmation {
  title: string;
  message?: ReactNode;
  /** Shown as code. */
  detail?: string;
  confirmLabel: string;
  danger?: boolean;
  /** Start on Cancel, so that a stray Enter agrees to nothing. `danger` does this too. */
  cautious?: boolean;
  typeToConfirm?: string;
  /** Done before the dialog closes, so that a failure is shown in it. */
  run?(): Promise<unknown>;
}

export async function confirm(confirmation: Confirmation): Promise<boolean> {
  const options = { title: confirmation.title, size: confirmation.detail ? 'lg' : 480 };
  return (await openDialog<boolean>(options, (close) => <ConfirmForm {...confirmation} close={close} />)) === true;
}

/** As `confirm`, with a safer way to go on beside the one that is asked about. */
export async function confirmOrElse(
  confirmation: Confirmation,
  alternativeLabel: string,
): Promise<boolean | 'alternative'> {
  const answer = await openDialog<boolean | 'alternative'>({ title: confirmation.title, size: 'lg' }, (close) => (
    <ConfirmForm
      {...confirmation}
      close={close}
      extra={<Button onClick={() => close('alternative')}>{alternativeLabel}</Button>}
    />
  ));
  return answer ?? false;
}

/** Shows SQL before it changes anything. */
export function confirmSql({
  sql,
  ...rest
}: Omit<Confirmation, 'detail'> & { sql: string | string[] }): Promise<boolean> {
  return confirm({
    ...rest,
    detail: typeof sql === 'string' ? sql : sql.map((statement) => `${statement};`).join('\n'),
  });
}

function ConfirmForm({
  message,
  detail,
  confirmLabel,
  danger,
  cautious,
  typeToConfirm,
  run,
  close,
  extra,
}: Confirmation & { close: CloseDialog<boolean>; extra?: ReactNode }): ReactNode {
  const [typed, setTyped] = useState('');
  const button = danger || cautious ? 'cancel' : 'submit';
  async function agree(): Promise<void> {
    await run?.();
    close(true);
  }
  return (
    <DialogForm
      submitLabel={confirmLabel}
      danger={danger}
      focus={typeToConfirm ? undefined : button}
      disabled={Boolean(typeToConfirm) && typed !== typeToConfirm}
      onSubmit={agree}
      onCancel={close}
      extra={extra}
    >
      {typeof message === 'string' ? <Text style={{ whiteSpace: 'pre-wrap' }}>{message}</Text> : message}
      {detail && <CodeView code={detail} maxHeight={320} wrap />}
      {typeToConfirm && (
        <TextInput
          label={`Type ${typeToConfirm} to go on`}
          value={typed}
          autoComplete="off"
          data-autofocus
          onChange={({ target }) => setTyped(target.value)}
        />
      )}
    </DialogForm>
  );
}
