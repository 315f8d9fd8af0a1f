import { Button, Group, Text } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import type { DatabaseRef } from '@shared/contract/catalog';
import { checkApplied } from '@shared/contract/project-links';
import { type ReactNode, useMemo } from 'react';
import { useScratchServer } from '../preferences';
import { useAutoTask } from '../use-auto-task';

const MOST_NAMED = 5;

interface AlreadyAppliedProps {
  dir: string;
  target: DatabaseRef;
  id: string;
  /** Stands in where the database does not have all of the file's changes. */
  otherwise: ReactNode;
  onMark(): unknown;
}

/** For a file that failed as if it had run before. It can be marked as applied once the database is seen to agree. */
export function AlreadyApplied({
  dir,
  target: { connectionId, database },
  id,
  otherwise,
  onMark,
}: AlreadyAppliedProps): ReactNode {
  const [scratchConnectionId] = useScratchServer();
  const { running, result, error } = useAutoTask(
    checkApplied,
    useMemo(
      () => ({ dir, target: { connectionId, database }, id, scratchConnectionId }),
      [dir, connectionId, database, id, scratchConnectionId],
    ),
  );
  if (running) return <Text role="status">Checking whether {database} has this file's changes already…</Text>;
  if (!result || result.changes === 0 || result.lacking.length > 0) {
    return (
      <>
        {error && (
          <Text>
            Whether {database} has this file's changes could not be checked. {error.message}
          </Text>
        )}
        {result && result.lacking.length > 0 && (
          <Text>
            To match this file, {database} still needs: {result.lacking.slice(0, MOST_NAMED).join('; ')}
            {result.lacking.length > MOST_NAMED && `; and ${result.lacking.length - MOST_NAMED} more`}.
          </Text>
        )}
        {otherwise}
      </>
    );
  }
  return (
    <Group gap="xs" wrap="nowrap">
      <Text flex={1}>
        {database} already has every change that this file makes to the schema.
        {result.writesRows && ' The file also writes rows, which were not checked.'}
      </Text>
      <Button flex="none" onClick={() => attempt(onMark)}>
        Mark as applied
      </Button>
    </Group>
  );
}
