import { basename } from 'node:path';
import { AppError } from '@shared/base/error';
import { throttled } from '@shared/base/throttle';
import type { ExportRequest } from '@shared/contract/transfer';
import { type BinaryLook, readBinary } from '@shared/rows/binary-forms';
import { exactValueSql } from '@shared/rows/table-facts';
import { quoteId } from '@shared/sql/quote';
import { readOnlyRefusal } from '@shared/sql/read-only';
import { splitStatements } from '@shared/sql/splitter';
import { shortestFloat } from '@shared/transfer/numbers';
import type { WrittenResult } from '@shared/transfer/results';
import { type FormatColumn, type FormatRow, type RowFormatter, rowFormatter } from '@shared/transfer/row-formats';
import { seederClassName, seederFormatter } from '@shared/transfer/seeder';
import { readColumnFacts } from '../../catalog/column-facts';
import type { App } from '../../connections/app';
import type { Column, Session } from '../../connections/session';
import { readAgain, tabBehind } from '../../query/read-again';
import { kindOf } from '../../query/row-reader';
import type { Job } from '../job';
import { type OutputFile, STANDARD_OUTPUT, writeWholeFile } from '../output-file';
import { formatColumn, rowDecoder } from '../result-rows';
import { prepareLongRead } from '../snapshot';
import { sheetFormatter, WorkbookWriter } from '../xlsx/sheet-writer';

interface Selection {
  sql: string;
  /** The positions of FLOAT columns that are read as doubles. */
  floats: number[];
  estimate: number;
}

const FLUSH_CHARACTERS = 128 * 1024;
/** The protocol's type for a BINARY(n). */
const FIXED_LENGTH = 254;
/** A query runs in the server's own time zone, since its conditions may depend on that. */
const TABLE_SETTINGS =
  "SET time_zone = '+00:00';\nSET sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'NO_AUTO_VALUE_ON_ZERO');\n";

function querySelection(session: Session, text: string): Selection {
  const statements = splitStatements(text, session.mode);
  const sql = statements[0]?.sql ?? '';
  const refusal = statements.length === 1 ? readOnlyRefusal(sql, session) : 'Anything but one statement';
  if (!refusal) return { sql, floats: [], estimate: 0 };
  throw new AppError('not-a-query', `${refusal} cannot be exported.`, { hint: 'Give one query that only reads.' });
}

async function tableSelection(
  session: Session,
  { database = '', table = '', format }: ExportRequest,
): Promise<Selection> {
  // The server's own error tells a missing table from a missing privilege.
  await session.run(`SELECT 1 FROM ${quoteId(table)} LIMIT 0`);
  const all = (await readColumnFacts(session, database, table)).get(table) ?? [];
  const columns = format === 'sql' || format === 'seeder' ? all.filter(({ generated }) => !generated) : all;
  const [[estimate] = []] = await session.rows(
    `SELECT TABLE_ROWS FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = ${session.quote(table)}`,
  );
  const list = columns.map((column) => `${exactValueSql(column)} AS ${quoteId(column.name)}`);
  return {
    sql: `SELECT ${list.join(', ')} FROM ${quoteId(table)}`,
    floats: columns.flatMap(({ dataType }, index) => (dataType === 'float' ? [index] : [])),
    estimate: Number(estimate),
  };
}

function classNameFor({ path, table }: ExportRequest): string {
  return seederClassName(path === STANDARD_OUTPUT ? `${table ?? 'result'} seeder` : basename(path).replace(/\..*/, ''));
}

function formatterFor(request: ExportRequest, columns: FormatColumn[], table: string): RowFormatter {
  const { format, header = true, separator, guardFormulas, bom } = request;
  if (format === 'xlsx') return sheetFormatter(columns, header);
  if (format === 'seeder') return seederFormatter(columns, table, classNameFor(request));
  const formatter = rowFormatter(format === 'sql' ? 'insert' : format, columns, {
    header,
    separator,
    guardFormulas,
    table,
  });
  const mark = bom && (format === 'csv' || format === 'tsv') ? '\ufeff' : '';
  const before = format === 'sql' ? `SET NAMES utf8mb4;\n${request.sql ? '' : TABLE_SETTINGS}\n` : mark;
  return { ...formatter, head: before + formatter.head };
}

/** By their positions, the binary columns whose values are written as text where they hold some. */
function readableColumns({ bytesAsText, format }: ExportRequest, columns: readonly Column[]): Map<number, BinaryLook> {
  if (!bytesAsText || format === 'sql' || format === 'seeder') return new Map();
  const look = ({ type, length }: Column): BinaryLook => ({
    form: 'text',
    paddedTo: type === FIXED_LENGTH ? length : undefined,
  });
  return new Map(
    columns.flatMap((column, index) => (kindOf(column) === 'binary' ? [[index, look(column)] as const] : [])),
  );
}

