import { CellCursor } from './cells';

export interface Column {
  name: string;
  /** The column, table and database that the value comes from; empty for an expression. */
  orgName: string;
  orgTable: string;
  database: string;
  /** The table's alias in the query. */
  table: string;
  /** The protocol's type number, as in mysql2's `Types`. */
  type: number;
  /** The protocol's flags: 1 NOT NULL, 2 primary key, 32 unsigned, 256 ENUM, 512 auto-increment, 2048 SET. */
  flags: number;
  collationId: number;
  length: number;
  decimals: number;
  /** The cells are bytes, not text: BINARY, BLOB, BIT, geometry and vectors. */
  binary: boolean;
  /** What MariaDB adds about the type, such as `json`, `uuid`, `inet6` or `point`; else empty. */
  extendedType: string;
  /** How a BIT expression is expected to arrive. Read its cells with `bitValue`. */
  bitForm?: 'bytes' | 'digits';
}

/** How one result ended. */
export interface Outcome {
  /** Rows matched, not rows changed. */
  affectedRows: number;
  insertId: string;
  warningCount: number;
  /** The server's own summary, such as `Rows matched: 1  Changed: 0  Warnings: 0`. */
  info: string;
}

/** What the server reports about the session with each reply. */
export interface ServerState {
  status: number;
  database: string | null;
  variables: Map<string, string>;
}

export const STATUS = { inTransaction: 1, autocommit: 2, moreResults: 8, noBackslashEscapes: 512, stateChanged: 16384 };

const BINARY_COLLATION = 63;
/** VARCHAR, BIT, VECTOR, the four BLOBs, VAR_STRING, STRING and GEOMETRY. */
const BYTE_TYPES = new Set([15, 16, 242, 249, 250, 251, 252, 253, 254, 255]);
const TRACKED = { variable: 0, database: 1 };

const cursor = new CellCursor();

export function parseColumn(buffer: Buffer, start: number, extendedMetadata: boolean): Column {
  cursor.reset(buffer, start).next();
  const database = cursor.nextText();
  const table = cursor.nextText();
  const orgTable = cursor.nextText();
  const name = cursor.nextText();
  const orgName = cursor.nextText();
  let extendedType = '';
  if (extendedMetadata && cursor.next() && cursor.end > cursor.start) {
    extendedType = new CellCursor().reset(buffer, cursor.start + 1).nextText();
  }
  const at = cursor.end + 1;
  const collationId = buffer.readUInt16LE(at);
  const type = buffer.readUInt8(at + 6);
  return {
    name,
    orgName,
    orgTable,
    database,
    table,
    type,
    flags: buffer.readUInt16LE(at + 7),
    collationId,
    length: buffer.readUInt32LE(at + 2),
    decimals: buffer.readUInt8(at + 9),
    binary: collationId === BINARY_COLLATION && BYTE_TYPES.has(type),
    extendedType,
  };
}

export function parseOk(buffer: Buffer, start: number, end: number, state: ServerState): Outcome {
  const affectedRows = Number(cursor.reset(buffer, start + 1).nextInteger());
  const insertId = String(cursor.nextInteger());
  state.status = buffer.readUInt16LE(cursor.end);
  const warningCount = buffer.readUInt16LE(cursor.end + 2);
  cursor.end += 4;
  let info = '';
  if (cursor.end < end && cursor.next()) info = buffer.toString('utf8', cursor.start, Math.min(cursor.end, end));
  if (state.status & STATUS.stateChanged && cursor.end < end && cursor.next()) {
    trackChanges(buffer.subarray(cursor.start, cursor.end), state);
  }
  return { affectedRows, insertId, warningCount, info };
}

function trackChanges(changes: Buffer, state: ServerState): void {
  for (let at = 0; at < changes.length; ) {
    const kind = changes[at];
    cursor.reset(changes, at + 1).next();
    at = cursor.end;
    cursor.reset(changes, cursor.start);
    if (kind === TRACKED.variable) state.variables.set(cursor.nextText(), cursor.nextText());
    else if (kind === TRACKED.database) state.database = cursor.nextText() || null;
  }
}

export function parseEof(buffer: Buffer, start: number, state: ServerState): Outcome {
  state.status = buffer.readUInt16LE(start + 3);
  return { affectedRows: 0, insertId: '0', warningCount: buffer.readUInt16LE(start + 1), info: '' };
}

export interface ServerRefusal {
  errno: number;
  sqlState: string;
  message: string;
}

export function parseRefusal(buffer: Buffer, start: number, end: number): ServerRefusal {
  const hasState = buffer[start + 3] === 0x23;
  return {
    errno: buffer.readUInt16LE(start + 1),
    sqlState: hasState ? buffer.toString('latin1', start + 4, start + 9) : 'HY000',
    message: buffer.toString('utf8', start + (hasState ? 9 : 3), end),
  };
}
