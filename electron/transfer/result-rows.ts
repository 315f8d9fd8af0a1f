import type { CellKind } from '@shared/rows/cell';
import type { FormatColumn, FormatKind, FormatRow } from '@shared/transfer/row-formats';
import { bitValue } from '../connections/bit-forms';
import { CellCursor } from '../connections/protocol/cells';
import type { CellDecoder } from '../connections/protocol/driver-tables';
import type { Column, Session } from '../connections/session';
import { cellDecoder, kindOf } from '../query/row-reader';

const FORMAT_KINDS: Record<CellKind, FormatKind> = {
  integer: 'integer',
  bits: 'integer',
  decimal: 'decimal',
  float: 'float',
  double: 'float',
  temporal: 'date',
  json: 'json',
  text: 'text',
  binary: 'binary',
  geometry: 'binary',
};

export function formatColumn(column: Column): FormatColumn {
  return { name: column.name, kind: FORMAT_KINDS[kindOf(column)] };
}

function decoderFor(column: Column): CellDecoder<string> {
  return kindOf(column) === 'bits'
    ? (buffer, start, end) => String(bitValue(column, buffer, start, end))
    : cellDecoder(column);
}

/** Reads raw rows into the text that the row formatters take. */
export function rowDecoder(columns: readonly Column[]): (buffer: Buffer, start: number) => FormatRow {
  const cursor = new CellCursor();
  const decoders = columns.map(decoderFor);
  return (buffer, start) => {
    cursor.reset(buffer, start);
    return decoders.map((decode) => (cursor.next() ? decode(buffer, cursor.start, cursor.end) : null));
  };
}

/** A small result, whole. */
export async function readRows(session: Session, sql: string): Promise<{ columns: FormatColumn[]; rows: FormatRow[] }> {
  const result = { columns: [] as FormatColumn[], rows: [] as FormatRow[] };
  let decode = rowDecoder([]);
  await session.stream(sql, {
    onColumns(columns) {
      result.columns = columns.map(formatColumn);
      decode = rowDecoder(columns);
    },
    onRow: (buffer, start) => void result.rows.push(decode(buffer, start)),
  });
  return result;
}