function exportNotes(request: ExportRequest, columns: readonly Column[]): string[] {
  const rounded = columns.filter((column) => kindOf(column) === 'float').map(({ name }) => name);
  const className = request.format === 'seeder' && request.path !== STANDARD_OUTPUT && classNameFor(request);
  return [
    rounded.length > 0 &&
      `A query gives FLOAT values (${rounded.join(', ')}) to six digits. Multiply them by 1e0, or export the table, to keep every bit.`,
    className &&
      `${className}.php` !== basename(request.path) &&
      `CodeIgniter finds a seeder by its class: rename the file to ${className}.php.`,
  ].filter((note) => typeof note === 'string');
}

/** Sets up a borrowed session for the export. */
async function prepareSelection(session: Session, request: ExportRequest): Promise<Selection> {
  await prepareLongRead(session);
  if (request.format === 'sql' && !request.sql) await session.run("SET time_zone = '+00:00'");
  const selection = request.sql ? querySelection(session, request.sql) : await tableSelection(session, request);
  await session.run('START TRANSACTION READ ONLY');
  return selection;
}

async function writeRows(
  session: Session,
  { sql, floats, estimate }: Selection,
  request: ExportRequest,
  file: OutputFile,
  job: Job,
): Promise<Omit<WrittenResult, 'bytes'>> {
  const workbook = request.format === 'xlsx' ? new WorkbookWriter(file, request.table ?? 'Result') : undefined;
  const progress = throttled(job.progress);
  let formatter: RowFormatter | undefined;
  let decode: (buffer: Buffer, start: number) => FormatRow;
  let readable = new Map<number, BinaryLook>();
  let notes: string[] = [];
  let text = '';
  let rows = 0;

  function flush(): Promise<unknown> | undefined {
    const behind = (workbook ?? file).write(text);
    text = '';
    progress({
      step: 'Exporting',
      done: rows,
      unit: 'row',
      fraction: estimate > 0 ? Math.min(rows / estimate, 0.99) : undefined,
    });
    return behind;
  }

  await session.stream(sql, {
    signal: job.signal,
    onColumns(columns) {
      decode = rowDecoder(columns);
      readable = readableColumns(request, columns);
      const written = columns
        .map(formatColumn)
        .map((column, index): FormatColumn => (readable.has(index) ? { ...column, kind: 'text' } : column));
      formatter = formatterFor(request, written, request.table ?? (columns[0]?.orgTable || 'result'));
      notes = exportNotes(request, columns);
      text = formatter.head;
    },
    onRow(buffer, start) {
      const row = decode(buffer, start) as (string | null)[];
      for (const index of floats) row[index] &&= shortestFloat(row[index]);
      for (const [index, look] of readable) row[index] &&= readBinary(look, row[index]) ?? row[index];
      text += formatter?.row(row);
      rows++;
      return text.length > FLUSH_CHARACTERS ? flush() : undefined;
    },
  });
  if (!formatter)
    throw new AppError('not-a-query', 'The statement gives no rows.', { hint: 'Give a query such as SELECT.' });
  if (rows === 0 && request.origin?.hadRows) {
    throw new AppError('rows-gone', 'The query gave rows in its tab, but gives none now.', {
      hint: 'Run it again there to see what has changed.',
    });
  }
  text += formatter.foot();
  await flush();
  await workbook?.end();
  return { rows, notes };
}

export async function exportFile(app: App, request: ExportRequest, job: Job): Promise<WrittenResult> {
  if (!request.sql && !(request.table && request.database)) {
    throw new AppError('nothing-to-export', 'No table or query was named.', {
      hint: 'Name a table (--table) or give a query (-e).',
    });
  }
  const { sql, origin } = request;
  const tab = sql && origin && (await tabBehind(app, request.connectionId, origin));
  if (tab) {
    return writeWholeFile(request.path, job.signal, (file) =>
      readAgain(tab, { sql, revision: origin.revision, signal: job.signal }, (session, signal) =>
        writeRows(session, querySelection(session, sql), request, file, { ...job, signal }),
      ),
    );
  }
  const link = await app.connections.link(request.connectionId);
  return writeWholeFile(request.path, job.signal, (file) =>
    link.withSession({ database: request.database, signal: job.signal }, async (session) =>
      writeRows(session, await prepareSelection(session, request), request, file, job),
    ),
  );
}
