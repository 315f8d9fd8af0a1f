import { Text } from '@mantine/core';
import { previewDump } from '@shared/contract/transfer';
import type { ReactNode } from 'react';
import { useRoute } from '../../app/ipc';
import { CodeView } from '../../ui/code-view';
import { Loading } from '../../ui/empty-state';
import { ErrorAlert } from '../../ui/error-alert';
import { baseName } from '../../ui/path-names';
import { Toolbar } from '../../ui/toolbar';

export function DumpPreview({ path }: { path: string }): ReactNode {
  const { data, error } = useRoute(previewDump, { path });
  if (error) return <ErrorAlert m="sm" error={error} />;
  if (data === undefined) return <Loading />;
  return (
    <>
      <Toolbar>
        <Text c="dimmed">The start of {baseName(path)}</Text>
      </Toolbar>
      <CodeView code={data} label="The start of the dump" fill />
    </>
  );
}
