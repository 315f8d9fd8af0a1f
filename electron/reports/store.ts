import { join } from 'node:path';
import { isDeepEqual } from '@shared/base/deep-equal';
import { AppError, cancelledError, toErrorInfo } from '@shared/base/error';
import { Report } from '@shared/reports/report';
import { z } from 'zod';
import { writeAtomically } from '../core/files';
import { JsonStore } from '../core/json-store';
import type { Platform } from '../core/platform';
import { readTextFile } from '../core/text-file';

const VERSION = 1;
const ReportFile = z.object({ version: z.int(), data: Report });

export function reportStore({ dataDir }: Platform): JsonStore<Report[]> {
  return new JsonStore({ path: join(dataDir, 'reports.json'), version: VERSION, schema: z.array(Report), initial: [] });
}

export async function storeReport(platform: Platform, report: Report, base?: Report): Promise<void> {
  const { title } = report;
  if (!title.trim())
    throw new AppError('no-title', 'The report has no title.', { hint: 'Give it one to save it under.' });
  const store = reportStore(platform);
  const old = (await store.read()).find((each) => each.title === title);
  if (old && !isDeepEqual(old, base) && !isDeepEqual(old, report)) {
    const message =
      base?.title === title
        ? 'It was saved from elsewhere since you opened it.'
        : 'A saved report has this title already.';
    if (!(await platform.ask({ kind: 'confirm', title: `Replace ${title}?`, message, confirmLabel: 'Replace' })))
      throw cancelledError();
  }
  await store.update((reports) =>
    [...reports.filter((each) => each.title !== title), report].sort((a, b) => a.title.localeCompare(b.title)),
  );
}

export function writeDefinition(path: string, report: Report): Promise<void> {
  return writeAtomically(path, `${JSON.stringify({ version: VERSION, data: report }, null, 2)}\n`);
}

export async function readDefinition(path: string): Promise<Report> {
  const { text } = await readTextFile(path);
  const notAReport = (reason: string): AppError =>
    new AppError('not-a-report', `${path} is not a report: ${reason}`, {
      hint: 'Make one with Export, Definition as JSON, in a report’s tab.',
    });
  let json: { version?: unknown } | null;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw notAReport(toErrorInfo(error).message);
  }
  if (typeof json?.version === 'number' && json.version > VERSION) {
    throw new AppError('newer-format', `${path} was written by a newer Tablesmith (format ${json.version}).`, {
      hint: 'Update Tablesmith.',
    });
  }
  const parsed = ReportFile.safeParse(json);
  if (parsed.success) return parsed.data.data;
  const [issue] = parsed.error.issues;
  throw notAReport([issue?.path.join('.'), issue?.message].filter(Boolean).join(': '));
}
