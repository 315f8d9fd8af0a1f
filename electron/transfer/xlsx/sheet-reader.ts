import { MAX_FIELDS } from '@shared/transfer/csv-reader';
import { sheetNumber } from '@shared/transfer/sheet-values';
import type { SourceCell, SourceRow } from '@shared/transfer/source-row';
import { columnIndex } from './merges';
import type { Attributes, XmlHandlers } from './package';
import { TextGatherer, unescaped } from './shared-strings';
import type { Workbook } from './workbook';

const PLAIN_ROW = /\s*<row r="(\d+)"(?: [\w:]+="[^"<]*")*>/y;
/** As Excel and most libraries write a cell. The groups are its reference, style, type, formula, value and text. */
const PLAIN_CELL =
  /<c r="([A-Z]+\d+)"(?: s="(\d+)")?(?: t="(\w+)")?(?:\/>|>(<f(?: \w+="[^"<]*")*(?:\/>|>[^<]*<\/f>))?(?:<v>([^<&\r]*)<\/v>|<is><t(?: xml:space="preserve")?>([^<&\r]*)<\/t><\/is>)<\/c>)/y;
const SUM = /(?:^|>)\+?(?:SUM\(|SUBTOTAL\(\d+,)\$?([A-Z]+)\$?\d+:\$?\1\$?(\d+)\)(?:$|<)/;

/** Turns the XML of a sheet into rows. */
export class SheetReader implements XmlHandlers {
  /** The first formula whose saved result is 0, and whether any has another. */
  readonly formulas: { firstZero?: { reference: string; line: number }; hasResults: boolean } = { hasResults: false };
  readonly shortcut = { tag: 'row', read: (text: string, at: number): number => this.#readPlainRow(text, at) };
  readonly #workbook: Workbook;
  readonly #gatherer = new TextGatherer();
  #rows: SourceRow[] = [];
  #row: SourceRow = { line: 0, cells: [] };
  #cell: Attributes = {};
  #formula: string | undefined;
  #inFormula = false;

  constructor(workbook: Workbook) {
    this.#workbook = workbook;
  }

  open(tag: string, attributes: Attributes): void {
    this.#gatherer.open(tag);
    this.#inFormula = tag === 'f';
    if (tag === 'row') this.#row = { line: Number(attributes.r) || this.#row.line + 1, cells: [] };
    else if (tag === 'f') this.#formula = '';
    else if (tag === 'c') {
      this.#cell = attributes;
      this.#formula = undefined;
    }
  }

  text(text: string): void {
    if (this.#inFormula) this.#formula += text;
    this.#gatherer.text(text);
  }

  close(tag: string): void {
    this.#gatherer.close(tag);
    this.#inFormula = false;
    if (tag === 'row') this.#rows.push(this.#row);
    else if (tag === 'c') this.#addCell(this.#cell.r, this.#cell.s, this.#cell.t, this.#formula, this.#gatherer.take());
  }

  take(): SourceRow[] {
    return this.#rows.splice(0);
  }

  #readPlainRow(text: string, start: number): number {
    PLAIN_ROW.lastIndex = start;
    const line = Number(PLAIN_ROW.exec(text)?.[1]);
    if (!line) return start;
    this.#row = { line, cells: [] };
    let at = PLAIN_ROW.lastIndex;
    for (; ; at = PLAIN_CELL.lastIndex) {
      PLAIN_CELL.lastIndex = at;
      const cell = PLAIN_CELL.exec(text);
      if (!cell) break;
      this.#addCell(
        cell[1],
        cell[2],
        cell[3],
        cell[4],
        cell[5] !== undefined && cell[3] !== 'str' ? cell[5] : unescaped(cell[5] ?? cell[6] ?? ''),
      );
    }
    if (!text.startsWith('</row>', at)) return start;
    this.#rows.push(this.#row);
    return at + '</row>'.length;
  }

  #addCell(
    reference: string | undefined,
    style: string | undefined,
    type = 'n',
    formula: string | undefined,
    text: string,
  ): void {
    const { cells, line } = this.#row;
    const index = reference ? columnIndex(reference) : cells.length;
    if (index < 0 || index >= MAX_FIELDS) throw new Error(`row ${line} has a cell outside the sheet`);
    while (cells.length < index) cells.push(null);
    if (formula !== undefined) this.#noteFormula(reference ?? 'A cell', index, formula, type, text);
    cells[index] = this.#value(text, type, style);
  }

  #noteFormula(reference: string, column: number, formula: string, type: string, result: string): void {
    const row = this.#row;
    if (result === '0') this.formulas.firstZero ??= { reference, line: row.line };
    else if (result !== '') this.formulas.hasResults = true;
    else if (type !== 'str' && type !== 'inlineStr')
      row.problem = `${reference} is a formula that was never calculated; open the workbook and save it again.`;
    const sum = SUM.exec(formula);
    if (sum && columnIndex(sum[1] as string) === column && Number(sum[2]) < row.line) row.sumsAbove = true;
  }

  #value(text: string, type: string, style: string | undefined): SourceCell {
    if (type === 'inlineStr') return text === '' && !style ? null : text;
    if (text === '') return null;
    if (type === 'n') return sheetNumber(text, this.#workbook.styles[Number(style ?? 0)], this.#workbook.from1904);
    if (type === 'b') return text === '0' || text === 'false' ? 'false' : 'true';
    if (type !== 's') return text;
    const shared = this.#workbook.strings.get(Number(text));
    if (shared === undefined) throw new Error(`row ${this.#row.line} refers to a missing string`);
    return shared || null;
  }
}
