import { SimpleGrid, Text, Textarea } from '@mantine/core';
import { Choice } from '@renderer/ui/fields';
import { EMPTY_QUERY, SET_OPERATORS } from '@shared/query-builder/model';
import type { ReactNode } from 'react';
import classes from './builder.module.css';
import { SubqueryButton } from './fields';
import type { Level } from './level';

export const TEXT_PARTS = [
  ['before', 'Before the statement', 'Comments, WITH …'],
  ['modifiers', 'After its first word', 'IGNORE, optimizer hints'],
  ['windows', 'Named windows', 'w AS (ORDER BY …)'],
  ['after', 'At its end', 'FOR UPDATE, ON DUPLICATE KEY UPDATE …'],
] as const;

/** A union, and the parts that are kept as text. */
export function MorePage({ level }: { level: Level }): ReactNode {
  const { query } = level;
  const { kind, next } = query;
  return (
    <>
      {(kind === 'SELECT' || next) && (
        <div className={classes.row}>
          <Choice
            aria-label="Combine with another SELECT"
            none="No union"
            options={SET_OPERATORS}
            value={next?.operator}
            onChange={(operator) =>
              level.edit({ next: operator ? { operator, query: next?.query ?? EMPTY_QUERY } : undefined })
            }
          />
          {next && <SubqueryButton level={level} query={next.query} path={['next', 'query']} />}
          {next && (
            <Text size="xs" c="dimmed">
              The order and limit of the last part apply to all the rows.
            </Text>
          )}
        </div>
      )}
      <SimpleGrid cols={2} spacing="xs">
        {TEXT_PARTS.map(([part, label, placeholder]) => (
          <Textarea
            key={part}
            classNames={{ input: classes.code }}
            {...{ label, placeholder }}
            autosize
            spellCheck={false}
            value={query[part]}
            onChange={({ target }) => level.edit({ [part]: target.value })}
          />
        ))}
      </SimpleGrid>
    </>
  );
}
