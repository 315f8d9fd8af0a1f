import { posix } from 'node:path';
import { pipeline, type Readable } from 'node:stream';
import { promisify } from 'node:util';
import { createInflateRaw } from 'node:zlib';
import { AppError, toErrorInfo } from '@shared/base/error';
import { MAX_RECORD_CHARACTERS } from '@shared/transfer/csv-reader';
import { SaxesParser } from 'saxes';
import yauzl, { type Entry, type Options, type ZipFile, type ZipFileOptions } from 'yauzl';
import { TextStream } from '../../core/text-file';

export type Attributes = Record<string, string | undefined>;

/** Tags come without their namespace prefix. */
export interface XmlHandlers {
  open?(tag: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(tag: string): void;
  /**
   * For an element that repeats a million times. After one has closed, `read` may take the next in place of the XML
   * parser, which is several times slower. It gives the end of what it took, or `at` to decline.
   */
  shortcut?: { tag: string; read(text: string, at: number): number };
}

const MAX_ENTRIES = 100_000;
const MAX_DEPTH = 100;
const DEFLATED = 8;
/** Each chunk is a trip to another thread. */
const INFLATE_BYTES = 256 * 1024;

function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function listEntries(zip: ZipFile): Promise<Map<string, Entry>> {
  return new Promise((resolve, reject) => {
    const entries = new Map<string, Entry>();
    if (zip.entryCount > MAX_ENTRIES) return reject(new Error(`it has more than ${MAX_ENTRIES} parts`));
    zip.on('entry', (entry: Entry) => {
      entries.set(entry.fileName.toLowerCase(), entry);
      zip.readEntry();
    });
    zip.on('end', () => resolve(entries));
    zip.on('error', reject);
    zip.readEntry();
  });
}

export function badWorkbook(path: string, cause: unknown): unknown {
  if (cause instanceof AppError) return cause;
  return new AppError('bad-xlsx', `${path} cannot be read as an XLSX workbook: ${toErrorInfo(cause).message}`, {
    hint: 'It may be cut short or in another format. Save it again as XLSX or CSV.',
  });
}

/** The zip of XML parts that a workbook is. */
export class Package {
  readonly #zip: ZipFile;
  readonly #entries: Map<string, Entry>;
  static async open(path: string): Promise<Package> {
    const zip = await promisify<string, Options, ZipFile>(yauzl.open)(path, { lazyEntries: true, autoClose: false });
    try {
      return new Package(zip, await listEntries(zip));
    } catch (error) {
      zip.close();
      throw error;
    }
  }

  private constructor(zip: ZipFile, entries: Map<string, Entry>) {
    this.#zip = zip;
    this.#entries = entries;
  }

  size(part: string): number {
    return this.#entries.get(part.toLowerCase())?.uncompressedSize ?? 0;
  }

  /** The same for parts with the same content. */
  fingerprint(part: string): string {
    const { crc32, compressedSize, uncompressedSize } = this.#entry(part);
    return [crc32, compressedSize, uncompressedSize].join();
  }

  async *bytes(part: string): AsyncGenerator<Buffer> {
    const entry = this.#entry(part);
    const deflated = entry.compressionMethod === DEFLATED;
    const open = promisify<Entry, ZipFileOptions, Readable>(this.#zip.openReadStream.bind(this.#zip));
    const raw = await open(entry, (deflated ? { decompress: false } : {}) as ZipFileOptions);
    const stream = deflated ? pipeline(raw, createInflateRaw({ chunkSize: INFLATE_BYTES }), () => undefined) : raw;
    let size = 0;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > entry.uncompressedSize) break;
      yield chunk;
    }
    if (size !== entry.uncompressedSize) throw new Error(`${part} is not of the size that it declares`);
  }

  /** Parses a part piece by piece, yielding the share that is done after each. */
  async *parse(part: string, handlers: XmlHandlers): AsyncGenerator<number> {
    const parser = new SaxesParser({ position: false, xmlns: false } as const);
    let depth = 0;
    let sinceTag = 0;
    let closed = 0;
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > MAX_DEPTH) throw new Error(`${part} is nested too deeply`);
      sinceTag = 0;
      handlers.open?.(localName(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      closed++;
      handlers.close?.(localName(name));
    });
    for (const event of ['text', 'cdata'] as const) parser.on(event, (text) => handlers.text?.(text));
    const { shortcut } = handlers;
    const endTag = `</${shortcut?.tag}>`;
    function write(text: string): void {
      let at = 0;
      for (let found = shortcut ? text.indexOf(endTag) : -1; shortcut && found >= 0; found = text.indexOf(endTag, at)) {
        parser.write(text.slice(at, found + endTag.length - 1));
        const before = closed;
        parser.write('>');
        at = found + endTag.length;
        // In a comment or CDATA the same letters close nothing.
        if (closed === before) continue;
        for (let end = shortcut.read(text, at); end > at; end = shortcut.read(text, at)) at = end;
      }
      parser.write(text.slice(at));
    }
    const stream = new TextStream(this.bytes(part), { name: part });
    for await (const text of stream) {
      sinceTag += text.length;
      if (sinceTag > MAX_RECORD_CHARACTERS) throw new Error(`${part} has a value longer than 64 MiB`);
      write(text);
      yield stream.bytesRead / this.size(part);
    }
    parser.close();
  }

  async read(part: string, handlers: XmlHandlers): Promise<void> {
    const pieces = this.parse(part, handlers);
    while (!(await pieces.next()).done);
  }

  /** The parts that `part` refers to; the package's own when it is empty. */
  async relationships(part: string): Promise<{ id: string; type: string; part: string }[]> {
    const folder = posix.dirname(part);
    const found: { id: string; type: string; part: string }[] = [];
    await this.read(posix.join(folder, '_rels', `${posix.basename(part)}.rels`), {
      open: (tag, { Id = '', Type = '', Target = '' }) => {
        if (tag === 'Relationship')
          found.push({ id: Id, type: posix.basename(Type), part: posix.resolve('/', folder, Target).slice(1) });
      },
    });
    return found;
  }

  close(): void {
    this.#zip.close();
  }

  #entry(part: string): Entry {
    const entry = this.#entries.get(part.toLowerCase());
    if (!entry) throw new Error(`it lacks ${part}`);
    return entry;
  }
}
