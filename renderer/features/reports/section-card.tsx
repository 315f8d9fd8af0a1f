import { Group, Text, Title } from '@mantine/core';
import { Figure } from '@renderer/panels/chart';
import { ErrorAlert, IconButton } from '@renderer/ui/layout';
import { type Answer, type Section, sectionName } from '@shared/reports/report';
import { IconArrowDown, IconArrowUp, IconCopy, IconPencil, IconTrash } from '@tabler/icons-react';
import { type ReactNode, useEffect, useRef } from 'react';
import classes from './reports.module.css';

const TALLEST_TABLE = 360;

interface SectionCardProps {
  section: Section;
  index: number;
  isLast: boolean;
  edited: boolean;
  answer?: Answer;
  running: boolean;
  onEdit(): void;
  onMove(by: number): void;
  onDuplicate(): void;
  onRemove(): void;
}

export function SectionCard({ section, index, isLast, edited, answer, running, ...on }: SectionCardProps): ReactNode {
  const card = useRef<HTMLElement>(null);
  useEffect(() => void (edited && card.current?.scrollIntoView({ block: 'nearest' })), [edited]);
  const name = sectionName(section, index);

  function figure(): ReactNode {
    if (answer && 'error' in answer) return <ErrorAlert error={answer.error} />;
    if (answer) return <Figure result={answer} view={section.view} maxHeight={TALLEST_TABLE} />;
    if (section.sql.trim())
      return <Text c="dimmed">{running ? 'Running…' : 'Run the report to see this query’s rows.'}</Text>;
    return !section.text && <Text c="dimmed">Give this section a query or some text.</Text>;
  }
  return (
    <section ref={card} className={classes.card} aria-label={name} data-edited={edited}>
      <Group gap={2} wrap="nowrap">
        <Title order={2} fz={15} flex={1} c={section.title ? undefined : 'dimmed'}>
          {name}
        </Title>
        <IconButton label="Edit the section" icon={IconPencil} onClick={on.onEdit} />
        <IconButton label="Move up" icon={IconArrowUp} disabled={index === 0} onClick={() => on.onMove(-1)} />
        <IconButton label="Move down" icon={IconArrowDown} disabled={isLast} onClick={() => on.onMove(1)} />
        <IconButton label="Duplicate the section" icon={IconCopy} onClick={on.onDuplicate} />
        <IconButton label="Remove the section" icon={IconTrash} onClick={on.onRemove} />
      </Group>
      {section.text && <Text className={classes.text}>{section.text}</Text>}
      {figure()}
    </section>
  );
}
