import type { Duplex } from 'node:stream';
import type { Flavor } from '@shared/sql/flavor';
import { commandPackets, PacketReader, packetHeader } from './packets';
import { parsePrepared } from './prepared';
import {
  type Column,
  type Outcome,
  parseColumn,
  parseEof,
  parseOk,
  parseRefusal,
  type ServerRefusal,
  type ServerState,
  STATUS,
} from './replies';

export const COMMAND = {
  quit: 1,
  useDatabase: 2,
  query: 3,
  ping: 14,
  prepare: 22,
  execute: 23,
  setOption: 27,
  reset: 31,
};

/** Bytes go to the server untouched, as a dump with binary strings needs. */
export type Statement = string | Uint8Array;

export interface StreamHandlers {
  /** A result with rows begins. */
  onColumns?(columns: Column[]): void;
  /**
   * One row as the server sent it; read it with a `CellCursor`. The bytes are never overwritten.
   * Return a promise to hold back the following rows until it settles.
   */
  onRow?(buffer: Buffer, start: number, end: number): unknown;
  /** The rows that had arrived have all been handed over: flush here. A promise holds back the rest. */
  onPause?(): unknown;
  /** A result has ended, with rows or without. CALL has several. */
  onResult?(outcome: Outcome): void;
  /** For a prepare command only, whose reply has a form of its own. */
  onPrepared?(id: number, parameters: number): void;
  /** The content for LOAD DATA LOCAL, given the name that the server asks for. Nothing else is ever read. */
  infile?(name: string): AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;
}

export interface Request {
  handlers: StreamHandlers;
  /** A handler failed; the rest of the reply is read and dropped. */
  abandon(error: unknown): void;
  finish(refusal: ServerRefusal | null): void;
  lose(cause: Error): void;
}

const RESULT = 0;
const COLUMNS = 1;
const ROWS = 2;
const FILE = 3;
const DESCRIPTIONS = 4;
/** Well under any server's max_allowed_packet. */
const INFILE_PACKET = 256 * 1024;
/** A fast sender can keep the event loop in one read for a long time. */
const LONGEST_TURN_MS = 20;

/**
 * The command phase of the text protocol, on a stream that mysql2 has logged in. It is ours so that
 * rows stay raw bytes, statements may be bytes, and requests can be sent without waiting for each reply.
 */
export class Wire {
  readonly state: ServerState = { status: STATUS.autocommit, database: null, variables: new Map() };
  onClose: (cause: Error) => void = () => undefined;
  closed = false;
  /** Known once the session has been set up. A proxy's greeting may name the other one. */
  vendor: Flavor['vendor'] = 'mysql';
  /** False holds each command back until the one before it has been answered. */
  pipelining = true;
  readonly #stream: Duplex;
  readonly #extendedMetadata: boolean;
  readonly #reader = new PacketReader();
  readonly #requests: Request[] = [];
  readonly #unsent: Buffer[] = [];
  #phase = RESULT;
  #columns: Column[] = [];
  #descriptionsLeft = 0;
  #hold: object | null = null;
  #turnStarted = 0;
  #lastWords: Error | null = null;

