import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { ImportFile } from '@shared/contract/transfer';
import { formatOfPath } from '@shared/transfer/file-formats';
import { fieldNames, findHeader, HEADER_SAMPLE_ROWS, headerHeight, isBlank, joinHeader } from '@shared/transfer/header';
import type { SourceCell, SourceRow } from '@shared/transfer/source-row';
import { TotalsFilter } from '@shared/transfer/totals';
import { inputFile } from '../input-file';
import { type RawSource, ReadingNotes } from './raw-source';
import { jsonSource, separatedSource } from './text-sources';

/** The data rows of a file, under the names of its header. */
export interface Source {
  raw: RawSource;
  /** For JSON objects it grows as new keys are met. */
  fields: string[];
  /** The file names its fields. */
  named: boolean;
  /** Iterate once. Leaving the loop closes the file, and so does `close`. */
  batches: AsyncIterable<SourceRow[]>;
  notes(): string[];
  close(): Promise<void>;
}

async function openRaw(file: ImportFile, notes: ReadingNotes): Promise<RawSource> {
  const input = await inputFile(file.path);
  if (input.magic.startsWith('\xd0\xcf\x11\xe0')) {
    throw new AppError('old-workbook', `${file.path} is an old Excel workbook, or has a password.`, {
      hint: 'Save it as XLSX without a password, or as CSV.',
    });
  }
  const named = file.format ?? formatOfPath(file.path);
  if (named === 'xlsx' || input.magic.startsWith('PK\x03\x04')) {
    const { sheetSource } = await import('../xlsx/sheet-source');
    return sheetSource(file, notes);
  }
  if (named === 'json' || named === 'jsonl') return jsonSource(input, file, named, notes);
  if (named === 'csv' || named === 'tsv') return separatedSource(input, file, named, notes);
  throw new AppError('unknown-format', `The name of ${file.path} does not give a format that can be imported.`, {
    hint: named === 'sql' ? 'Load SQL with Restore.' : 'Name the format (--format csv, tsv, json, jsonl or xlsx).',
  });
}

function isEmptyRow({ cells }: SourceRow): boolean {
  return cells.every(isBlank);
}

