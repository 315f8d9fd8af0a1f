import type { Writable } from 'node:stream';
import { formatKindOf, portableValue } from '@shared/rows/clipboard';
import { textTable, verticalText } from '@shared/rows/text-table';
import { type RowFormatter, rowFormatter } from '@shared/transfer/row-formats';
import { CellCursor } from '../../connections/protocol/cells';
import type { CellDecoder } from '../../connections/protocol/driver-tables';
import type { Column } from '../../connections/session';
import { cellDecoder, kindOf } from '../row-reader';
import { drained, type Printer } from './printer';

type TextFormat = 'table' | 'vertical' | 'csv' | 'json';

/** Prints each result as a table, as a list for each row, as CSV or as a JSON array. */
export class TextPrinter implements Printer {
  readonly #out: Writable;
  readonly #format: TextFormat;
  readonly #guardFormulas: boolean;
  readonly #cursor = new CellCursor();
  #decoders: CellDecoder<string | null>[] = [];
  #formatter: RowFormatter | undefined;
  #text = '';

  constructor(out: Writable, format: TextFormat, guardFormulas: boolean) {
    this.#out = out;
    this.#format = format;
    this.#guardFormulas = guardFormulas;
  }

  onColumns(columns: Column[]): void {
    const format = this.#format;
    const forReading = format === 'table' || format === 'vertical';
    const named = columns.map((column) => ({ name: column.name, kind: formatKindOf(kindOf(column)) }));
    this.#decoders = columns.map((column) => {
      const decode = cellDecoder(column);
      if (kindOf(column) !== 'bits') return decode;
      return (...cell) => (forReading ? `b'${decode(...cell)}'` : portableValue('bits', decode(...cell)));
    });
    this.#formatter = forReading
      ? (format === 'table' ? textTable : verticalText)(named)
      : rowFormatter(format, named, { guardFormulas: this.#guardFormulas });
    this.#text += this.#formatter.head;
  }

  onRow(buffer: Buffer, start: number): void {
    const cursor = this.#cursor.reset(buffer, start);
    const row = this.#decoders.map((decode) => (cursor.next() ? decode(buffer, cursor.start, cursor.end) : null));
    this.#text += this.#formatter?.row(row);
  }

  onPause(): Promise<unknown> | undefined {
    if (this.#text) this.#out.write(this.#text);
    this.#text = '';
    return drained(this.#out);
  }

  onResult(): void {
    this.#text += this.#formatter?.foot() ?? '';
    this.#formatter = undefined;
    if (this.#text) this.#out.write(this.#text);
    this.#text = '';
  }
}
