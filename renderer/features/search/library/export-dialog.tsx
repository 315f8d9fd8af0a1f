import { Button, Group, List, SegmentedControl, Stack, Text } from '@mantine/core';
import { attempt, notify } from '@renderer/base/notify';
import { call, useRoute } from '@renderer/host';
import { CodeView, type Language } from '@renderer/ui/code';
import { openDialog } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { ErrorAlert, Loading } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { openTab } from '@renderer/workspace/tabs';
import { writeScript } from '@shared/contract/query';
import { exportSearch, type SearchSource } from '@shared/contract/search';
import type { Exports } from '@shared/search/export/exports';
import type { Search } from '@shared/search/syntax/query-text';
import { IconFileExport } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { AddIndexesButton } from '../rankers/add-indexes';
import { sourceName } from '../source/open-source';
import { useWorkbench } from '../workbench';

type Form = keyof Exports;

const FORMS: Record<Form, { label: string; language: Language; runner: string; file: string }> = {
  tag: { label: 'Template', language: 'text', runner: 'the Super Search add-on', file: 'results.html' },
  url: { label: 'URL', language: 'text', runner: 'the Super Search add-on', file: 'search-url.txt' },
  sql: { label: 'SQL query', language: 'sql', runner: 'this query', file: 'search.sql' },
  model: { label: 'CodeIgniter 4 model', language: 'php', runner: 'this model', file: 'SearchModel.php' },
  indexes: { label: 'Indexes', language: 'sql', runner: 'the indexed table', file: 'fulltext-indexes.sql' },
  opensearch: { label: 'OpenSearch or Elasticsearch', language: 'text', runner: 'they', file: 'search.http' },
};

interface ExportFormsProps {
  source: SearchSource;
  search: Search;
  onClose(): void;
  onIndexed(): void;
}

/** The add-on runs only on ExpressionEngine, which the sample stands for. */
function fittingForm(source: SearchSource, offered: Form[]): Form {
  const fitting: Form[] = source.kind === 'engine' || source.kind === 'sample' ? ['tag', 'sql'] : ['sql'];
  return fitting.find((form) => offered.includes(form)) ?? offered[0] ?? 'sql';
}

async function save(form: Form, text: string): Promise<void> {
  const { label, language, file } = FORMS[form];
  // CodeIgniter finds a class by its file's name.
  const className = language === 'php' && /^class (\w+)/m.exec(text)?.[1];
  const path = await pickPath({
    mode: 'save',
    title: `Save: ${label}`,
    suggested: className ? `${className}.php` : file,
  });
  if (!path) return;
  await call(writeScript, { text, file: { path, encoding: 'utf-8', bom: false, lineEnd: '\n' } });
  notify(`Saved ${path}.`);
}

function ExportForms({ source, search, onClose, onIndexed }: ExportFormsProps): ReactNode {
  const [chosen, setChosen] = useState<Form>();
  const { data, error } = useRoute(exportSearch, { source, search });
  const offered = (Object.keys(FORMS) as Form[]).filter((each) => data?.[each]);
  const form = chosen ?? fittingForm(source, offered);
  const exported = data?.[form];
  if (!exported) return error ? <ErrorAlert error={error} /> : <Loading />;
  const { label, language, runner } = FORMS[form];
  const openAsQuery = (): void => {
    const place = 'connectionId' in source ? { connectionId: source.connectionId, database: source.database } : {};
    onClose();
    openTab({ kind: 'query', title: `Search in ${sourceName(source)}`, ...place, params: { sql: exported.text } });
  };
  return (
    <Stack gap="sm">
      <Group gap="xs" wrap="nowrap">
        <SegmentedControl
          aria-label="Export as"
          mr="auto"
          value={form}
          onChange={(value) => setChosen(value as Form)}
          data={offered.map((value) => ({ value, label: FORMS[value].label }))}
        />
        {form === 'indexes' && <AddIndexesButton source={source} search={() => search} onDone={onIndexed} />}
        {language === 'sql' && (
          <Button variant="default" onClick={openAsQuery}>
            Open in a query tab
          </Button>
        )}
        <Button onClick={() => attempt(() => save(form, exported.text))}>Save…</Button>
      </Group>
      {form === 'opensearch' && (
        <Text size="xs">
          BM25 has no SQL form. For SQL or a CodeIgniter model, choose FULLTEXT or Super Search as the ranker.
        </Text>
      )}
      <CodeView code={exported.text} language={language} label={label} maxHeight="44vh" wrap={form === 'url'} />
      <div>
        <Text fw={600}>Where {runner} would differ</Text>
        <List size="xs" c="dimmed" pl="md" style={{ overflowWrap: 'anywhere' }}>
          {exported.differences.map((note) => (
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
    openDialog({ title: 'Export this search', size: 900 }, (close) => (
      <ExportForms source={source} search={live.state.effective} onClose={close} onIndexed={live.runAgain} />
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