  constructor(stream: Duplex, extendedMetadata: boolean) {
    this.#stream = stream;
    this.#extendedMetadata = extendedMetadata;
    stream.on('data', (chunk: Buffer) => {
      if (this.closed) return;
      this.#reader.push(chunk);
      if (!this.#hold) this.#read();
    });
    stream.on('error', (error) => this.destroy(error));
    for (const name of ['end', 'close']) stream.on(name, () => this.#ended());
  }

  get busy(): boolean {
    return this.#requests.length > 0;
  }

  /** Rows are coming in, or a file is going out. */
  get streaming(): boolean {
    return this.#phase === ROWS || this.#phase === FILE;
  }

  send(code: number, argument: string | Uint8Array, request: Request): void {
    if (this.closed) {
      request.lose(this.#lastWords as Error);
      return;
    }
    const waiting = this.#requests.push(request);
    if (waiting > 1 && !this.pipelining) {
      this.#unsent.push(commandPackets(code, argument));
      return;
    }
    // Requests made in one tick leave in one write, or in two if nobody said that more would follow the first.
    if (waiting === 2) this.gather();
    this.#stream.write(commandPackets(code, argument));
  }

  /** Holds back what is sent until the end of this tick. */
  gather(): void {
    this.#stream.cork();
    process.nextTick(() => this.#stream.uncork());
  }

  /** Goes on reading although a handler's promise has not settled. */
  release(): void {
    if (!this.#hold) return;
    this.#hold = null;
    this.#turnStarted = 0;
    this.#stream.resume();
    this.#read();
  }

  /** Says goodbye, so that the server logs no aborted connection. */
  quit(): void {
    if (this.closed) return;
    if (this.busy) {
      this.destroy(new Error('The session was closed.'));
      return;
    }
    this.#close(new Error('The session was closed.'));
    this.#stream.end(commandPackets(COMMAND.quit), () => this.#stream.destroy());
  }

  destroy(cause: Error): void {
    if (this.closed) return;
    this.#close(cause);
    this.#stream.destroy();
  }

  #ended(): void {
    this.destroy(new Error('The other side closed the connection.'));
  }

  #close(cause: Error): void {
    this.closed = true;
    this.#lastWords ??= cause;
    for (const request of this.#requests.splice(0)) request.lose(this.#lastWords);
    this.onClose(this.#lastWords);
  }

  #read(): void {
    try {
      if (!this.#reader.drain(this) || this.closed) return;
    } catch (error) {
      this.destroy(error as Error);
      return;
    }
    const request = this.#requests[0];
    if (!request || this.#phase !== ROWS) return;
    if (this.#call(request, () => request.handlers.onPause?.())) this.#shareTheLoop(request);
  }

  #shareTheLoop(request: Request): void {
    const now = performance.now();
    if (this.#turnStarted === 0) this.#turnStarted = now;
    else if (now - this.#turnStarted > LONGEST_TURN_MS) this.#holdFor(new Promise(setImmediate), request);
  }

  /** Called by the packet reader. */
  packet(buffer: Buffer, start: number, end: number): boolean {
    const request = this.#requests[0];
    const first = buffer[start];
    if (first === 0xff) return this.#refused(parseRefusal(buffer, start, end));
    if (!request) throw new Error('The server sent a packet that nothing asked for.');
    const isEof = first === 0xfe && end - start < 9;
    if (this.#phase === ROWS && !isEof) {
      try {
        const wait = request.handlers.onRow?.(buffer, start, end);
        return wait instanceof Promise ? this.#holdFor(wait, request) : true;
      } catch (error) {
        request.abandon(error);
        return true;
      }
    }
    if (request.handlers.onPrepared) this.#readPrepared(request, buffer, start);
    else if (this.#phase === COLUMNS) {
      if (isEof) {
        this.#phase = ROWS;
        return this.#call(request, () => request.handlers.onColumns?.(this.#columns));
      }
      this.#columns.push(parseColumn(buffer, start, this.#extendedMetadata));
    } else if (isEof) this.#endResult(request, parseEof(buffer, start, this.state));
    else if (first === 0) this.#endResult(request, parseOk(buffer, start, end, this.state));
    else if (first === 0xfb) void this.#sendFile(request, buffer.toString('utf8', start + 1, end));
    else {
      this.#phase = COLUMNS;
      this.#columns = [];
    }
    return true;
  }

  #readPrepared(request: Request, buffer: Buffer, start: number): void {
    if (this.#phase === DESCRIPTIONS) this.#descriptionsLeft--;
    else {
      const { id, parameters, packets } = parsePrepared(buffer, start);
      request.handlers.onPrepared?.(id, parameters);
      this.#phase = DESCRIPTIONS;
      this.#descriptionsLeft = packets;
    }
    if (this.#descriptionsLeft > 0) return;
    this.#phase = RESULT;
    this.#finish(request);
  }

  #refused(refusal: ServerRefusal): boolean {
    const midFile = this.#phase === FILE;
    this.#phase = RESULT;
    const request = this.#requests.shift();
    if (request) request.finish(refusal);
    if (!request || midFile) this.destroy(new Error(refusal.message));
    this.#sendNext();
    return true;
  }

  #endResult(request: Request, outcome: Outcome): void {
    this.#phase = RESULT;
    this.#call(request, () => void request.handlers.onResult?.(outcome));
    if (!(this.state.status & STATUS.moreResults)) this.#finish(request);
  }

  #finish(request: Request): void {
    this.#requests.shift();
    request.finish(null);
    this.#sendNext();
  }

  #sendNext(): void {
    const next = this.#unsent.shift();
    if (next && !this.closed) this.#stream.write(next);
  }

  #call(request: Request, handler: () => unknown): boolean {
    try {
      const wait = handler();
      return wait instanceof Promise ? this.#holdFor(wait, request) : true;
    } catch (error) {
      request.abandon(error);
      return true;
    }
  }

  #holdFor(wait: Promise<unknown>, request: Request): false {
    const hold = {};
    this.#hold = hold;
    this.#stream.pause();
    void wait
      .catch((error: unknown) => request.abandon(error))
      .then(() => {
        if (this.#hold === hold) this.release();
      });
    return false;
  }

  async #sendFile(request: Request, name: string): Promise<void> {
    let sequence = this.#reader.sequence + 1;
    let sent = false;
    this.#phase = FILE;
    try {
      const { infile } = request.handlers;
      if (!infile) throw new Error(`The server asked for the local file ${name}, which was not offered.`);
      for await (const chunk of infile(name)) {
        const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
        for (let at = 0; at < bytes.length; at += INFILE_PACKET) {
          if (this.closed) return;
          if (!request.handlers.infile) throw new Error('The load was stopped.');
          const part = bytes.subarray(at, at + INFILE_PACKET);
          sent = true;
          this.#stream.write(packetHeader(part.length, sequence++));
          await new Promise((written) => this.#stream.write(part, written));
        }
      }
      if (!request.handlers.infile) throw new Error('The load was stopped.');
    } catch (error) {
      request.abandon(error);
      // Ending the file here would have the server keep the part that it has.
      if (sent) return this.destroy(new Error('The load was stopped part of the way through.'));
    }
    if (this.#phase !== FILE || this.closed) return;
    this.#phase = RESULT;
    this.#stream.write(packetHeader(0, sequence));
  }
}
