import { z } from 'zod';
import { Report, ReportParameter, type ReportRun } from '../reports/report';
import { route, typed } from './route';

export const RunRequest = z.strictObject({
  connectionId: z.string(),
  database: z.string().optional(),
  queries: z.array(z.string()),
  parameters: z.array(ReportParameter),
});
export type RunRequest = z.infer<typeof RunRequest>;

/** A query that fails has its error for an answer, and the others still run. */
export const runReport = route('reports.run', { input: RunRequest, output: typed<ReportRun>() });

export const listReports = route('reports.list', { input: z.strictObject({}), output: typed<Report[]>() });

/** Saves under the report's title. It asks before replacing anything but `base`, the version that was edited. */
export const saveReport = route('reports.save', {
  input: z.strictObject({ report: Report, base: Report.optional() }),
  output: typed<void>(),
});

export const deleteReport = route('reports.delete', {
  input: z.strictObject({ title: z.string() }),
  output: typed<void>(),
});

const Path = z.string().min(1);

export const readReportFile = route('reports.readFile', {
  input: z.strictObject({ path: Path }),
  output: typed<Report>(),
});

export const writeReportFile = route('reports.writeFile', {
  input: z.strictObject({ path: Path, report: Report }),
  output: typed<void>(),
});

/** Only on the desktop. A browser makes a PDF in its print dialog. */
export const savePdf = route('reports.savePdf', {
  input: z.strictObject({ path: Path, html: z.string() }),
  output: typed<void>(),
});
