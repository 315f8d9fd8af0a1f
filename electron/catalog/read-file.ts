import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import type { LoadedSchema } from '@shared/contract/catalog';
import { AppError, fromErrorInfo, toErrorInfo } from '@shared/contract/error';
import { objectsOf } from '@shared/schema/model';
import { SchemaParser } from '@shared/schema/parse';
import { streamTextFile, TextStream } from '../core/text-file';

/** Parsed within a few milliseconds, whatever it holds. */
const PIECE_LENGTH = 32 * 1024;

function openText(path: string): TextStream {
  if (!/\.gz$/i.test(path)) return streamTextFile(path);
  // A failure of either stream ends the iteration with that error.
  return new TextStream(
    pipeline(createReadStream(path), createGunzip(), () => undefined),
    { name: path },
  );
}

/** The schema of a `.sql` or `.sql.gz` file of any size; its rows are passed over. */
export async function readSchemaFile(path: string, signal?: AbortSignal): Promise<LoadedSchema> {
  if ((await stat(path)).isDirectory()) {
    throw new AppError('EISDIR', `This is a folder, not a file: ${path}`, { hint: 'Name a .sql file.' });
  }
  const parser = new SchemaParser();
  try {
    const stream = openText(path);
    for await (const chunk of stream) {
      const text = stream.format.lineEnd === '\r' ? chunk.replaceAll('\r', '\n') : chunk;
      for (let at = 0; at < text.length; at += PIECE_LENGTH) {
        signal?.throwIfAborted();
        parser.push(text.slice(at, at + PIECE_LENGTH));
        await nextTurn();
      }
    }
    const { schema, warnings } = parser.finish();
    const isEmpty = schema.tables.length + objectsOf(schema).length === 0;
    return { schema, warnings: isEmpty ? [...warnings, `${path} creates no table and no other object.`] : warnings };
  } catch (error) {
    const info = toErrorInfo(error);
    throw info.code === 'sql-parse' || info.code.startsWith('Z_')
      ? fromErrorInfo({ ...info, message: `${path}: ${info.message}` })
      : error;
  }
}
