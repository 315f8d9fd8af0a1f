import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { AppError, fromErrorInfo, toErrorInfo } from '@shared/base/error';
import type { LoadedSchema } from '@shared/contract/catalog';
import { objectsOf } from '@shared/schema/model';
import { SchemaParser } from '@shared/schema/parse';
import { TextStream } from '../core/text-file';

/** Parsed within a few milliseconds, whatever it holds. */
const PIECE_LENGTH = 32 * 1024;

/** A dump that says it is UTF-8, though its rows may hold raw bytes. */
const UTF8_DUMP = /^\/\*!40101 SET NAMES utf8/m;

function openBytes(path: string): Readable {
  const file = createReadStream(path);
  // A failure of either stream ends the iteration with that error.
  return /\.gz$/i.test(path) ? pipeline(file, createGunzip(), () => undefined) : file;
}

async function feed(parser: SchemaParser, text: string, signal: AbortSignal | undefined): Promise<void> {
  for (let at = 0; at < text.length; at += PIECE_LENGTH) {
    signal?.throwIfAborted();
    parser.push(text.slice(at, at + PIECE_LENGTH));
    await nextTurn();
  }
}

/** Gives nothing for a file that is no such dump, or that an editor has since saved in another encoding. */
async function readAsDump(path: string, signal: AbortSignal | undefined): Promise<LoadedSchema | undefined> {
  const parser = new SchemaParser();
  let isDump = false;
  for await (const text of openBytes(path).setEncoding('utf8')) {
    isDump ||= UTF8_DUMP.test(text) && text.includes('\n');
    if (!isDump || parser.hasDamagedText) return undefined;
    await feed(parser, text, signal);
  }
  const loaded = parser.finish();
  return parser.hasDamagedText ? undefined : loaded;
}

async function readAsText(path: string, signal: AbortSignal | undefined): Promise<LoadedSchema> {
  const parser = new SchemaParser();
  const stream = new TextStream(openBytes(path), { name: path });
  for await (const text of stream)
    await feed(parser, stream.format.lineEnd === '\r' ? text.replaceAll('\r', '\n') : text, signal);
  const { schema, warnings } = parser.finish();
  const { guessed, encoding } = stream.format;
  return { schema, warnings: guessed ? [...warnings, `${path} is not UTF-8, and was read as ${encoding}.`] : warnings };
}

/** The schema of a `.sql` or `.sql.gz` file of any size; its rows are passed over. */
export async function readSchemaFile(path: string, signal?: AbortSignal): Promise<LoadedSchema> {
  if ((await stat(path)).isDirectory()) {
    throw new AppError('EISDIR', `This is a folder, not a file: ${path}`, { hint: 'Name a .sql file.' });
  }
  try {
    const { schema, warnings } = (await readAsDump(path, signal)) ?? (await readAsText(path, signal));
    const isEmpty = schema.tables.length + objectsOf(schema).length === 0;
    return { schema, warnings: isEmpty ? [...warnings, `${path} creates no table and no other object.`] : warnings };
  } catch (error) {
    const info = toErrorInfo(error);
    throw info.code === 'sql-parse' || info.code.startsWith('Z_')
      ? fromErrorInfo({ ...info, message: `${path}: ${info.message}` })
      : error;
  }
}