/** The fence around text that was copied from a chat or a README. */
function isFence({ cells }: SourceRow): boolean {
  return cells.length === 1 && typeof cells[0] === 'string' && /^```\w*$/.test(cells[0]);
}

function extent(cells: readonly SourceCell[]): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1;
}

function repeatsHeader(cells: readonly SourceCell[], headerRows: readonly SourceRow[]): boolean {
  for (const { cells: names } of headerRows)
    if (cells[0] === names[0] && names.every((name, at) => name === cells[at])) return true;
  return false;
}

function headerIndex(head: readonly SourceRow[], file: ImportFile, columns: readonly string[]): number {
  if (file.headerLine === 0) return -1;
  if (file.headerLine === undefined) return findHeader(head, columns);
  const index = head.findIndex(({ line }) => line === file.headerLine);
  if (index >= 0) return index;
  throw new AppError('no-header', `Line ${file.headerLine} is empty or past the end, so it cannot be the header.`, {
    hint: 'Name the line that holds the names of the columns.',
  });
}

/** Keeps the last rows back until it is known that they are the last. */
async function* withoutFooter(batches: AsyncIterable<SourceRow[]>, footerRows: number): AsyncGenerator<SourceRow[]> {
  let held: SourceRow[] = [];
  for await (const batch of batches) {
    const rows = held.concat(batch);
    held = rows.splice(Math.max(0, rows.length - footerRows));
    yield rows;
  }
}

async function* withoutTotals(batches: AsyncIterable<SourceRow[]>, filter: TotalsFilter): AsyncGenerator<SourceRow[]> {
  for await (const batch of batches) yield filter.push(batch);
  filter.end();
}

function tableBody(
  rows: AsyncIterable<SourceRow[]>,
  width: number,
  { footerRows, totals }: ImportFile,
  notes: ReadingNotes,
): AsyncIterable<SourceRow[]> {
  const body = footerRows ? withoutFooter(rows, footerRows) : rows;
  // Saying that there is no footer is also a way to keep a total.
  if (totals === 'keep' || (footerRows === 0 && !totals)) return body;
  return withoutTotals(body, new TotalsFilter(width, totals === 'skip', (note, line) => notes.add(note, line)));
}

/** `columns` are the names in the table that the rows are meant for, which help to find the header. */
export async function openSource(file: ImportFile, { columns }: { columns: readonly string[] }): Promise<Source> {
  const notes = new ReadingNotes();
  const raw = await openRaw(file, notes);
  const close = async (): Promise<void> => void (await raw.rows.return(undefined));
  const nulls = new Set(file.nullText);
  // A row of nothing but explicit NULLs is data; a row of bare separators is not.
  const isData = (row: SourceRow): boolean =>
    raw.keys !== undefined || row.explicit === true || row.problem !== undefined || !(isEmptyRow(row) || isFence(row));
  try {
    const head: SourceRow[] = [];
    while (
      head.length < HEADER_SAMPLE_ROWS ||
      (head.at(-1)?.line ?? 0) < (file.headerLine ?? 0) + (file.headerRows ?? 0)
    ) {
      const next = await raw.rows.next();
      if (next.done) break;
      for (const row of next.value) if (isData(row)) head.push(row);
    }
    const keyed = raw.keys !== undefined && (raw.keys.length > 0 || head.every(isEmptyRow));
    if (head.length === 0 && !(keyed && raw.encoding)) {
      throw new AppError('empty-file', `${file.path} is empty.`, {
        hint: 'Check that it was saved or exported whole.',
      });
    }

    const sample = head.slice(0, file.headerLine ? undefined : HEADER_SAMPLE_ROWS);
    const index = keyed ? -1 : raw.keys && file.headerLine ? 0 : headerIndex(sample, file, columns);
    const height = index < 0 ? 1 : (file.headerRows ?? (file.headerLine || raw.keys ? 1 : headerHeight(sample, index)));
    const headerRows = index < 0 ? [] : head.slice(index, index + height);
    const header = index < 0 ? undefined : joinHeader(headerRows);
    if (!file.headerRows) {
      for (const { line } of headerRows.slice(1))
        notes.add('joined to the header above it (--header-rows 1 reads it as data).', line);
    }
    for (const { line } of head.slice(0, Math.max(index, 0)))
      notes.add('passed over as a title above the header.', line);
    const data = head.slice(index + height);
    const widest = data.reduce((most, { cells }) => Math.max(most, header ? extent(cells) : cells.length), 0);
    const ragged = raw.format === 'xlsx';
    const width = header ? Math.max(extent(header), ragged ? widest : Math.min(widest, header.length)) : widest;
    const fields = keyed ? (raw.keys as string[]) : fieldNames(Array.from({ length: width }, (_, at) => header?.[at]));

    const keep = (row: SourceRow): boolean => {
      const { cells, line } = row;
      if (!isData(row) || line < (file.firstLine ?? 0)) return false;
      if (width > 1 && repeatsHeader(cells, headerRows)) {
        notes.add('passed over as a repeat of the header.', line);
        return false;
      }
      if (row.filledDown) notes.add('the value of merged cells was repeated in each of their rows.', line);
      if (row.merges?.some(({ first, last }) => last > first))
        notes.add('the value of cells that are merged across columns went to the first of them.', line);
      if (!keyed && cells.length !== width) {
        if (cells.length < width ? !ragged : extent(cells) > width) {
          row.problem = `It has ${countOf(cells.length, 'field')} where the ${header ? 'header has' : 'others have'} ${width}.`;
        }
        while (ragged && cells.length < width) cells.push(null);
      }
      if (nulls.size > 0) row.cells = cells.map((cell) => (typeof cell === 'string' && nulls.has(cell) ? null : cell));
      return true;
    };
    async function* rows(): AsyncGenerator<SourceRow[]> {
      try {
        yield data.filter(keep);
        for await (const batch of raw.rows) yield batch.filter(keep);
      } finally {
        await close();
      }
    }
    const batches = keyed ? rows() : tableBody(rows(), width, file, notes);
    return { raw, fields, named: keyed || header !== undefined, batches, notes: () => notes.list(), close };
  } catch (error) {
    await close();
    throw error;
  }
}
