import { Text } from '@mantine/core';
import { call } from '@renderer/host';
import { useSafetyNet } from '@renderer/panels/safety-net';
import { CodeView } from '@renderer/ui/code';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import type { Threat } from '@shared/contract/backups';
import { type Operation, previewOperation, runOperation } from '@shared/contract/explorer';
import type { ReactNode } from 'react';

interface LossFormProps {
  connectionId: string;
  operation: Operation;
  message: string;
  sql: string[];
  close: CloseDialog<boolean>;
}

function threatOf(connectionId: string, operation: Operation): Threat | null {
  const place = { connectionId, database: operation.database };
  if (operation.do === 'drop-database') return { places: [place] };
  const losesRows = operation.do === 'truncate' || (operation.do === 'drop' && operation.kind === 'table');
  return losesRows ? { places: [{ ...place, tables: [operation.name] }] } : null;
}

function LossForm({ connectionId, operation, message, sql, close }: LossFormProps): ReactNode {
  const truncates = operation.do === 'truncate';
  const net = useSafetyNet(threatOf(connectionId, operation), truncates ? 'truncate' : 'drop');
  async function run(): Promise<void> {
    if (!(await net.passes())) return;
    await call(runOperation, { connectionId, operation });
    close(true);
  }
  return (
    <DialogForm submitLabel={truncates ? 'Truncate' : 'Drop'} danger focus="cancel" onSubmit={run} onCancel={close}>
      <Text>{message}</Text>
      <CodeView code={sql.map((statement) => `${statement};`).join('\n')} maxHeight={320} wrap />
      {net.view}
    </DialogForm>
  );
}

/** Shows a DROP or a TRUNCATE, offers a copy of the tables that it takes, and resolves to true once it has run. */
export async function confirmLoss(
  connectionId: string,
  operation: Operation,
  title: string,
  message: string,
): Promise<boolean> {
  const sql = await call(previewOperation, { connectionId, operation });
  const done = await openDialog<boolean>({ title, size: 'lg' }, (close) => (
    <LossForm {...{ connectionId, operation, message, sql, close }} />
  ));
  return done === true;
}
