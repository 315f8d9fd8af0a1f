import { notify } from '@renderer/base/notify';
import { call } from '@renderer/host';
import { pickFileFor, printPage, saveDocument, savePageAsPdf } from '@renderer/panels/documents';
import type { TabCommand } from '@renderer/workspace/tabs';
import { writeReportFile } from '@shared/contract/reports';
import type { Report, ReportRun } from '@shared/reports/report';

/** `current` gives the run of the report as it stands, or nothing if that failed or was stopped. */
export function reportExports(report: Report, current: () => Promise<ReportRun | undefined>): TabCommand[] {
  const name = report.title || 'report';
  const page = (id: string, title: string, deliver: (html: string, title: string) => Promise<void>): TabCommand => ({
    id: `report.${id}`,
    title: `${title}…`,
    async run() {
      const run = await current();
      if (run) await deliver((await import('@shared/reports/html')).writeReport(report, run), title);
    },
  });
  async function saveDefinition(): Promise<void> {
    const path = await pickFileFor({ title: 'Definition as JSON', name, extension: 'json' });
    if (!path) return;
    await call(writeReportFile, { path, report });
    notify(`Saved ${path}.`);
  }
  return [
    page('html', 'Report as HTML', (html, title) => saveDocument({ title, name, extension: 'html' }, () => html)),
    page('pdf', 'Report as PDF', (html, title) => savePageAsPdf({ title, name }, html)),
    page('print', 'Print the report', printPage),
    { id: 'report.definition', title: 'Definition as JSON…', run: saveDefinition },
  ];
}
