/** A statement that the server has parsed. It lasts until the connection is reset or closed. */
export interface Prepared {
  id: number;
  sql: string;
  parameters: number;
  /** It has run, so the server knows the types of its parameters and need not work through them again. */
  typesKnown?: boolean;
}

/** Text values as the binary protocol carries them. */
export interface BoundValues {
  /** One bit for each parameter, lowest first, set where it is NULL. */
  nulls: Buffer;
  /** The other values, each behind its encoded length. */
  values: Buffer;
}

/** The type STRING, and no flags. */
const TEXT_TYPE = Buffer.of(254, 0);

/** The reply to a prepare, and how many packets follow it to describe the parameters and the columns. */
export function parsePrepared(buffer: Buffer, start: number): { id: number; parameters: number; packets: number } {
  const [columns, parameters] = [buffer.readUInt16LE(start + 5), buffer.readUInt16LE(start + 7)];
  const packets = (columns && columns + 1) + (parameters && parameters + 1);
  return { id: buffer.readUInt32LE(start + 1), parameters, packets };
}

export function executeArgument({ id, parameters, typesKnown }: Prepared, { nulls, values }: BoundValues): Buffer {
  // No cursor, and one iteration.
  const head = Buffer.of(0, 0, 0, 0, 0, 1, 0, 0, 0);
  head.writeUInt32LE(id);
  const types = typesKnown ? [Buffer.of(0)] : [Buffer.of(1), Buffer.alloc(parameters * 2, TEXT_TYPE)];
  return Buffer.concat([head, nulls, ...types, values]);
}
