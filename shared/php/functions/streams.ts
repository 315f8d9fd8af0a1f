import { beyond, phpError } from '../errors';
import type { NativeFunctions } from '../machine';
import { withVet } from '../native';
import { type Arguments, PhpArray, type PhpClass, PhpObject, toIndex, toStr, type Value } from '../values';
import { readFile } from './files';

interface Stream {
  content: string;
  at: number;
  ended: boolean;
}

const RESOURCE: PhpClass = { name: 'resource' };

function streamOf(handle: Value | undefined): Stream {
  if (!(handle instanceof PhpObject) || handle.type !== RESOURCE) throw phpError('An open file was expected.');
  return handle.inner as Stream;
}

function take(stream: Stream, length: number): string {
  stream.ended = stream.at + length > stream.content.length;
  const text = stream.content.slice(stream.at, stream.at + length);
  stream.at += text.length;
  return text;
}

function takeLine(stream: Stream, most = Number.POSITIVE_INFINITY): string {
  const end = stream.content.indexOf('\n', stream.at);
  return take(stream, Math.min(end < 0 ? stream.content.length + 1 : end + 1 - stream.at, most));
}

/** Reads the record that starts with `first`. `more` gives the next line, for a quoted cell that goes on. */
function csvRecord(
  first: string,
  more: () => string,
  [separator = ',', quote = '"', escaper = '\\']: Arguments,
): Value {
  const [mark, wrap] = [toStr(separator), toStr(quote)];
  if (mark.length !== 1 || wrap.length !== 1) throw phpError('A separator and a quote must be one character each.');
  if (/^\r?\n?$/.test(first)) return PhpArray.list([null]);
  const cells: string[] = [];
  let line = first;
  for (let at = 0; at <= line.length; ) {
    let cell = '';
    let start = at;
    while (line[start] !== mark && (line[start] === ' ' || line[start] === '\t')) start++;
    if (line[start] === wrap) {
      for (at = start + 1; ; at++) {
        if (at >= line.length) [line, at] = [more(), 0];
        if (line === '' || (line[at] === wrap && line[++at] !== wrap)) break;
        cell += line[at] === escaper && escaper !== wrap ? line.slice(at++, at + 1) : line[at];
      }
    }
    const end = line.indexOf(mark, at);
    cells.push(cell + (end < 0 ? line.slice(at).replace(/\r?\n?$/, '') : line.slice(at, end)));
    at = end < 0 ? line.length + 1 : end + 1;
  }
  return PhpArray.list(cells);
}

function vetOpening([, mode]: Arguments): void {
  if (!/^r[bt]?$/.test(toStr(mode))) throw beyond('a file that is opened for writing');
}

export const STREAM_FUNCTIONS: NativeFunctions = {
  fopen: withVet(
    (args, { host }) => {
      vetOpening(args);
      if (args[0] !== undefined) host.files.kindOf(toStr(args[0]));
    },
    (args, machine) => {
      vetOpening(args);
      const content = machine.budget.charge(readFile(args[0], machine));
      return new PhpObject(RESOURCE, { content, at: 0, ended: false } satisfies Stream);
    },
  ),
  fclose: ([handle]) => Boolean(streamOf(handle)),
  feof: ([handle]) => streamOf(handle).ended,
  rewind: ([handle]) => Boolean(Object.assign(streamOf(handle), { at: 0, ended: false })),
  fread: ([handle, length]) => take(streamOf(handle), Math.max(0, toIndex(length))),
  fgets: ([handle, length]) =>
    takeLine(streamOf(handle), toIndex(length) > 0 ? toIndex(length) - 1 : undefined) || false,
  fgetcsv: ([handle, length, ...marks], { budget }) => {
    const stream = streamOf(handle);
    const line = takeLine(stream, toIndex(length) > 0 ? toIndex(length) : undefined);
    budget.spend(line.length >> 6);
    return line !== '' && csvRecord(line, () => budget.charge(takeLine(stream)), marks);
  },
  str_getcsv: ([line, ...marks]) => csvRecord(toStr(line), () => '', marks),
};
