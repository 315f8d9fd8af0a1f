import { isUtf8 } from 'node:buffer';
import type { Cell, CellKind, ResultColumn } from '@shared/rows/cell';
import { bitValue } from '../connections/bit-forms';
import { CellCursor } from '../connections/protocol/cells';
import { type CellDecoder, textDecoder } from '../connections/protocol/driver-tables';
import type { Column } from '../connections/session';

/** Larger values would stall the main process on their way to the window. */
const MAX_CELL_BYTES = 4 * 1024 * 1024;
/** Roughly what a string costs the window beyond its characters. */
const CELL_OVERHEAD = 24;
const ENUM_OR_SET = 256 | 2048;

const KIND_OF_TYPE = new Map<number, CellKind>([
  ...[1, 2, 3, 8, 9, 13].map((type) => [type, 'integer'] as const),
  ...[7, 10, 11, 12, 14].map((type) => [type, 'temporal'] as const),
  [0, 'decimal'],
  [246, 'decimal'],
  [4, 'float'],
  [5, 'double'],
  [16, 'bits'],
  [245, 'json'],
  [255, 'geometry'],
]);

export function kindOf(column: Column): CellKind {
  if (column.extendedType === 'json') return 'json';
  return KIND_OF_TYPE.get(column.type) ?? (column.binary ? 'binary' : 'text');
}

/** An ENUM or a SET of the binary character set is sent as bytes, but is chosen and compared by its members' names. */
function holdsBinaryMembers({ binary, flags }: Column): boolean {
  return binary && (flags & ENUM_OR_SET) !== 0;
}

export function resultColumn(column: Column): ResultColumn {
  const { name, database, orgTable, orgName } = column;
  const kind = holdsBinaryMembers(column) ? 'text' : kindOf(column);
  const origin = database && orgTable && orgName ? { database, table: orgTable, column: orgName } : undefined;
  return { name, kind, origin, rounded: kind === 'float' };
}

const decodeHex: CellDecoder<string> = (buffer, start, end) => `0x${buffer.toString('hex', start, end).toUpperCase()}`;

const decodeMember: CellDecoder<string> = (buffer, start, end) =>
  isUtf8(buffer.subarray(start, end)) ? buffer.toString('utf8', start, end) : decodeHex(buffer, start, end);

export function cellDecoder(column: Column): CellDecoder<string> {
  if (kindOf(column) !== 'bits') return column.binary ? decodeHex : textDecoder(column);
  return (buffer, start, end) => bitValue(column, buffer, start, end).toString(2).padStart(column.length, '0');
}

/** Turns raw rows into cells for the window, and counts what they weigh there. */
export class RowReader {
  bytes = 0;
  readonly #cursor = new CellCursor();
  readonly #decoders: CellDecoder<string>[];

  constructor(columns: readonly Column[]) {
    this.#decoders = columns.map((column) => (holdsBinaryMembers(column) ? decodeMember : cellDecoder(column)));
  }

  read(buffer: Buffer, offset: number): Cell[] {
    const cursor = this.#cursor.reset(buffer, offset);
    return this.#decoders.map((decode) => {
      this.bytes += CELL_OVERHEAD;
      if (!cursor.next()) return null;
      const size = cursor.end - cursor.start;
      if (size > MAX_CELL_BYTES) return { omittedBytes: size };
      const text = decode(buffer, cursor.start, cursor.end);
      this.bytes += text.length;
      return text;
    });
  }
}
