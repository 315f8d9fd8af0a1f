import { AppError } from '@shared/contract/error';
import type { ImportFile } from '@shared/contract/transfer';
import { findNamed } from '@shared/schema/model';
import { MAX_FIELDS } from '@shared/transfer/csv-reader';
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
  private rows: SourceRow[] = [];
  private row: SourceRow = { line: 0, cells: [] };
  private cell: Attributes = {};
  private hasFormula = false;
  private readonly gatherer = new TextGatherer();

  constructor(private readonly workbook: Workbook) {}

  open(tag: string, attributes: Attributes): void {
    this.gatherer.open(tag);
    if (tag === 'row') this.row = { line: Number(attributes.r) || this.row.line + 1, cells: [] };
    else if (tag === 'f') this.hasFormula = true;
    else if (tag === 'c') {
      this.cell = attributes;
      this.hasFormula = false;
    }
  }

  text(text: string): void {
    this.gatherer.text(text);
  }

  close(tag: string): void {
    this.gatherer.close(tag);
    if (tag === 'row') this.rows.push(this.row);
    if (tag !== 'c') return;
    const { cells } = this.row;
    const index = this.cell.r ? columnIndex(this.cell.r) : cells.length;
    if (index < 0 || index >= MAX_FIELDS) throw new Error(`row ${this.row.line} has a cell outside the sheet`);
    while (cells.length < index) cells.push(null);
    cells[index] = this.value(this.gatherer.take());
  }

  private value(text: string): SourceCell {
    const { t: type = 'n', s: style = 0, r: reference = 'A cell' } = this.cell;
    if (type === 'inlineStr') return text === '' && !this.cell.s ? null : text;
    if (text === '') {
      if (this.hasFormula && type !== 'str') {
        this.row.problem = `${reference} is a formula with no saved result; open the workbook and save it again.`;
      }
      return null;
    }
    if (type === 'b') return text === '0' || text === 'false' ? 'false' : 'true';
    if (type === 'n') return sheetNumber(text, this.workbook.styles[Number(style)], this.workbook.from1904);
    if (type !== 's') return text;
    const shared = this.workbook.strings[Number(text)];
    if (shared === undefined) throw new Error(`${reference} refers to a missing string`);
    return shared || null;
  }

  take(): SourceRow[] {
    return this.rows.splice(0);
  }
}

function candidates({ sheets }: Workbook, wanted: string | undefined): Workbook['sheets'] {
  if (wanted === undefined) return sheets.filter(({ hidden }) => !hidden);
  const sheet = findNamed(sheets, wanted) ?? sheets[Number(wanted) - 1];
  if (sheet) return [sheet];
  throw new AppError('no-such-sheet', `The workbook has no sheet named ${excerpt(wanted)}.`, {
    hint: `Its sheets are ${sheets.map(({ name }) => excerpt(name)).join(', ')}.`,
  });
}

/** The rows of the named sheet, or of the first visible one that has any. */
export function sheetSource(file: ImportFile, notes: ReadingNotes): RawSource {
  let fraction = 0;
  const source: RawSource = { format: 'xlsx', rows: rows(), fraction: () => fraction };
  async function* rows(): AsyncGenerator<SourceRow[]> {
    let zip: Package | undefined;
    try {
      zip = await Package.open(file.path);
      const workbook = await readWorkbook(zip);
      source.sheets = workbook.sheets.map(({ name }) => name);
      for (const { name, part } of candidates(workbook, file.sheet)) {
        const reader = new SheetReader(workbook);
        let filled = false;
        for await (fraction of zip.parse(part, reader)) {
          const batch = reader.take();
          filled ||= batch.some(({ cells }) => cells.some((cell) => cell !== null));
          yield batch;
        }
        if (!filled) continue;
        if (source.sheets.length > 1 && file.sheet === undefined) {
          notes.add(
            `The workbook has ${source.sheets.length} sheets, and ${excerpt(name)} was read (--sheet chooses another).`,
          );
        }
        return;
      }
    } catch (error) {
      throw badWorkbook(file.path, error);
    } finally {
      zip?.close();
    }
  }
  return source;
}
