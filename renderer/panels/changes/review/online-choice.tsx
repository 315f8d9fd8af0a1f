import { Checkbox, Progress, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { formatCount } from '@shared/base/format';
import {
  describeOnline,
  hasOnlineTool,
  LARGE_TABLE,
  type OnlineProgress,
  type OnlineRequest,
  percentCopied,
} from '@shared/contract/online';
import { type ReactNode, useState } from 'react';

/** The offer to alter large tables through a copy. It is made where tables are altered and the tool is installed. */
export function useOnlineChoice(altersTables: boolean, disabled = false): { online?: OnlineRequest; view: ReactNode } {
  const [wanted, setWanted] = useState(false);
  const offered = useRoute(hasOnlineTool, altersTables ? {} : null).data === true;
  const view = offered && (
    <Checkbox
      label="Keep large tables writable, with pt-online-schema-change"
      description={`A change that would block a table of ${formatCount(LARGE_TABLE.rows)} rows or more is made on a copy, which then takes its place.`}
      disabled={disabled}
      checked={wanted}
      onChange={({ target }) => setWanted(target.checked)}
    />
  );
  return { online: offered && wanted ? {} : undefined, view };
}

export function OnlineProgressBar({ progress }: { progress: OnlineProgress }): ReactNode {
  return (
    <Stack gap={3}>
      <Text truncate>{describeOnline(progress)}</Text>
      <Progress aria-label="Rows copied" size="sm" value={percentCopied(progress)} />
    </Stack>
  );
}
