import { Anchor, Badge, Button, Group, Text } from '@mantine/core';
import { countOf } from '@shared/base/format';
import { describeCardinality, describeEnds, type Relationship } from '@shared/relations/relationships';
import type { Table } from '@shared/schema/model';
import type { ReactNode } from 'react';
import classes from './diagram.module.css';

const MOST_LISTED = 50;

interface SidePanelProps {
  table?: Table;
  relationships: readonly Relationship[];
  dismissedCount: number;
  onReveal(table: string): void;
  onDesign(table: string): void;
  onDeclare(relationship: Relationship): void;
  onDismiss(relationship: Relationship): void;
  onRestore(): void;
}

/** The chosen table's relationships; with none chosen, the inferred ones that wait for a decision. */
export function SidePanel({ table, relationships, dismissedCount, ...on }: SidePanelProps): ReactNode {
  const listed = relationships.filter(({ child, parent, inferred }) =>
    table ? [child, parent].includes(table.name) : inferred,
  );
  return (
    <section className={classes.panel} aria-label="Relationships">
      {table ? (
        <>
          <Group gap="xs" wrap="nowrap" justify="space-between">
            <Text fw={600}>{table.name}</Text>
            <Button flex="none" variant="default" size="compact-xs" onClick={() => on.onDesign(table.name)}>
              Design
            </Button>
          </Group>
          {table.options.comment && <Text c="dimmed">{table.options.comment}</Text>}
        </>
      ) : (
        <>
          <Text fw={600}>{listed.length > 0 ? countOf(listed.length, 'inferred relationship') : 'Relationships'}</Text>
          <Text size="xs" c="dimmed">
            {listed.length > 0 ? 'Dashed lines are guessed from names.' : 'Choose a table to list its own.'} To add a
            foreign key, drag from a column to the column that it points at. Double-click a table to design it.
          </Text>
        </>
      )}
      {table && listed.length === 0 && (
        <Text c="dimmed">Nothing links to or from it. Drag from a column to add a foreign key.</Text>
      )}
      {listed.slice(0, MOST_LISTED).map((each) => (
        <fieldset key={each.id} className={classes.relationship} aria-label={describeEnds(each)}>
          <Anchor
            component="button"
            size="xs"
            ta="left"
            onClick={() => on.onReveal(each.child === table?.name ? each.parent : each.child)}
          >
            {describeEnds(each)}
          </Anchor>
          <Group gap={6}>
            <Text size="xs" c="dimmed">
              {describeCardinality(each)}
            </Text>
            {each.inferred && table && <Badge color="gray">inferred</Badge>}
          </Group>
          {each.inferred && (
            <Group gap={4} mt={2}>
              <Button variant="light" size="compact-xs" onClick={() => on.onDeclare(each)}>
                Make foreign key
              </Button>
              <Button variant="subtle" color="gray" size="compact-xs" onClick={() => on.onDismiss(each)}>
                Dismiss
              </Button>
            </Group>
          )}
        </fieldset>
      ))}
      {listed.length > MOST_LISTED && (
        <Text size="xs" c="dimmed">
          And {listed.length - MOST_LISTED} more. Choose a table to see its own.
        </Text>
      )}
      {dismissedCount > 0 && (
        <Button flex="none" variant="default" size="compact-xs" onClick={on.onRestore}>
          Bring back {dismissedCount} dismissed
        </Button>
      )}
    </section>
  );
}
