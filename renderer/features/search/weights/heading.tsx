import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import playground from '../playground.module.css';

export function Heading({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <Group justify="space-between" h={22} mt={4}>
      <h3 className={playground.heading}>{title}</h3>
      {children}
    </Group>
  );
}
