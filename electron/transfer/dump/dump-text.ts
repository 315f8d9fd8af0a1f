import { AppError } from '@shared/base/error';
import { throttled } from '@shared/base/throttle';
import type { SqlMode } from '@shared/sql/quote';
import { type Statement, StatementSplitter } from '@shared/sql/splitter';
import { literalRowsEnd } from '@shared/transfer/restore/literal-rows';
import { byteOrderMark, detectEncoding } from '../../core/text-encoding';
import { TextStream } from '../../core/text-file';
import { type InputFile, inputFile } from '../input-file';
import type { Job } from '../job';

/**
 * A dump as Latin-1 text, one character for each byte that goes to the server: dumps hold raw binary strings,
 * which no decoding would survive.
 */
export interface DumpText extends AsyncIterable<string> {
  input: InputFile;
  /** The first chunk. */
  head: string;
  /** The encoding that it is converted from, if it is. */
  convertedFrom?: string;
}

/** The programs that begin a dump like this also end it with a line that says it is complete. */
const MARKS_ITS_END = /^-- (?:Tablesmith|MySQL|MariaDB) dump\b/m;
const END_MARK = '\n-- Dump completed';
const CHUNK_BYTES = 512 * 1024;
const MOST_HELD = 2 * 1024 * 1024;
const PREVIEW_LINES = 120;
const PREVIEW_WIDTH = 300;

async function firstOf<T>(items: AsyncIterable<T>): Promise<T | undefined> {
  for await (const item of items) return item;
  return undefined;
}

export async function openDump(path: string, encoding?: string): Promise<DumpText> {
  const [opening, input] = await Promise.all([inputFile(path), inputFile(path, CHUNK_BYTES)]);
  if (/^(?:PK..|BZh|.7zXZ|7z..|\(...).*[^\s -~]/s.test(input.magic)) {
    throw new AppError('packed-dump', `${path} is an archive, not SQL.`, {
      hint: 'Unpack it first. Only gzip is read directly.',
    });
  }
  const first = (await firstOf(opening)) ?? Buffer.alloc(0);
  const found = detectEncoding(first, true, encoding);
  // A file that names its character set is the server's to read.
  const converts = found.guessed ? !/SET NAMES/i.test(first.toString('latin1')) : found.encoding !== 'utf-8';
  async function* decoded(from: InputFile): AsyncGenerator<string> {
    if (converts) {
      for await (const text of new TextStream(from, { encoding: found.encoding, name: path }))
        yield Buffer.from(text).toString('latin1');
      return;
    }
    let skip = found.bom ? byteOrderMark('utf-8').length : 0;
    for await (const bytes of from) {
      yield bytes.toString('latin1', skip);
      skip = 0;
    }
  }
  const start = (await firstOf(decoded(opening))) ?? '';
  // A comment runs to the next LF, so in a file whose lines end in CR alone it would swallow all the rest.
  const endsLinesInCr = /\r./s.test(start) && !start.includes('\n');
  const withLf = (text: string): string => (endsLinesInCr ? text.replaceAll('\r', '\n') : text);
  async function* chunks(): AsyncGenerator<string> {
    for await (const text of decoded(input)) yield withLf(text);
  }
  const head = withLf(start);
  return { input, head, convertedFrom: converts ? found.encoding : undefined, [Symbol.asyncIterator]: chunks };
}

/** Whether a dump lacks the line that its program ends it with. A gzipped one must be read to its end for that. */
export async function isCutShort(dump: DumpText, job: Job): Promise<boolean> {
  if (!MARKS_ITS_END.test(dump.head.slice(0, 300)) || dump.input.tail?.includes(END_MARK)) return false;
  const progress = throttled(job.progress);
  let before = '';
  for await (const text of dump) {
    job.signal.throwIfAborted();
    if ((before + text).includes(END_MARK)) return false;
    before = text.slice(-END_MARK.length);
    progress({ step: 'Checking the file', done: 0, unit: 'statement', fraction: dump.input.fraction() });
  }
  return true;
}

/** The same text in pieces that end where a statement seems to, which spares the splitter a second look at it. */
async function* atLikelyEnds(dump: DumpText): AsyncGenerator<string> {
  let held = '';
  for await (const text of dump) {
    let end = 0;
    for (let at = text.indexOf(';\n'); at >= 0; at = text.indexOf(';\n', end)) end = at + 2;
    if (end === 0 && held.length > MOST_HELD) end = text.length;
    if (end > 0) yield held + text.slice(0, end);
    held = end > 0 ? text.slice(end) : held + text;
  }
  yield held;
}

/** Each statement is cut in the mode that `reader` is in once it has dealt with the one before. */
export async function* statementsOf(dump: DumpText, reader: { readonly mode: SqlMode }): AsyncGenerator<Statement> {
  const splitter = new StatementSplitter(reader.mode, ';', literalRowsEnd);
  function* ready(): Generator<Statement> {
    for (let statement = splitter.next(); statement; statement = splitter.next()) {
      yield statement;
      splitter.mode = reader.mode;
    }
  }
  for await (const text of atLikelyEnds(dump)) {
    splitter.push(text);
    yield* ready();
  }
  splitter.end();
  yield* ready();
}

export function readable(text: string): string {
  return Buffer.from(text, 'latin1').toString();
}

export async function dumpPreview(path: string): Promise<string> {
  const lines = readable((await openDump(path)).head).split(/\r?\n/);
  const shown = lines
    .slice(0, PREVIEW_LINES)
    .map((line) => (line.length > PREVIEW_WIDTH ? `${line.slice(0, PREVIEW_WIDTH)} …` : line));
  return shown.join('\n');
}
