import { NativeSelect, type NativeSelectProps } from '@mantine/core';
import { useScratchServerChoices } from '@renderer/workspace/databases';
import type { ReactNode } from 'react';
import { useScratchServer } from '../preferences';

/** Where scratch databases are made, for all features at once. */
export function ScratchServerSelect(props: Omit<NativeSelectProps, 'data' | 'value' | 'onChange'>): ReactNode {
  const [server, setServer] = useScratchServer();
  const choices = useScratchServerChoices();
  return (
    <NativeSelect {...props} data={choices} value={server ?? ''} onChange={({ target }) => setServer(target.value)} />
  );
}
