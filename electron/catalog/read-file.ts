import { isAscii, isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { AppError, fromErrorInfo, toErrorInfo } from '@shared/base/error';
import { objectsOf } from '@shared/schema/model';
import { type ReadScript, SchemaParser, type ScriptOptions } from '@shared/schema/parse';
import iconv from 'iconv-lite';
import { encodingOfCharset } from '../connections/protocol/driver-tables';
import { byteOrderMark, detectEncoding } from '../core/text-encoding';
import { TextStream } from '../core/text-file';

export interface FileOptions extends Omit<ScriptOptions, 'decode'> {
  /** Overrides what the file says of itself. */
  encoding?: string;
  signal?: AbortSignal;
}

/** Parsed within a few milliseconds, whatever it holds. */
const PIECE_LENGTH = 32 * 1024;
/** In these a byte that looks like a quote or a backslash may be half of a character, so statements cannot be cut first. */
const HIDES_ASCII = /^(utf-?(16|32)|ucs|shift.?jis|sjis|(cp|windows-?)9\d\d|gb|big5)/;

/** The file has to be decoded as a whole: in this encoding, or without one in whichever it seems to be. */
class NeedsDecoding extends Error {
  constructor(readonly encoding?: string) {
    super('The file cannot be read a statement at a time.');
  }
}

function openBytes(path: string): Readable {
  const file = createReadStream(path);
  // A failure of either stream ends the iteration with that error.
  return /\.gz$/i.test(path) ? pipeline(file, createGunzip(), () => undefined) : file;
}

async function parse(texts: AsyncIterable<string>, options: ScriptOptions & FileOptions): Promise<ReadScript> {
  const parser = new SchemaParser(options);
  let endsLinesInCr: boolean | undefined;
  for await (const chunk of texts) {
    endsLinesInCr ??= /\r\n|\n|\r/.exec(chunk)?.[0] === '\r';
    const text = endsLinesInCr ? chunk.replaceAll('\r', '\n') : chunk;
    for (let at = 0; at < text.length; at += PIECE_LENGTH) {
      options.signal?.throwIfAborted();
      parser.push(text.slice(at, at + PIECE_LENGTH));
      await nextTurn();
    }
  }
  return parser.finish();
}

/**
 * Cuts the bytes into statements, and decodes only the definitions, each by the character set that the script has
 * named at that point. So rows may hold any bytes, as those of a dump do.
 */
async function readAsBytes(path: string, options: FileOptions): Promise<ReadScript> {
  let fixed: string | undefined;
  let isPlain = true;
  async function* bytesAsText(): AsyncGenerator<string> {
    let isFirst = true;
    for await (const bytes of openBytes(path) as AsyncIterable<Buffer>) {
      const found = isFirst ? detectEncoding(bytes, true, options.encoding) : undefined;
      if (found && !found.guessed && (found.bom || options.encoding || found.encoding !== 'utf-8'))
        fixed = found.encoding;
      if (HIDES_ASCII.test(fixed ?? '')) throw new NeedsDecoding(fixed);
      isFirst = false;
      isPlain &&= isAscii(bytes);
      yield bytes.toString('latin1', found?.bom ? byteOrderMark('utf-8').length : 0);
    }
  }
  function decode(statement: string, charset: string | undefined): string {
    const encoding = fixed ?? (charset && encodingOfCharset(charset)) ?? 'utf-8';
    if (HIDES_ASCII.test(encoding)) throw new NeedsDecoding(encoding);
    if (!/[\x80-\xff]/.test(statement)) return statement;
    const bytes = Buffer.from(statement, 'latin1');
    if (encoding !== 'utf-8') return iconv.decode(bytes, encoding);
    if (isUtf8(bytes)) return bytes.toString();
    // An editor has saved the file in another encoding than the one that it names.
    throw new NeedsDecoding(options.encoding);
  }
  try {
    return await parse(bytesAsText(), { ...options, decode });
  } catch (error) {
    const { code, details } = toErrorInfo(error);
    if (isPlain || code !== 'sql-parse' || details) throw error;
    // The bytes of some other encoding may have been taken for quotes.
    return readAsText(path, options).catch((second: unknown) => {
      throw toErrorInfo(second).code === 'sql-parse' ? second : error;
    });
  }
}

async function readAsText(path: string, options: FileOptions): Promise<ReadScript> {
  const stream = new TextStream(openBytes(path), { name: path, encoding: options.encoding });
  const script = await parse(stream, options);
  const { guessed, encoding } = stream.format;
  return guessed
    ? { ...script, warnings: [...script.warnings, `${path} is not UTF-8, and was read as ${encoding}.`] }
    : script;
}

function notesOn(path: string, { schema, isCutShort }: ReadScript): string[] {
  if (schema.unread && !isCutShort)
    return [`What ${path} seems to lack is left as it is, because a statement that was not read may create it.`];
  return schema.tables.length + objectsOf(schema).length === 0 ? [`${path} creates no table and no other object.`] : [];
}

/** The schema of a `.sql` or `.sql.gz` file of any size; its rows are passed over. */
export async function readSchemaFile(path: string, options: FileOptions = {}): Promise<ReadScript> {
  if ((await stat(path)).isDirectory()) {
    throw new AppError('EISDIR', `This is a folder, not a file: ${path}`, { hint: 'Name a .sql file.' });
  }
  try {
    const script = await readAsBytes(path, options).catch((error: unknown) => {
      if (!(error instanceof NeedsDecoding)) throw error;
      return readAsText(path, { ...options, encoding: error.encoding });
    });
    return { ...script, warnings: [...script.warnings, ...notesOn(path, script)] };
  } catch (error) {
    const info = toErrorInfo(error);
    throw info.code === 'sql-parse' || info.code.startsWith('Z_')
      ? fromErrorInfo({ ...info, message: `${path}: ${info.message}` })
      : error;
  }
}
