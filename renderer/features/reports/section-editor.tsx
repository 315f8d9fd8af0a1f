import { Group, Text, Textarea } from '@mantine/core';
import { ViewFields } from '@renderer/panels/chart';
import { SqlEditor } from '@renderer/panels/sql-editor';
import { TextField } from '@renderer/ui/fields';
import { IconButton } from '@renderer/ui/layout';
import type { Tab } from '@renderer/workspace/tabs';
import type { Section } from '@shared/reports/report';
import type { ResultColumn } from '@shared/rows/cell';
import { IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import classes from './reports.module.css';

interface SectionEditorProps {
  tab: Tab;
  section: Section;
  /** Those of its query, once that has run. */
  columns?: readonly ResultColumn[];
  onChange(changes: Partial<Section>): void;
  onClose(): void;
}

export function SectionEditor({ tab, section, columns, onChange, onClose }: SectionEditorProps): ReactNode {
  return (
    <div className={classes.editor}>
      <Group gap="xs" align="end">
        <TextField label="Heading" flex={1} value={section.title} onChange={(title) => onChange({ title })} />
        <IconButton label="Close the section’s editor" icon={IconX} onClick={onClose} />
      </Group>
      <Textarea
        label="Text"
        rows={2}
        resize="vertical"
        value={section.text}
        onChange={({ target }) => onChange({ text: target.value })}
      />
      <div className={classes.sql}>
        <SqlEditor
          label="The section’s query"
          placeholder="SELECT … WHERE created >= :since"
          wrap
          connectionId={tab.connectionId}
          database={tab.database}
          value={section.sql}
          onChange={(sql) => onChange({ sql })}
        />
      </div>
      {columns ? (
        <ViewFields withTable columns={columns} view={section.view} onChange={(view) => onChange({ view })} />
      ) : (
        <Text size="xs" c="dimmed">
          Run the report to choose a chart for this query.
        </Text>
      )}
    </div>
  );
}
