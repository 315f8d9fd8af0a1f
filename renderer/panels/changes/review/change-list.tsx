import { Badge, Group, Text } from '@mantine/core';
import { countOf, formatCount } from '@shared/base/format';
import type { ReviewedChange } from '@shared/projects/model';
import type { ReactNode } from 'react';
import classes from '../changes.module.css';

const MOST_LISTED = 200;

export interface ListedChange extends ReviewedChange {
  badges?: ReactNode;
  notes?: ReactNode;
}

function ChangeItem({ title, details, losses, badges, notes }: ListedChange): ReactNode {
  return (
    <li data-loses={losses.length > 0 || undefined}>
      <Text fw={500}>{title}</Text>
      {details.map((detail, at) => (
        <Text key={at} size="xs" lineClamp={3} title={detail}>
          {detail}
        </Text>
      ))}
      <Group gap={6} mt={losses.length > 0 || badges ? 3 : 0}>
        {losses.length > 0 && <Badge color="red">Can lose data</Badge>}
        {badges}
      </Group>
      {losses.map((loss, at) => (
        <Text key={at} size="xs" c="red" mt={2}>
          {loss}
        </Text>
      ))}
      {notes}
    </li>
  );
}

/** The review that every way to a change shares: each as before and after, with what it can lose. */
export function ChangeList({
  changes,
  label = 'Changes and their risks',
}: {
  changes: readonly ListedChange[];
  label?: string;
}): ReactNode {
  if (changes.length === 0) return null;
  const losing = changes.filter(({ losses }) => losses.length > 0).length;
  const listed = changes.filter(({ losses }, at) => at < MOST_LISTED || losses.length > 0);
  return (
    <>
      <Text fw={600}>
        {countOf(changes.length, 'change')}
        {losing > 0 && (
          <Text span inherit c="red">
            , {formatCount(losing)} can lose data
          </Text>
        )}
      </Text>
      <ul className={classes.changes} aria-label={label}>
        {listed.map((change, at) => (
          <ChangeItem key={at} {...change} />
        ))}
        {listed.length < changes.length && (
          <li>And {formatCount(changes.length - listed.length)} more, which lose no data.</li>
        )}
      </ul>
    </>
  );
}
