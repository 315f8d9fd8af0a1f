const HEADER = 4;
/** A payload of this length is continued in the next packet. */
const FULL = 0xffffff;
const EMPTY: Buffer = Buffer.alloc(0);

export interface PacketSink {
  /** Returns false to stop the reader before the next packet. */
  packet(buffer: Buffer, start: number, end: number): boolean;
}

/** Cuts a byte stream into MySQL packets, copying only those that span two chunks. */
export class PacketReader {
  /** The sequence number of the last packet. */
  sequence = 0;
  readonly #waiting: Buffer[] = [];
  #chunk = EMPTY;
  #offset = 0;
  #waitingBytes = 0;
  #parts: Buffer[] = [];

  push(chunk: Buffer): void {
    this.#waiting.push(chunk);
    this.#waitingBytes += chunk.length;
  }

  /** Hands over every complete packet. Returns false if the sink stopped it. */
  drain(sink: PacketSink): boolean {
    do {
      const chunk = this.#chunk;
      let offset = this.#offset;
      while (offset + HEADER <= chunk.length) {
        const length =
          (chunk[offset] as number) | ((chunk[offset + 1] as number) << 8) | ((chunk[offset + 2] as number) << 16);
        const start = offset + HEADER;
        if (start + length > chunk.length) break;
        this.sequence = chunk[offset + 3] as number;
        offset = start + length;
        this.#offset = offset;
        const whole = length < FULL && this.#parts.length === 0;
        if (!(whole ? sink.packet(chunk, start, offset) : this.#addPart(chunk.subarray(start, offset), sink))) {
          return false;
        }
      }
    } while (this.#advance());
    return true;
  }

  #addPart(part: Buffer, sink: PacketSink): boolean {
    this.#parts.push(part);
    if (part.length === FULL) return true;
    const payload = Buffer.concat(this.#parts);
    this.#parts = [];
    return sink.packet(payload, 0, payload.length);
  }

  /** Moves to the next chunk, or completes the header or the packet that this one ends in. */
  #advance(): boolean {
    if (this.#waitingBytes === 0) return false;
    const rest = this.#chunk.subarray(this.#offset);
    if (rest.length === 0) {
      this.#chunk = this.#waiting.shift() as Buffer;
      this.#waitingBytes -= this.#chunk.length;
    } else {
      const missing = HEADER + (rest.length < HEADER ? 0 : rest.readUIntLE(0, 3)) - rest.length;
      if (missing > this.#waitingBytes) return false;
      this.#chunk = Buffer.concat([rest, ...this.#take(missing)]);
    }
    this.#offset = 0;
    return true;
  }

  #take(bytes: number): Buffer[] {
    const taken: Buffer[] = [];
    this.#waitingBytes -= bytes;
    for (let missing = bytes; missing > 0; ) {
      const next = this.#waiting.shift() as Buffer;
      if (next.length > missing) this.#waiting.unshift(next.subarray(missing));
      taken.push(next.subarray(0, missing));
      missing -= next.length;
    }
    return taken;
  }
}

/** One command with its header, split over several packets where it is too long for one. */
export function commandPackets(code: number, argument: string | Uint8Array = ''): Buffer {
  const length = 1 + (typeof argument === 'string' ? Buffer.byteLength(argument) : argument.length);
  const packet = Buffer.allocUnsafe(HEADER + length);
  packet[HEADER] = code;
  if (typeof argument === 'string') packet.write(argument, HEADER + 1);
  else packet.set(argument, HEADER + 1);
  if (length < FULL) {
    packet.writeUInt32LE(length, 0);
    return packet;
  }
  const parts: Buffer[] = [];
  for (let offset = HEADER, sequence = 0; offset <= packet.length; offset += FULL, sequence++) {
    const part = packet.subarray(offset, offset + FULL);
    parts.push(packetHeader(part.length, sequence), part);
  }
  return Buffer.concat(parts);
}

export function packetHeader(length: number, sequence: number): Buffer {
  const header = Buffer.allocUnsafe(HEADER);
  header.writeUIntLE(length, 0, 3);
  header[3] = sequence & 0xff;
  return header;
}
