import { Text } from '@mantine/core';
import { baseName } from '@renderer/base/path-names';
import { useRoute } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { ErrorAlert, Loading, Toolbar } from '@renderer/ui/layout';
import { previewDump } from '@shared/contract/transfer';
import type { ReactNode } from 'react';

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
