import { AppError } from '@shared/base/error';
import type { ImportFile } from '@shared/contract/transfer';
import { CsvReader, type CsvRecord, declaredSeparator, detectSeparator } from '@shared/transfer/csv-reader';
import { unguardFormula } from '@shared/transfer/formula-guard';
import { JsonReader } from '@shared/transfer/json-reader';
import { excerpt, type SourceCell, type SourceRow } from '@shared/transfer/source-row';
import { TextStream } from '../../core/text-file';
import type { InputFile } from '../input-file';
import { assertClearGuess, assertNotIso2022, foreignWord } from './encoding-questions';
import type { RawSource, ReadingNotes } from './raw-source';

/** A file with one column is not split at all. No text holds this non-character. */
const NO_SEPARATOR = '\uffff';
const UNESCAPED: Record<string, string> = { 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a' };
const KEEP_HINT = '(--verbatim keeps it)';

async function* decoded(
  input: InputFile,
  file: ImportFile,
  source: RawSource,
  notes: ReadingNotes,
): AsyncGenerator<string> {
  const stream = new TextStream(input, { encoding: file.encoding, name: file.path });
  for await (const text of stream) {
    const { encoding, guessed } = stream.format;
    if (guessed && source.encoding !== encoding) {
      assertClearGuess(file.path, text, encoding);
      const sample = excerpt(foreignWord(text));
      notes.add(
        `The file is not UTF-8. It was read as ${encoding}, which gives ${sample}; if that is wrong, name its encoding (--encoding).`,
      );
    }
    if (!file.encoding && encoding === 'utf-8') assertNotIso2022(file.path, text);
    source.encoding = encoding;
    yield text;
  }
}

function quotesEverything(records: readonly CsvRecord[]): boolean {
  const rows = records.filter(({ cells }) => cells.length > 1 || cells[0] !== '');
  const needless = rows[0]?.cells.some((cell) => /^\w+$/.test(cell)) ?? false;
  return needless && rows.every(({ cells, quoted }) => quoted?.length === cells.length);
}

/** Turns text cells into values: an empty cell and `\N` are NULL, while `""` is empty text. */
class CellReader {
  readonly #file: ImportFile;
  readonly #notes: ReadingNotes;
  /** Where every cell is in quotes, they say nothing about it. */
  quotesMeanNothing = false;

  constructor(file: ImportFile, notes: ReadingNotes) {
    this.#file = file;
    this.#notes = notes;
  }

  row({ line, cells: texts, quoted }: CsvRecord): SourceRow {
    const explicit = texts[0] === '\\N' || (quoted !== undefined && !this.quotesMeanNothing);
    const cells: SourceCell[] = texts;
    for (let index = 0; index < texts.length; index++) {
      const text = texts[index] as string;
      const first = text.charCodeAt(0);
      // Anything but an empty cell, outer space, or a start of ' = \ or N is already its value.
      const plain = first > 39 && first !== 61 && first !== 92 && first !== 78 && text.charCodeAt(text.length - 1) > 32;
      if (!plain || this.#file.backslashEscapes)
        cells[index] = this.#cell(text, quoted?.includes(index) ?? false, line);
    }
    return { line, cells, explicit };
  }

  #cell(text: string, quoted: boolean, line: number): string | null {
    const { verbatim, backslashEscapes } = this.#file;
    if (!quoted && (text === '' || text === '\\N')) return null;
    if (backslashEscapes) {
      return text === 'NULL' && !verbatim
        ? null
        : text.replace(/\\(.)/gs, (_, code: string) => UNESCAPED[code] ?? code);
    }
    if (verbatim) return text;
    let value = text;
    if (!quoted) {
      value = text.replace(/^[ \t]+/, '');
      if (/[ \t]$/.test(value)) value = value.trimEnd();
      if (value !== text) this.#notes.add(`space around a value was removed ${KEEP_HINT}.`, line);
    }
    if (!quoted || this.quotesMeanNothing) {
      if (value === 'NULL') this.#notes.add(`the word NULL was read as no value ${KEEP_HINT}.`, line);
      if (value === '' && quoted)
        this.#notes.add(`every cell is in quotes, so "" was read as no value ${KEEP_HINT}.`, line);
      if (value === '' || value === 'NULL' || value === '\\N') return null;
    }
    // ="00123" is how people stop Excel from dropping zeros.
    const bare = /^="([^"]*)"$/.exec(value)?.[1] ?? unguardFormula(value);
    if (bare !== value)
      this.#notes.add(`the mark that keeps a value as text in a spreadsheet was removed ${KEEP_HINT}.`, line);
    return bare;
  }
}

export function separatedSource(
  input: InputFile,
  file: ImportFile,
  format: 'csv' | 'tsv',
  notes: ReadingNotes,
): RawSource {
  const source: RawSource = { format, rows: rows(), fraction: input.fraction };
  async function* rows(): AsyncGenerator<SourceRow[]> {
    const cells = new CellReader(file, notes);
    let reader: CsvReader | undefined;
    for await (const text of decoded(input, file, source, notes)) {
      if (reader) {
        yield reader.push(text).map((record) => cells.row(record));
        continue;
      }
      if (/^[^\n\r]*\0/.test(text)) {
        throw new AppError('not-text', `${file.path} is not a text file.`, { hint: 'Save it as CSV or XLSX.' });
      }
      const tabbed = format === 'tsv' && (text.includes('\t') || !/^.*[,;]/.test(text));
      source.separator = file.separator ?? (tabbed ? '\t' : detectSeparator(text));
      reader = new CsvReader(source.separator ?? NO_SEPARATOR, !file.backslashEscapes);
      const records = reader.push(text).slice(declaredSeparator(text) ? 1 : 0);
      cells.quotesMeanNothing = quotesEverything(records);
      yield records.map((record) => cells.row(record));
    }
    yield reader?.end().map((record) => cells.row(record)) ?? [];
  }
  return source;
}

export function jsonSource(
  input: InputFile,
  file: ImportFile,
  format: 'json' | 'jsonl',
  notes: ReadingNotes,
): RawSource {
  const reader = new JsonReader(format === 'jsonl');
  const source: RawSource = { format, keys: reader.fields, rows: rows(), fraction: input.fraction };
  async function* rows(): AsyncGenerator<SourceRow[]> {
    for await (const text of decoded(input, file, source, notes)) yield reader.push(text);
    yield reader.end();
    if (reader.wrapperKey !== undefined) notes.add(`The rows were taken from ${excerpt(reader.wrapperKey)}.`);
  }
  return source;
}
