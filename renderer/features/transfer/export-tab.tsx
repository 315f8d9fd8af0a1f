import { Checkbox, Select, Text, TextInput } from '@mantine/core';
import { useRoute, useTask } from '@renderer/host';
import { CodeView } from '@renderer/ui/code';
import { PathInput } from '@renderer/ui/fields';
import { EmptyState, Loading } from '@renderer/ui/layout';
import type { TabProps } from '@renderer/workspace/tabs';
import { countOf, formatBytes } from '@shared/base/format';
import { pascalName } from '@shared/codegen/php';
import type { PathRequest } from '@shared/contract/app';
import { exportRows, previewExport, ResultOrigin } from '@shared/contract/transfer';
import { FILE_FORMATS, formatOfPath } from '@shared/transfer/file-formats';
import { ExportFormat } from '@shared/transfer/options';
import { IconFileExport } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { z } from 'zod';
import { DataTable, Value } from './data-table';
import { SEPARATORS, TabDatabase, TableSelect, textParam, useForm } from './fields';
import { confirmedPath, fileNameFor } from './save-path';
import { Failure, TransferPage } from './transfer-page';

const Form = z.object({
  table: z.string(),
  path: z.string(),
  format: ExportFormat,
  header: z.boolean(),
  separator: z.string(),
  bom: z.boolean(),
  guardFormulas: z.boolean(),
  bytesAsText: z.boolean().default(false),
});

const DEFAULTS = {
  path: '',
  format: 'csv',
  header: true,
  separator: ',',
  bom: false,
  guardFormulas: true,
  bytesAsText: false,
} as const;

export default function ExportTab({ tab }: TabProps): ReactNode {
  const task = useTask(exportRows);
  const sql = textParam(tab, 'sql');
  const origin = ResultOrigin.safeParse(tab.params.origin).data;
  const [form, change] = useForm(tab, Form, { ...DEFAULTS, table: textParam(tab, 'table') ?? '' }, task.reset);
  const { table, path, format, ...options } = form;
  const { connectionId, database } = tab;
  // A query may be slow or have effects, so it is run only for the export itself.
  const preview = useRoute(
    previewExport,
    connectionId && database && table && !sql ? { connectionId, database, table } : null,
    { followsSchema: true },
  );
  const { extensions } = FILE_FORMATS[format];
  const separated = format === 'csv' || format === 'tsv';
  const stem = table || 'result';
  const suggested = fileNameFor(format === 'seeder' ? `${pascalName(stem)}Seeder` : stem, extensions[0]);
  const request: PathRequest = { mode: 'save', title: 'Export to', extensions, suggested };
  const withPath = (next: string): { path: string; format: ExportFormat } => ({
    path: next,
    format: formatOfPath(next) ?? format,
  });

  async function start(): Promise<void> {
    const settled = await confirmedPath(path, request);
    if (!connectionId || !settled) return;
    const file = path ? { path, format } : withPath(settled);
    change(file);
    await task.run({ ...options, ...file, connectionId, database, table: table || undefined, sql, origin });
  }

  function chooseFormat(next: ExportFormat): void {
    change({ format: next, path: path.replace(/\.\w+?(?=(?:\.gz)?$)/, `.${FILE_FORMATS[next].extensions[0]}`) });
  }

  const toggle = (
    name: 'header' | 'bom' | 'guardFormulas' | 'bytesAsText',
    label: string,
    description?: string,
  ): ReactNode => (
    <Checkbox
      label={label}
      description={description}
      checked={form[name]}
      onChange={({ target }) => change({ [name]: target.checked })}
    />
  );
  const settings = (
    <>
      {origin ? (
        <Text size="xs" c="dimmed">
          The query runs again as its tab sees it, with that tab's variables, temporary tables and transaction.
        </Text>
      ) : (
        <TabDatabase tab={tab} onMove={task.reset} />
      )}
      {!sql && (
        <TableSelect label="Table" withViews place={tab} value={table} onChange={(name) => change({ table: name })} />
      )}
      <Select
        label="Format"
        data={ExportFormat.options.map((value) => ({ value, label: FILE_FORMATS[value].label }))}
        value={format}
        onChange={(value) => chooseFormat(ExportFormat.parse(value))}
      />
      <PathInput
        label="File"
        description="End the name in .gz to compress it."
        value={path}
        placeholder="Asked for when you start"
        onChange={(next) => change(withPath(next))}
        request={request}
      />
      {sql && (format === 'sql' || format === 'seeder') && (
        <TextInput
          label="Table to insert into"
          placeholder="The query's own"
          value={table}
          onChange={({ target }) => change({ table: target.value })}
        />
      )}
      {format === 'csv' && (
        <Select
          label="Separator"
          data={SEPARATORS}
          value={form.separator}
          onChange={(value) => change({ separator: value ?? ',' })}
        />
      )}
      {(separated || format === 'xlsx') && toggle('header', 'Column names in the first row')}
      {separated &&
        toggle('guardFormulas', 'Keep formulas as text', 'Puts an apostrophe before text that starts with = + - or @.')}
      {separated && toggle('bom', 'Byte-order mark', 'Excel needs it to read accented letters.')}
      {format !== 'sql' &&
        format !== 'seeder' &&
        toggle(
          'bytesAsText',
          'Binary values as text',
          'Where they hold text. Leave it off for a file that you will import again.',
        )}
    </>
  );

  return (
    <TransferPage
      tab={tab}
      task={task}
      verb="Export"
      missing={!connectionId ? 'Choose a connection.' : !(sql || table) && 'Choose a table.'}
      start={start}
      summary={({ rows, bytes }) => `Exported ${countOf(rows, 'row')} to ${path} (${formatBytes(bytes)}).`}
      settings={settings}
      messages={<Failure error={preview.error} />}
    >
      {sql ? (
        <CodeView code={sql} label="The query to export" fill wrap />
      ) : preview.data?.rows.length ? (
        <DataTable label="The first rows" head={preview.data.columns}>
          {preview.data.rows.map((row, line) => (
            <tr key={line}>
              {row.map((value, index) => (
                <td key={index}>
                  <Value value={value} />
                </td>
              ))}
            </tr>
          ))}
        </DataTable>
      ) : preview.isFetching ? (
        <Loading />
      ) : (
        <EmptyState icon={IconFileExport} title={preview.data ? `${table} has no rows` : 'Export a table'}>
          Choose a table on the left. To export some of its rows, run a query and export the result.
        </EmptyState>
      )}
    </TransferPage>
  );
}
