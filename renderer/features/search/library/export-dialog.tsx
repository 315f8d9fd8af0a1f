import { Button, List, SegmentedControl, Stack, Text } from '@mantine/core';
import { useRoute } from '@renderer/host';
import { CodeView, type Language } from '@renderer/ui/code';
import { openDialog } from '@renderer/ui/dialogs';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { exportSearch, type SearchSource } from '@shared/contract/search';
import type { Exports } from '@shared/search/export/exports';
import type { Search } from '@shared/search/syntax/query-text';
import { IconFileExport } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { useWorkbench } from '../workbench';

const FORMS: Record<keyof Exports, { label: string; language: Language; runner: string }> = {
  tag: { label: 'Template tag', language: 'text', runner: 'the Super Search add-on' },
  url: { label: 'URL', language: 'text', runner: 'the Super Search add-on' },
  sql: { label: 'SQL query', language: 'sql', runner: 'this query' },
  model: { label: 'CodeIgniter 4 model', language: 'php', runner: 'this model' },
};

function ExportForms({ source, search }: { source: SearchSource; search: Search }): ReactNode {
  const [form, setForm] = useState<keyof Exports>('tag');
  const { data, error } = useRoute(exportSearch, { source, search });
  if (!data) return error ? <ErrorAlert error={error} /> : <Loading />;
  const { label, language, runner } = FORMS[form];
  return (
    <Stack gap="sm">
      <SegmentedControl
        aria-label="Export as"
        value={form}
        onChange={(value) => setForm(value as keyof Exports)}
        data={Object.entries(FORMS).map(([value, each]) => ({ value, label: each.label }))}
      />
      <CodeView code={data[form].text} language={language} label={label} maxHeight="44vh" wrap={form === 'url'} />
      <div>
        <Text fw={600}>Where {runner} would differ</Text>
        <List size="xs" c="dimmed" pl="md" style={{ overflowWrap: 'anywhere' }}>
          {data[form].differences.map((note) => (
            <List.Item key={note}>{note}</List.Item>
          ))}
        </List>
      </div>
    </Stack>
  );
}

export function ExportButton(): ReactNode {
  const { tab, source, live } = useWorkbench();
  const open = (): unknown =>
    openDialog({ title: 'Export this search', size: 900 }, () => (
      <ExportForms source={source} search={live.state.effective} />
    ));
  useTabCommands(tab, [
    { id: 'search.export', title: 'Search: export as a tag, URL, SQL or model…', icon: IconFileExport, run: open },
  ]);
  return (
    <Button leftSection={<IconFileExport size={14} />} onClick={open}>
      Export
    </Button>
  );
}
