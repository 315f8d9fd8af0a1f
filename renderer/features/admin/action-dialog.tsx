import { Progress, Text } from '@mantine/core';
import { notify } from '@renderer/base/notify';
import { call, invalidate, useRoute } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import { ErrorAlert } from '@renderer/ui/layout';
import { withMaskedPassword } from '@shared/admin/action-sql';
import type { Action } from '@shared/admin/model';
import {
  listAccounts,
  listIndexes,
  listProcesses,
  listSizes,
  listVariables,
  previewAction,
  readAccess,
  readAccountSettings,
  readRights,
  runAction,
  type ServerMessage,
} from '@shared/contract/admin';
import { type ReactNode, useEffect, useRef, useState } from 'react';

export const ACCOUNTS = [listAccounts, readAccess, readRights, readAccountSettings];
const AFFECTED: Partial<Record<Action['do'], { name: string }[]>> = {
  kill: [listProcesses],
  'set-variable': [listVariables],
  maintain: [listSizes, listIndexes],
  'drop-index': [listSizes, listIndexes],
};

interface ActionFormProps {
  connectionId: string;
  /** Null while the fields are incomplete. */
  action: Action | null;
  submitLabel: string;
  danger?: boolean;
  /** Shows the SQL, but does not run it yet. */
  held?: boolean;
  /** For a form with no fields. */
  message?: string;
  close: CloseDialog<ServerMessage[]>;
  children?: ReactNode;
}

/** Fields, the SQL that they make, and the button that runs it. Closing the dialog stops the run. */
export function ActionForm({
  connectionId,
  action,
  submitLabel,
  danger,
  held,
  message,
  close,
  children,
}: ActionFormProps): ReactNode {
  const preview = useRoute(previewAction, action && { connectionId, action: withMaskedPassword(action) }, {
    keepPrevious: true,
  });
  const [share, setShare] = useState<number>();
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  async function run(): Promise<void> {
    if (!action) return;
    running.current = new AbortController();
    const onProgress = ({ done, total }: { done: number; total: number }): void =>
      setShare(total > 2 ? done / total : undefined);
    try {
      const messages = await call(runAction, { connectionId, action }, { signal: running.current.signal, onProgress });
      for (const { subject, text } of messages) if (!subject) notify(text, 'warning');
      close(messages);
    } finally {
      setShare(undefined);
      for (const route of AFFECTED[action.do] ?? ACCOUNTS) void invalidate(route);
    }
  }

  const button = danger ? 'cancel' : 'submit';
  return (
    <DialogForm
      submitLabel={submitLabel}
      danger={danger}
      disabled={!action || held || preview.isError}
      focus={children ? undefined : button}
      onSubmit={run}
      onCancel={close}
    >
      {message && <Text>{message}</Text>}
      {children}
      {action && preview.data && (
        <CodeView code={preview.data.map((sql) => `${sql};`).join('\n')} maxHeight={260} wrap />
      )}
      {share !== undefined && <Progress aria-label="Progress" value={share * 100} />}
      <ErrorAlert error={preview.error} />
    </DialogForm>
  );
}

/** Resolves with what the server said, or undefined if the user backed out. */
export function confirmAction(
  title: string,
  props: Omit<ActionFormProps, 'close' | 'children'>,
): Promise<ServerMessage[] | undefined> {
  return openDialog<ServerMessage[]>({ title, size: 'lg' }, (close) => <ActionForm {...props} close={close} />);
}
