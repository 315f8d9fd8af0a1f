import { AppError } from '@shared/base/error';
import { resultNotes } from '@shared/reports/notes';
import {
  parametersOf,
  queriesOf,
  type Report,
  type ReportParameter,
  sectionName,
  withValue,
} from '@shared/reports/report';
import type { Command } from 'commander';
import { exists } from '../../../core/files';
import type { Platform } from '../../../core/platform';
import { runQueries } from '../../../reports/run';
import { readDefinition, reportStore } from '../../../reports/store';
import { STANDARD_OUTPUT, writeWholeFile } from '../../../transfer/output-file';
import type { Cli } from '../cli';
import { addDatabaseOptions, type DatabaseOptions, resolveDatabase } from '../database-argument';
import { collect } from '../repeated-option';

interface Options extends DatabaseOptions {
  out: string;
  param?: string[];
}

async function findReport(platform: Platform, name: string): Promise<Report> {
  const saved = await reportStore(platform).read();
  const found = saved.find(({ title }) => title === name);
  if (found) return found;
  if (await exists(name)) return readDefinition(name);
  throw new AppError('unknown-report', `${name} is neither a saved report nor a file.`, {
    hint:
      saved.length > 0
        ? `Saved reports: ${saved.map(({ title }) => title).join(', ')}.`
        : 'Save one in the window first.',
  });
}

function withGiven(parameters: ReportParameter[], given: string[]): ReportParameter[] {
  const values = new Map<string, { value: string; isNumber: boolean }>();
  for (const text of given) {
    const [, name = '', colon, value = ''] = /^([^=:]+)(:)?=(.*)$/s.exec(text) ?? [];
    if (!parameters.some((parameter) => parameter.name === name)) {
      const names = parameters.map((parameter) => parameter.name).join(', ') || 'none';
      throw new AppError(
        'bad-parameter',
        name ? `The report has no parameter ${name}.` : 'Write --param as NAME=VALUE.',
        {
          hint: `Its parameters: ${names}.`,
        },
      );
    }
    values.set(name, { value, isNumber: Boolean(colon) });
  }
  return parameters.map((parameter) => {
    const set = values.get(parameter.name);
    if (!set) return parameter;
    return withValue(set.isNumber ? { ...parameter, type: 'number' } : parameter, set.value);
  });
}

async function run(cli: Cli, db: string, name: string, options: Options): Promise<void> {
  const { out, param = [] } = options;
  if (/\.pdf$/i.test(out)) {
    throw new AppError('unknown-format', 'This command writes HTML, not PDF.', {
      hint: 'End the name in .html and print that file, or export the report from the window.',
    });
  }
  const app = await cli.app();
  const report = await findReport(app.platform, name);
  const parameters = withGiven(parametersOf(report), param);
  const place = await resolveDatabase(cli, db, options);
  const ran = await runQueries(app, { ...place, queries: queriesOf(report), parameters }, cli.signal);
  const html = (await import('@shared/reports/html')).writeReport(report, ran);
  await writeWholeFile(out, cli.signal, async (file) => {
    await file.write(html);
    return {};
  });
  for (const [index, section] of report.sections.entries()) {
    const answer = ran.answers.find(({ sql }) => sql === section.sql);
    for (const note of answer && 'rows' in answer ? resultNotes(answer) : [])
      cli.warn(`${sectionName(section, index)}: ${note}`);
  }
  if (out !== STANDARD_OUTPUT) cli.out(`Wrote ${out}.\n`);
}

export function define(command: Command, cli: Cli): void {
  command
    .description('run a report, and write it as one HTML file')
    .argument('<db>', 'a saved connection or a mysql:// URL')
    .argument('<report>', "a saved report's title, or the path of its definition")
    .option('--out <file>', 'where to write it; - is standard output', STANDARD_OUTPUT)
    .option('--param <name=value>', 'instead of the saved value; may be repeated', collect);
  addDatabaseOptions(command).action((db: string, name: string, options: Options) => run(cli, db, name, options));
}
