import { Alert, Checkbox, Progress, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { formatCount } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import {
  describeOnline,
  hasOnlineTool,
  LARGE_TABLE,
  NOT_ONLINE_HINT,
  type OnlineProgress,
  type OnlineRequest,
  onlineRefusals,
  percentCopied,
} from '@shared/contract/online';
import type { StepReport } from '@shared/projects/model';
import type { Change } from '@shared/schema/model';
import { changesToSql } from '@shared/schema/plan';
import { IconCircleX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { useScratchServer } from '../preferences';

export function statementsToRun(files: readonly StepReport[], changes: readonly Change[]): string[] {
  return [...files.flatMap(({ statements }) => statements), ...changesToSql(changes)];
}

interface OnlineChoice {
  online?: OnlineRequest;
  view: ReactNode;
  /** It is chosen, and a statement is known to be refused or the answer is still awaited. */
  blocked: boolean;
}

/** The offer to alter large tables through a copy. It is made where tables are altered and the tool is installed. */
export function useOnlineChoice(target: DatabaseRef | undefined, statements: string[], running = false): OnlineChoice {
  const [wanted, setWanted] = useState(false);
  const [scratchConnectionId] = useScratchServer();
  const altersTables = statements.some((sql) => /\bALTER\s+(?:\w+\s+){0,2}TABLE\b/i.test(sql));
  const offered = useRoute(hasOnlineTool, target && altersTables ? {} : null).data === true;
  const online = offered && wanted ? {} : undefined;
  const input = online && target && !running ? { target, statements, online, scratchConnectionId } : null;
  const { data: refusals = [], isFetching } = useRoute(onlineRefusals, input, { staleTime: 0 });
  const view = offered && (
    <>
      <Checkbox
        label="Keep large tables writable, with pt-online-schema-change"
        description={`A change that would block a table of ${formatCount(LARGE_TABLE.rows)} rows or more is made on a copy, which then takes its place.`}
        disabled={running}
        checked={wanted}
        onChange={({ target }) => setWanted(target.checked)}
      />
      {refusals.length > 0 && (
        <Alert ref={reveal} color="red" icon={<IconCircleX size={18} />}>
          {refusals.join(' ')} {NOT_ONLINE_HINT}
        </Alert>
      )}
    </>
  );
  return { online, view, blocked: isFetching || refusals.length > 0 };
}

function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

export function OnlineProgressBar({ progress }: { progress: OnlineProgress }): ReactNode {
  return (
    <Stack gap={3}>
      <Text truncate>{describeOnline(progress)}</Text>
      <Progress aria-label="Rows copied" size="sm" value={percentCopied(progress)} />
    </Stack>
  );
}
