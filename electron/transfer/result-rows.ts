import type { FormatColumn, FormatKind, FormatRow } from '@shared/transfer/row-formats';
import { CellCursor } from '../connections/protocol/cells';
import type { Column, Session } from '../connections/session';

const TYPE = { float: 4, bit: 16 };
/** By the protocol's type number. YEAR counts as an integer. */
const KINDS: Record<number, FormatKind> = {
  0: 'decimal',
  1: 'integer',
  2: 'integer',
  3: 'integer',
  4: 'float',
  5: 'float',
  7: 'date',
  8: 'integer',
  9: 'integer',
  10: 'date',
  12: 'date',
  13: 'integer',
  16: 'integer',
  245: 'json',
  246: 'decimal',
};

export function formatColumn({ name, type, binary, extendedType }: Column): FormatColumn {
  return { name, kind: KINDS[type] ?? (binary ? 'binary' : extendedType === 'json' ? 'json' : 'text') };
}

/** The server prints a FLOAT with six digits, which may not be all that it holds. */
export function isRoundedFloat(column: Column): boolean {
  return column.type === TYPE.float;
}

/** Reads raw rows into the text that the row formatters take. */
export function rowDecoder(columns: readonly Column[]): (buffer: Buffer, start: number) => FormatRow {
  const cursor = new CellCursor();
  return (buffer, start) => {
    cursor.reset(buffer, start);
    return columns.map(({ binary, type }) => {
      if (!cursor.next()) return null;
      if (!binary) return buffer.toString('utf8', cursor.start, cursor.end);
      const hex = `0x${buffer.toString('hex', cursor.start, cursor.end).toUpperCase()}`;
      return type === TYPE.bit ? String(hex.length > 2 ? BigInt(hex) : 0) : hex;
    });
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
