import { AppError } from '@shared/base/error';
import type { ImportFile } from '@shared/contract/transfer';
import { findNamed } from '@shared/schema/model';
import { MAX_FIELDS } from '@shared/transfer/csv-reader';
import { HEADER_SAMPLE_ROWS } from '@shared/transfer/header';
import { sheetNumber } from '@shared/transfer/sheet-values';
import { excerpt, type SourceCell, type SourceRow } from '@shared/transfer/source-row';
import type { RawSource, ReadingNotes } from '../import/raw-source';
import { type Attributes, badWorkbook, Package, type XmlHandlers } from './package';
import { readWorkbook, TextGatherer, type Workbook } from './workbook';

function columnIndex(reference: string): number {
  let index = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) index = index * 26 + reference.charCodeAt(at) - 64;
  return index - 1;
}

class SheetReader implements XmlHandlers {
  readonly #workbook: Workbook;
  #rows: SourceRow[] = [];
  #row: SourceRow = { line: 0, cells: [] };
  #cell: Attributes = {};
  #hasFormula = false;
  readonly #gatherer = new TextGatherer();

  constructor(workbook: Workbook) {
    this.#workbook = workbook;
  }

  open(tag: string, attributes: Attributes): void {
    this.#gatherer.open(tag);
    if (tag === 'row') this.#row = { line: Number(attributes.r) || this.#row.line + 1, cells: [] };
    else if (tag === 'f') this.#hasFormula = true;
    else if (tag === 'c') {
      this.#cell = attributes;
      this.#hasFormula = false;
    }
  }

  text(text: string): void {
    this.#gatherer.text(text);
  }

  close(tag: string): void {
    this.#gatherer.close(tag);
    if (tag === 'row') this.#rows.push(this.#row);
    if (tag !== 'c') return;
    const { cells } = this.#row;
    const index = this.#cell.r ? columnIndex(this.#cell.r) : cells.length;
    if (index < 0 || index >= MAX_FIELDS) throw new Error(`row ${this.#row.line} has a cell outside the sheet`);
    while (cells.length < index) cells.push(null);
    cells[index] = this.#value(this.#gatherer.take());
  }

  #value(text: string): SourceCell {
    const { t: type = 'n', s: style = 0, r: reference = 'A cell' } = this.#cell;
    if (type === 'inlineStr') return text === '' && !this.#cell.s ? null : text;
    if (text === '') {
      if (this.#hasFormula && type !== 'str') {
        this.#row.problem = `${reference} is a formula with no saved result; open the workbook and save it again.`;
      }
      return null;
    }
    if (type === 'b') return text === '0' || text === 'false' ? 'false' : 'true';
    if (type === 'n') return sheetNumber(text, this.#workbook.styles[Number(style)], this.#workbook.from1904);
    if (type !== 's') return text;
    const shared = this.#workbook.strings[Number(text)];
    if (shared === undefined) throw new Error(`${reference} refers to a missing string`);
    return shared || null;
  }

  take(): SourceRow[] {
    return this.#rows.splice(0);
  }
}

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
      for await (fraction of zip.parse(part, reader)) yield reader.take();
    } catch (error) {
      throw badWorkbook(file.path, error);
    } finally {
      zip?.close();
    }
  }
  return source;
}
