import { throttled } from '@shared/base/throttle';
import type { ImportRequest } from '@shared/contract/transfer';
import { findNamed, sameName, type Table } from '@shared/schema/model';
import { has } from '@shared/sql/capabilities';
import { type ConvertContext, converterFor } from '@shared/transfer/convert-cell';
import { type MappedColumn, matchByPosition, matchFields, resolveMapping } from '@shared/transfer/import-plan';
import { excerpt } from '@shared/transfer/source-row';
import { ambiguity } from '@shared/transfer/spelling';
import type { Session } from '../../connections/session';
import type { Job } from '../job';
import { openSource } from './open-source';
import type { Rejects } from './rejects';
import { AmbiguousField, RowBatch, type RowPlan } from './row-batch';
import type { RowWriter } from './row-writer';
import { type Survey, spellingNotes, surveyFile } from './survey';

export interface Load {
  session: Session;
  request: ImportRequest;
  table: Table;
  writer: RowWriter;
  rejects: Rejects;
  survey: Survey;
  job: Job;
}

/** Enough rows to settle most files' spellings, so that they are read only once. */
const SURVEY_ROWS = 2000;
/** The server's own rules for dates stay; the modes that change how text is read go. */
const KEPT_MODES = /^(?:NO_ZERO_DATE|NO_ZERO_IN_DATE|ALLOW_INVALID_DATES|ERROR_FOR_DIVISION_BY_ZERO)$/;

function headerHints({ create }: ImportRequest, table: Table): string[] {
  return create ? [] : table.columns.map(({ name }) => name);
}

/** Whether the first rows leave open what must be known from the start: a JSON key may first appear on any row. */
function needsEveryKey(request: ImportRequest, table: Table, survey: Survey): boolean {
  try {
    const mapped = mappedColumns(request, table, survey);
    const seen = mapped.filter(({ position }) => survey.profiles[position]?.filled).map(({ column }) => column);
    // A time that names its zone decides the session's.
    return table.columns.some((column) => column.type.name === 'timestamp' && !seen.includes(column));
  } catch {
    return true;
  }
}

export async function surveyFor(request: ImportRequest, table: Table, job: Job): Promise<Survey> {
  const survey = await surveyFile(request.file, headerHints(request, table), job, SURVEY_ROWS);
  return survey.source.raw.keys && !survey.complete && needsEveryKey(request, table, survey)
    ? surveyFile(request.file, headerHints(request, table), job)
    : survey;
}

export function mappedColumns(
  { create, mapping, rename = [] }: ImportRequest,
  table: Table,
  { source }: Survey,
): MappedColumn[] {
  const pairs = create?.map(({ field, name }) => ({ field, column: name })) ?? mapping;
  const matched = (source.named ? matchFields : matchByPosition)(source.fields, table).filter(
    ({ field, column }) => !rename.some((chosen) => chosen.field === field || sameName(chosen.column, column)),
  );
  return resolveMapping(pairs ?? [...matched, ...rename], source.fields, table);
}

function planRows(
  mapped: MappedColumn[],
  table: Table,
  survey: Survey,
  server: Pick<ConvertContext, 'utc' | 'axisOrder'>,
): Omit<RowPlan, 'keepsCells'> {
  const nullMayBeEmpty = survey.source.raw.keys === undefined;
  const targets = mapped.map(({ position, column }) => ({
    position,
    column: column.name,
    convert: converterFor(column, { spelling: survey.spellings[position] ?? {}, nullMayBeEmpty, ...server }),
  }));
  const counter = table.columns.find(({ autoIncrement }) => autoIncrement);
  const given = mapped.find(({ column }) => column === counter);
  return { targets, generatesIds: counter !== undefined && !(given && survey.profiles[given.position]?.filled) };
}

async function prepareSession(session: Session, utc: boolean): Promise<void> {
  const modes = [
    'STRICT_ALL_TABLES',
    'NO_AUTO_VALUE_ON_ZERO',
    ...session.sqlMode.split(',').filter((mode) => KEPT_MODES.test(mode)),
  ];
  await session.run(`SET sql_mode = '${modes.join(',')}', sql_notes = 1${utc ? ", time_zone = '+00:00'" : ''}`);
  // MySQL keeps this setting for administrators. With a short list, batches of duplicates are only split further.
  await session.run('SET max_error_count = 65535').catch(() => undefined);
}

/** Streams the file into the table, converting each batch while the server stores the one before. Returns notes. */
export async function loadRows({
  session,
  request,
  table,
  writer,
  rejects,
  survey: first,
  job,
}: Load): Promise<string[]> {
  let survey = first;
  const mapped = mappedColumns(request, table, survey);
  let knownFields = survey.source.fields.length;
  const utc = mapped.some(
    ({ column, position }) => column.type.name === 'timestamp' && survey.profiles[position]?.zoned,
  );
  await prepareSession(session, utc);
  const source = await openSource(request.file, { columns: headerHints(request, table) });
  const progress = throttled(job.progress);
  const server = { utc, axisOrder: has(session.flavor, 'axisOrder') };
  const keepsCells = request.rejectsPath !== undefined;
  let plan = { ...planRows(mapped, table, survey, server), keepsCells };
  let batch = new RowBatch(plan);
  let writing: Promise<void> = Promise.resolve();
  let done = 0;

  async function send(): Promise<void> {
    await writing;
    writing = batch.length > 0 ? writer.write(batch) : Promise.resolve();
    // Its failure is taken up by the next await.
    writing.catch(() => undefined);
    batch = new RowBatch(plan);
  }

  /** The rest of the file settles a spelling, or has keys that the rows so far lacked. */
  async function replan(): Promise<void> {
    survey = await surveyFile(request.file, headerHints(request, table), job);
    knownFields = survey.source.fields.length;
    const isNew = (found: MappedColumn): boolean =>
      !mapped.some(({ position, column }) => position === found.position || column === found.column);
    mapped.push(...mappedColumns(request, table, survey).filter(isNew));
    plan = { ...planRows(mapped, table, survey, server), keepsCells };
    await send();
  }

  try {
    for await (const rows of source.batches) {
      job.signal.throwIfAborted();
      if (source.fields.length > knownFields && !survey.complete) await replan();
      for (let index = 0, row = rows[0]; row; row = rows[++index]) {
        try {
          const reason = batch.add(row);
          if (reason) await rejects.add(row, reason, source.fields);
          else if (batch.full) await send();
        } catch (error) {
          if (!(error instanceof AmbiguousField)) throw error;
          const { about, value } = error.ambiguous;
          if (survey.complete) throw ambiguity(about, source.fields[error.position] ?? '', { line: row.line, value });
          await replan();
          index--;
        }
      }
      done += rows.length;
      progress({ step: 'Importing', done, unit: 'row', fraction: source.raw.fraction() });
    }
    await send();
  } finally {
    await writing;
  }

  const isUnused = (field: string, index: number): boolean =>
    !mapped.some(({ position }) => position === index) && !findNamed(table.columns, field)?.generated;
  const unused = request.create || request.mapping ? [] : source.fields.filter(isUnused).map(excerpt);
  const left = unused.length > 0 ? [`No column takes ${unused.join(', ')}, so those values were left out.`] : [];
  return [...source.notes(), ...spellingNotes(survey, request.file), ...left];
}
