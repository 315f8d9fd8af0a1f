import { CellCursor } from './cells';
import type { CellDecoder } from './driver-tables';
import type { Column, Outcome } from './replies';
import type { StreamHandlers } from './wire';

export interface Result<Cell = string> extends Outcome {
  /** Empty for a statement that returns no rows. */
  columns: Column[];
  rows: (Cell | null)[][];
}

export type DecoderFor<Cell> = (column: Column) => CellDecoder<Cell>;

export const byteDecoder: DecoderFor<Buffer> = () => (buffer, start, end) => buffer.subarray(start, end);

/** Handlers that gather each result whole into `results`. */
export function collectInto<Cell>(results: Result<Cell>[], decoderFor: DecoderFor<Cell>): StreamHandlers {
  const cursor = new CellCursor();
  let columns: Column[] = [];
  let decoders: CellDecoder<Cell>[] = [];
  let rows: (Cell | null)[][] = [];
  return {
    onColumns(received): void {
      columns = received;
      decoders = received.map(decoderFor);
    },
    onRow(buffer, start): void {
      cursor.reset(buffer, start);
      rows.push(decoders.map((decode) => (cursor.next() ? decode(buffer, cursor.start, cursor.end) : null)));
    },
    onResult(outcome): void {
      results.push({ ...outcome, columns, rows });
      columns = [];
      rows = [];
    },
  };
}
