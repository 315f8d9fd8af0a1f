import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { AppError } from '@shared/base/error';
import {
  type FormatColumn,
  type FormatKind,
  type FormatRow,
  isNumericKind,
  type RowFormatter,
} from '@shared/transfer/row-formats';
import { escapeSheetText, serialOf } from '@shared/transfer/sheet-values';
import { excerpt } from '@shared/transfer/source-row';
import { ZipFile } from 'yazl';
import type { OutputFile } from '../output-file';

const MAX_ROWS = 1_048_576;
const MAX_CELL_CHARACTERS = 32_767;
/** A spreadsheet keeps no more digits than this; longer numbers are written as text. */
const MAX_DIGITS = 15;
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const CONTENT = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** Positions in the list of cell styles. Numbers with 0 to 15 decimal places follow `places`. */
const STYLE = { header: 1, text: 2, date: 3, datetime: 4, places: 5 };
const CUSTOM_FORMATS = [
  'yyyy\\-mm\\-dd',
  'yyyy\\-mm\\-dd\\ hh:mm:ss',
  ...Array.from({ length: MAX_DIGITS + 1 }, (_, places) => (0).toFixed(places)),
];
const FIRST_CUSTOM_FORMAT = 164;

function stylesPart(): string {
  const style = (format: number, font = 0): string =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  const formats = CUSTOM_FORMATS.map(
    (code, at) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + at}" formatCode="${code}"/>`,
  );
  const styles = [style(0), style(49, 1), style(49), ...CUSTOM_FORMATS.map((_, at) => style(FIRST_CUSTOM_FORMAT + at))];
  const font = '<sz val="11"/><name val="Calibri"/>';
  return `<styleSheet xmlns="${MAIN}"><numFmts count="${formats.length}">${formats.join('')}</numFmts>
<fonts count="2"><font>${font}</font><font><b/>${font}</font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="${styles.length}">${styles.join('')}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;
}

function fixedParts(title: string): Record<string, string> {
  const links = (...targets: [type: string, target: string][]): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets
      .map(
        ([type, target], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
      )
      .join('')}</Relationships>`;
  const name = escapeSheetText(title.replace(/[\\/?*:[\]']/g, '_').slice(0, 31));
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="${CONTENT}.sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${CONTENT}.worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="${CONTENT}.styles+xml"/></Types>`,
    '_rels/.rels': links(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': links(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><sheets><sheet name="${name}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/styles.xml': stylesPart(),
  };
}

function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

function textCell(reference: string, text: string, style: number): string {
  return `<c r="${reference}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeSheetText(text)}</t></is></c>`;
}

/** Text cells are marked as text, so one that starts like a formula is never run. */
function cell(reference: string, value: string, kind: FormatKind): string {
  const number = (text: string | number, style: number): string =>
    `<c r="${reference}" s="${style}"><v>${text}</v></c>`;
  const serial = kind === 'date' ? serialOf(value) : undefined;
  if (serial !== undefined) return number(serial, value.length > 10 ? STYLE.datetime : STYLE.date);
  if (isNumericKind(kind) && !/^0\d/.test(value) && value.replace(/e.*|\D/g, '').length <= MAX_DIGITS) {
    const point = value.indexOf('.');
    return number(value, kind === 'float' ? 0 : STYLE.places + (point < 0 ? 0 : value.length - point - 1));
  }
  return textCell(reference, value, STYLE.text);
}

function tooBig(problem: string): AppError {
  return new AppError('too-big-for-xlsx', problem, { hint: 'Export to CSV or JSON, which have no such limit.' });
}

/** The XML of the one sheet. */
export function sheetFormatter(columns: readonly FormatColumn[], header: boolean): RowFormatter {
  const letters = columns.map((_, index) => columnLetters(index));
  const widths = columns.map(({ name, kind }, index) => {
    const width = Math.min(Math.max(name.length + 2, isNumericKind(kind) ? 14 : 20), 60);
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const frozen =
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>';
  const names = `<row r="1">${columns.map(({ name }, index) => textCell(`${letters[index]}1`, name, STYLE.header)).join('')}</row>`;
  let line = header ? 1 : 0;
  const row = (values: FormatRow): string => {
    if (++line > MAX_ROWS) throw tooBig('A sheet holds at most 1,048,576 rows.');
    const cells = columns.map(({ name, kind }, index) => {
      const value = values[index] ?? null;
      if (value !== null && value.length > MAX_CELL_CHARACTERS) {
        throw tooBig(`${excerpt(name)} in row ${line} is longer than the 32,767 characters that a cell holds.`);
      }
      return value === null ? '' : cell(`${letters[index]}${line}`, value, kind);
    });
    return `<row r="${line}">${cells.join('')}</row>`;
  };
  return {
    head: `${DECLARATION}<worksheet xmlns="${MAIN}">${header ? frozen : ''}<cols>${widths.join('')}</cols><sheetData>${header ? names : ''}`,
    row,
    foot: () => '</sheetData></worksheet>',
  };
}

/** Zips the sheet's XML into a workbook as it is written. */
export class WorkbookWriter {
  readonly #sheet = new PassThrough({ highWaterMark: 1024 * 1024 });
  readonly #zipped: Promise<void>;

  constructor(file: OutputFile, title: string) {
    const zip = new ZipFile();
    for (const [part, xml] of Object.entries(fixedParts(title))) zip.addBuffer(Buffer.from(DECLARATION + xml), part);
    zip.addReadStream(this.#sheet, 'xl/worksheets/sheet1.xml', { compressionLevel: 3 });
    zip.end();
    this.#zipped = (async () => {
      for await (const chunk of zip.outputStream) await file.write(chunk);
    })();
    // Its failure is taken up by the next write, or by `end`.
    this.#zipped.catch(() => undefined);
  }

  write(xml: string): Promise<unknown> | undefined {
    return this.#sheet.write(xml) ? undefined : Promise.race([once(this.#sheet, 'drain'), this.#zipped]);
  }

  end(): Promise<void> {
    this.#sheet.end();
    return this.#zipped;
  }
}
