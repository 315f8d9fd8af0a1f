import { Text } from '@mantine/core';
import { baseName } from '@renderer/base/path-names';
import { useSafetyNet } from '@renderer/panels/safety-net';
import { type CloseDialog, DialogForm, openDialog } from '@renderer/ui/dialogs';
import type { RestoreRequest } from '@shared/contract/transfer';
import type { ReactNode } from 'react';

function ConfirmForm({ request, close }: { request: RestoreRequest; close: CloseDialog<boolean> }): ReactNode {
  const net = useSafetyNet({ file: request }, 'restore');
  return (
    <DialogForm
      submitLabel="Restore"
      danger
      focus="cancel"
      onSubmit={async () => (await net.passes()) && close(true)}
      onCancel={close}
    >
      <Text>
        {baseName(request.path)} is checked, and then every statement of it is run. A dump usually drops and replaces
        the tables that it holds.
      </Text>
      {net.view}
    </DialogForm>
  );
}

export async function confirmRestore(request: RestoreRequest): Promise<boolean> {
  const title = `Restore into ${request.database ?? 'the databases that the file names'}?`;
  const agreed = await openDialog<boolean>({ title, size: 480 }, (close) => (
    <ConfirmForm request={request} close={close} />
  ));
  return agreed === true;
}
