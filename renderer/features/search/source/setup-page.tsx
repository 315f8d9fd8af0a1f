import { Button, Group, Select, Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import classes from './setup.module.css';

interface SetupPageProps {
  title: string;
  about: string;
  /** Absent while the choices are not complete. */
  onSubmit?(): void;
  onCancel?(): void;
  children: ReactNode;
}

export function SetupPage({ title, about, onSubmit, onCancel, children }: SetupPageProps): ReactNode {
  return (
    <>
      <div className={classes.page}>
        <Stack gap="md" maw={940} mx="auto">
          <div>
            <Title order={2}>{title}</Title>
            <Text c="dimmed">{about}</Text>
          </div>
          {children}
        </Stack>
      </div>
      <Group className={classes.footer} gap="xs" justify="flex-end">
        {onCancel && (
          <Button variant="default" onClick={onCancel}>
            Cancel
          </Button>
        )}
        <Button disabled={!onSubmit} onClick={onSubmit}>
          Start searching
        </Button>
      </Group>
    </>
  );
}

export function Step({ title, about, children }: { title: string; about: string; children: ReactNode }): ReactNode {
  return (
    <section className={classes.step} aria-label={title}>
      <div>
        <Title order={3}>{title}</Title>
        <Text c="dimmed" size="xs">
          {about}
        </Text>
      </div>
      <div>{children}</div>
    </section>
  );
}

const TIME_ZONES = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])];

export function TimeZoneSelect({ value, onChange }: { value: string; onChange(zone: string): void }): ReactNode {
  return (
    <Select
      label="Time zone of dates"
      searchable
      limit={50}
      data={TIME_ZONES}
      value={value}
      onChange={(zone) => zone && onChange(zone)}
    />
  );
}
