import { AppError } from '@shared/base/error';
import {
  deleteReport,
  listReports,
  readReportFile,
  runReport,
  savePdf,
  saveReport,
  writeReportFile,
} from '@shared/contract/reports';
import type { App } from '../connections/app';
import { writeAtomically } from '../core/files';
import { resolveUserPath } from '../core/paths';
import type { Router } from '../core/router';
import { runQueries } from './run';
import { readDefinition, reportStore, storeReport, writeDefinition } from './store';

export function register(router: Router, app: App): void {
  const { platform } = app;
  router.handle(runReport, (request, { signal }) => runQueries(app, request, signal));
  router.handle(listReports, () => reportStore(platform).read());
  router.handle(saveReport, ({ report, base }) => storeReport(platform, report, base));
  router.handle(deleteReport, async ({ title }) => {
    await reportStore(platform).update((reports) => reports.filter((report) => report.title !== title));
  });
  router.handle(readReportFile, ({ path }) => readDefinition(resolveUserPath(path)));
  router.handle(writeReportFile, ({ path, report }) => writeDefinition(resolveUserPath(path), report));
  router.handle(savePdf, async ({ path, html }) => {
    if (!platform.printToPdf) {
      throw new AppError('no-pdf', 'Only the desktop app writes a PDF itself.', {
        hint: 'Print, and choose Save as PDF in the dialog.',
      });
    }
    await writeAtomically(resolveUserPath(path), await platform.printToPdf(html));
  });
}
