import { Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Reader } from './reader';

export default function ManualInDialog({ start }: { start: string }): ReactNode {
  const [address, setAddress] = useState(start);
  return (
    <Stack gap={0} h="70vh">
      <Reader address={address} onGo={setAddress} />
    </Stack>
  );
}
