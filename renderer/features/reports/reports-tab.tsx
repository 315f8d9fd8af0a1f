import { Anchor, Button, Table } from '@mantine/core';
import { attempt } from '@renderer/base/notify';
import { call, invalidate, useRoute } from '@renderer/host';
import { confirm } from '@renderer/ui/dialogs';
import { pickPath } from '@renderer/ui/fields';
import { EmptyState, ErrorAlert, IconButton, Loading, Toolbar } from '@renderer/ui/layout';
import { useTabCommands } from '@renderer/workspace/commands';
import { openTab, type TabProps } from '@renderer/workspace/tabs';
import { countOf } from '@shared/base/format';
import { deleteReport, listReports, readReportFile } from '@shared/contract/reports';
import { parametersOf, type Report } from '@shared/reports/report';
import { IconReportAnalytics, IconTrash } from '@tabler/icons-react';
import type { ReactNode } from 'react';

function remove({ title }: Report): Promise<unknown> {
  return confirm({
    title: `Delete ${title}?`,
    message: 'Its queries and charts are forgotten. Files that you exported stay.',
    confirmLabel: 'Delete',
    danger: true,
    run: () => call(deleteReport, { title }).then(() => invalidate(listReports)),
  });
}

/** The saved reports, each of which can run on any database. */
export default function ReportsTab({ tab }: TabProps): ReactNode {
  const { data: reports, error } = useRoute(listReports, {});
  const place = { kind: 'report', connectionId: tab.connectionId, database: tab.database };
  const create = (): unknown => openTab({ ...place, title: 'New report' });
  async function openFile(): Promise<void> {
    const path = await pickPath({ mode: 'open', title: 'Open a report’s definition', extensions: ['json'] });
    const report = path && (await call(readReportFile, { path }));
    if (report) openTab({ ...place, title: report.title, params: { report } });
  }
  useTabCommands(tab, [
    { id: 'reports.new', title: 'New report', run: create },
    { id: 'reports.openFile', title: 'Open a report’s definition…', run: openFile },
  ]);

  function content(): ReactNode {
    if (!reports) return error ? <ErrorAlert error={error} m="sm" /> : <Loading />;
    if (reports.length === 0) {
      return (
        <EmptyState icon={IconReportAnalytics} title="No saved reports">
          A report joins queries, tables and charts on one page. Start a new one, or chart any result and add it to a
          report.
        </EmptyState>
      );
    }
    return (
      <div style={{ overflow: 'auto' }}>
        <Table aria-label="Saved reports" highlightOnHover>
          <Table.Tbody>
            {reports.map((saved) => (
              <Table.Tr key={saved.title}>
                <Table.Td>
                  <Anchor
                    component="button"
                    onClick={() => openTab({ ...place, title: saved.title, key: saved.title, params: { saved } })}
                  >
                    {saved.title}
                  </Anchor>
                </Table.Td>
                <Table.Td>{countOf(saved.sections.length, 'section')}</Table.Td>
                <Table.Td c="dimmed">
                  {parametersOf(saved)
                    .map(({ name }) => `:${name}`)
                    .join(' ')}
                </Table.Td>
                <Table.Td w={40}>
                  <IconButton
                    label={`Delete ${saved.title}`}
                    icon={IconTrash}
                    onClick={() => attempt(() => remove(saved))}
                  />
                </Table.Td>
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </div>
    );
  }
  return (
    <>
      <Toolbar>
        <Button onClick={create}>New report</Button>
        <Button variant="default" onClick={() => attempt(openFile)}>
          Open a definition…
        </Button>
      </Toolbar>
      {content()}
    </>
  );
}
