import { isAscii } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { AppError } from '@shared/base/error';
import iconv from 'iconv-lite';
import { byteOrderMark, type DetectedEncoding, detectEncoding, strictDecoder, UndecodableBytes } from './text-encoding';

export type LineEnd = '\n' | '\r\n' | '\r';

/** How a file was saved: what `encodeText` needs to save it the same way. */
export interface TextFormat extends DetectedEncoding {
  lineEnd: LineEnd;
}

export interface DecodedText extends TextFormat {
  /** Without the byte-order mark. Line ends are as in the file. */
  text: string;
}

export interface DecodeOptions {
  /** Overrides detection. */
  encoding?: string;
  /** What errors call the input. */
  name?: string;
}

const DEFAULT_MAX_BYTES = 256 * 1024 * 1024;
const CHUNK_BYTES = 128 * 1024;
const HEAD_BYTES = 64 * 1024;
/** Longer strings get memory of their own, which is slow to take and to free. */
const PIECE_BYTES = 32 * 1024;

function firstLineEnd(text: string): LineEnd {
  return (/\r\n|\n|\r/.exec(text)?.[0] as LineEnd | undefined) ?? '\n';
}

function countLineFeeds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

function explained(error: unknown, encoding: string, linesBefore: number, name = 'the file'): unknown {
  if (!(error instanceof UndecodableBytes)) return error;
  const line = linesBefore + countLineFeeds(error.before) + 1;
  return new AppError('bad-encoding', `Line ${line} of ${name} is not valid ${encoding.toUpperCase()} text.`, {
    line,
    hint: 'The file may mix encodings, be cut short or not be text. Name its encoding, or save it again as UTF-8.',
  });
}

/** Decodes a whole file's bytes. Bytes that are not text are an error, never a replacement character. */
export function decodeText(bytes: Uint8Array, options: DecodeOptions = {}): DecodedText {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const detected = detectEncoding(buffer, false, options.encoding);
  const body = buffer.subarray(detected.bom ? byteOrderMark(detected.encoding).length : 0);
  try {
    const text = strictDecoder(detected.encoding)(body, true);
    return { ...detected, lineEnd: firstLineEnd(text), text };
  } catch (error) {
    throw explained(error, detected.encoding, 0, options.name);
  }
}

export async function readTextFile(
  path: string,
  { maxBytes = DEFAULT_MAX_BYTES, ...options }: DecodeOptions & { maxBytes?: number } = {},
): Promise<DecodedText> {
  const stats = await stat(path);
  if (stats.isDirectory())
    throw new AppError('EISDIR', `This is a folder, not a file: ${path}`, { hint: 'Name a file.' });
  if (stats.size > maxBytes) {
    const limit = Math.round(maxBytes / 1024 / 1024);
    throw new AppError('file-too-large', `${path} is larger than the ${limit} MiB that can be opened here.`, {
      hint: 'Split the file, or load it into a database with Restore or Import.',
    });
  }
  return decodeText(await readFile(path), { name: path, ...options });
}

/** Text decoded piece by piece. Iterate over it once; leaving the loop closes the source. */
export class TextStream implements AsyncIterable<string> {
  readonly #source: AsyncIterable<Buffer>;
  readonly #options: DecodeOptions;
  /** Known from the first piece on. A file that is plain ASCII at first may turn out later to be in a code page. */
  format: TextFormat = { encoding: 'utf-8', bom: false, guessed: false, lineEnd: '\n' };
  bytesRead = 0;

  constructor(source: AsyncIterable<Buffer>, options: DecodeOptions = {}) {
    this.#source = source;
    this.#options = options;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    let decode = strictDecoder('utf-8');
    let settled = false;
    let lines = 0;
    try {
      for await (let bytes of this.#chunks()) {
        const first = this.bytesRead === 0;
        this.bytesRead += bytes.length;
        if (first || (!settled && !isAscii(bytes))) {
          const detected = detectEncoding(bytes, bytes.length >= HEAD_BYTES, this.#options.encoding);
          settled = detected.encoding !== 'utf-8' || this.#options.encoding !== undefined || !isAscii(bytes);
          if (first || detected.guessed) {
            this.format = { ...this.format, ...detected };
            decode = strictDecoder(detected.encoding);
            if (detected.bom) bytes = bytes.subarray(byteOrderMark(detected.encoding).length);
          }
        }
        const step = first ? bytes.length : PIECE_BYTES;
        for (let at = 0; at < bytes.length; at += step) {
          const text = decode(bytes.subarray(at, at + step), false);
          if (first) this.format.lineEnd = firstLineEnd(text);
          lines += countLineFeeds(text);
          if (text) yield text;
        }
      }
      const rest = decode(Buffer.alloc(0), true);
      if (rest) yield rest;
    } catch (error) {
      throw explained(error, this.format.encoding, lines, this.#options.name);
    }
  }

  /** Every chunk but the last is large enough to detect an encoding from. */
  async *#chunks(): AsyncGenerator<Buffer> {
    let held: Buffer = Buffer.alloc(0);
    for await (const bytes of this.#source) {
      held = held.length > 0 ? Buffer.concat([held, bytes]) : bytes;
      if (held.length < HEAD_BYTES) continue;
      yield held;
      held = Buffer.alloc(0);
    }
    if (held.length > 0) yield held;
  }
}

export function streamTextFile(path: string, options: DecodeOptions = {}): TextStream {
  const source = {
    [Symbol.asyncIterator]: () => createReadStream(path, { highWaterMark: CHUNK_BYTES })[Symbol.asyncIterator](),
  };
  return new TextStream(source, { name: path, ...options });
}

/** The reverse of `decodeText`. With `lineEnd`, every line end is rewritten; without it, none is. */
export function encodeText(text: string, format: { encoding: string; bom?: boolean; lineEnd?: LineEnd }): Buffer {
  const { encoding, bom, lineEnd } = format;
  const lines = lineEnd ? text.replace(/\r\n|\r|\n/g, lineEnd) : text;
  const bytes = iconv.encode(lines, encoding, { addBOM: false });
  const back = encoding.startsWith('utf-') ? lines : iconv.decode(bytes, encoding);
  if (back !== lines) {
    let at = 0;
    while (back[at] === lines[at]) at++;
    const character = String.fromCodePoint(lines.codePointAt(at) ?? 0xfffd);
    const line = countLineFeeds(lines.slice(0, at)) + 1;
    throw new AppError('unencodable', `"${character}" on line ${line} cannot be saved in ${encoding}.`, {
      line,
      hint: 'Save the file as UTF-8, or remove the character.',
    });
  }
  return bom ? Buffer.concat([byteOrderMark(encoding), bytes]) : bytes;
}
