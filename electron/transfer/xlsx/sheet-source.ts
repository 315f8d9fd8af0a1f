import { AppError } from '@shared/base/error';
import type { ImportFile } from '@shared/contract/transfer';
import { findNamed } from '@shared/schema/model';
import { HEADER_SAMPLE_ROWS } from '@shared/transfer/header';
import { excerpt, type SourceRow } from '@shared/transfer/source-row';
import type { RawSource, ReadingNotes } from '../import/raw-source';
import { MergeFiller, readMerges } from './merges';
import { badWorkbook, Package } from './package';
import { SheetReader } from './sheet-reader';
import { readWorkbook, type Workbook } from './workbook';

/** How much of a table the start of a sheet shows: 0 nothing, 1 some values, 2 rows of several values. */
async function tableLikeness(zip: Package, workbook: Workbook, part: string): Promise<number> {
  const reader = new SheetReader(workbook);
  const widths: number[] = [];
  for await (const _ of zip.parse(part, reader)) {
    for (const { cells } of reader.take()) widths.push(cells.filter((cell) => cell !== null).length);
    if (widths.length > HEADER_SAMPLE_ROWS) break;
  }
  return widths.filter((width) => width > 1).length > 1 ? 2 : Number(widths.some((width) => width > 0));
}

/** Unless one is named: the first visible sheet that holds a table, which a cover page does not. */
async function chooseSheet(
  zip: Package,
  workbook: Workbook,
  wanted: string | undefined,
): Promise<Workbook['sheets'][number]> {
  const { sheets } = workbook;
  let best = {
    sheet: wanted === undefined ? sheets[0] : (findNamed(sheets, wanted) ?? sheets[Number(wanted) - 1]),
    likeness: 0,
  };
  for (const sheet of wanted === undefined && sheets.length > 1 ? sheets.filter(({ hidden }) => !hidden) : []) {
    const likeness = best.likeness < 2 ? await tableLikeness(zip, workbook, sheet.part) : 0;
    if (likeness > best.likeness) best = { sheet, likeness };
  }
  if (best.sheet) return best.sheet;
  throw new AppError('no-such-sheet', `The workbook has no sheet named ${excerpt(wanted ?? '')}.`, {
    hint: `Its sheets are ${sheets.map(({ name }) => excerpt(name)).join(', ')}.`,
  });
}

/** A library cannot calculate, so it saves 0 as the result of every formula that it was not given one for. */
function checkCalculated({ calculation }: Workbook, { formulas }: SheetReader, notes: ReadingNotes): void {
  const { firstZero, hasResults } = formulas;
  if (!firstZero || calculation === 'done' || (calculation === 'unknown' && hasResults)) return;
  const { reference, line } = firstZero;
  if (calculation === 'unknown' || hasResults) {
    notes.add(
      `the workbook may never have been calculated, so the 0 of the formula in ${reference} may be a placeholder.`,
      line,
    );
    return;
  }
  throw new AppError(
    'uncalculated-workbook',
    `The workbook was never calculated: its formulas, from ${reference} on, hold 0 in place of a result.`,
    { line, hint: 'Recalculate it in a spreadsheet program and save it again, or import the zeros (--uncalculated).' },
  );
}

export function sheetSource(file: ImportFile, notes: ReadingNotes): RawSource {
  let fraction = 0;
  const source: RawSource = { format: 'xlsx', rows: rows(), fraction: () => fraction };
  async function* rows(): AsyncGenerator<SourceRow[]> {
    let zip: Package | undefined;
    try {
      zip = await Package.open(file.path);
      const workbook = await readWorkbook(zip);
      source.sheets = workbook.sheets.map(({ name }) => name);
      const { name, part } = await chooseSheet(zip, workbook, file.sheet);
      if (source.sheets.length > 1 && file.sheet === undefined) {
        notes.add(
          `The workbook has ${source.sheets.length} sheets, and ${excerpt(name)} was read (--sheet chooses another).`,
        );
      }
      const reader = new SheetReader(workbook);
      const merges = new MergeFiller(await readMerges(zip, part));
      for await (fraction of zip.parse(part, reader)) {
        const batch = reader.take();
        for (const row of batch) merges.fill(row);
        yield batch;
      }
      if (!file.uncalculated) checkCalculated(workbook, reader, notes);
    } catch (error) {
      throw badWorkbook(file.path, error);
    } finally {
      zip?.close();
    }
  }
  return source;
}
