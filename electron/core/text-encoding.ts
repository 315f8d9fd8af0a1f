import { isAscii, isUtf8 } from 'node:buffer';
import { AppError } from '@shared/base/error';
import chardet from 'chardet';
import iconv from 'iconv-lite';
import { multiByteCandidates } from './multi-byte';

export interface DetectedEncoding {
  /** Lower case: `utf-8`, `utf-16le`, `windows-1252`. */
  encoding: string;
  bom: boolean;
  /** The bytes are in a code page, which nothing in a file names. Tell the user which one was assumed. */
  guessed: boolean;
}

/** UTF-32LE comes first because its mark begins with UTF-16LE's. */
const MARKS: [encoding: string, mark: Buffer][] = [
  ['utf-32le', Buffer.from([0xff, 0xfe, 0, 0])],
  ['utf-32be', Buffer.from([0, 0, 0xfe, 0xff])],
  ['utf-8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];

const ALIASES: Record<string, string> = {
  utf8: 'utf-8',
  utf8mb3: 'utf-8',
  utf8mb4: 'utf-8',
  utf8sig: 'utf-8',
  utf16: 'utf-16le',
  utf16le: 'utf-16le',
  utf16be: 'utf-16be',
  utf32: 'utf-32le',
  utf32le: 'utf-32le',
  utf32be: 'utf-32be',
  latin1: 'windows-1252',
  cp1252: 'windows-1252',
  iso2022jp: 'iso-2022-jp',
};

const SAMPLE_BYTES = 16 * 1024;

export function byteOrderMark(encoding: string): Buffer {
  return MARKS.find(([name]) => name === encoding)?.[1] ?? Buffer.alloc(0);
}

/** The length of `bytes` without a UTF-8 sequence that its end cuts short. */
function wholeUtf8Length(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back] ?? 0;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function canonicalName(name: string): string {
  const encoding = ALIASES[name.toLowerCase().replace(/[^a-z0-9]/g, '')] ?? name.toLowerCase();
  if (encoding === 'iso-2022-jp') return encoding;
  if (iconv.encodingExists(encoding) && encoding !== 'hex' && encoding !== 'base64') return encoding;
  throw new AppError('unknown-encoding', `"${name}" is not a known encoding.`, {
    hint: 'Use a name such as utf-8, utf-16le, windows-1252 or shift_jis.',
  });
}

/** Without a mark, UTF-16 shows as zero bytes on one side of most pairs. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const length = Math.min(head.length, 4096) & ~1;
  let even = 0;
  let odd = 0;
  for (let at = 0; at < length; at += 2) {
    if (head[at] === 0) even++;
    if (head[at + 1] === 0) odd++;
  }
  if (odd > length / 8 && even <= odd / 8) return 'utf-16le';
  if (even > length / 8 && odd <= even / 8) return 'utf-16be';
  return undefined;
}

/** Statistics mislead on a few accented letters, so they decide only when the evidence is plentiful. */
function guessCodePage(bytes: Buffer): string {
  const start = Math.max(0, bytes.findIndex((byte) => byte >= 0x80) - 256);
  const sample = bytes.subarray(start, start + SAMPLE_BYTES);
  let high = 0;
  let inRuns = 0;
  for (let at = 0; at < sample.length; at++) {
    if ((sample[at] ?? 0) < 0x80) continue;
    high++;
    if ((sample[at - 1] ?? 0) >= 0x80 || (sample[at + 1] ?? 0) >= 0x80) inRuns++;
  }
  const mostlyRuns = high >= 8 && inRuns > high * 0.6;
  const ranking = chardet.analyse(sample);
  const candidates = multiByteCandidates(sample);
  const ranked = ranking.map(({ name }) => name.toLowerCase()).find((name) => candidates.includes(name));
  if (candidates[0]) return ranked ?? candidates[0];
  for (const { name, confidence } of ranking) {
    const latin = /^(windows-125[024]|ISO-8859-[129])$/.test(name);
    if (/^(UTF|ASCII|ISO-2022)/.test(name) || latin === mostlyRuns || !iconv.encodingExists(name)) continue;
    if (mostlyRuns) return name.toLowerCase();
    return high >= 40 && confidence >= 30 && name !== 'ISO-8859-1' ? name.toLowerCase() : 'windows-1252';
  }
  return 'windows-1252';
}

/** `partial` says that more bytes follow `head`. A byte-order mark wins over `named`, as it does in browsers. */
export function detectEncoding(head: Buffer, partial: boolean, named?: string): DetectedEncoding {
  const chosen = named ? canonicalName(named) : undefined;
  const marked = MARKS.find(([, mark]) => head.subarray(0, mark.length).equals(mark));
  if (marked) return { encoding: marked[0], bom: true, guessed: false };
  const known = chosen ?? unmarkedUtf16(head);
  if (known) return { encoding: known, bom: false, guessed: false };
  const whole = partial ? head.subarray(0, wholeUtf8Length(head)) : head;
  if (isUtf8(whole) || isDamagedUtf8(whole)) return { encoding: 'utf-8', bom: false, guessed: false };
  return { encoding: guessCodePage(head), bom: false, guessed: true };
}

/** UTF-8 with a few bad bytes must fail at their line: read as a code page, every good letter would be garbled. */
function isDamagedUtf8(bytes: Buffer): boolean {
  const text = bytes.subarray(0, 1024 * 1024).toString('utf8');
  let good = 0;
  let bad = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0xfffd) bad++;
    else if (code >= 0x80) good++;
  }
  return good >= bad;
}

/** Bytes that are not text in the encoding. `before` is the good text that the same chunk held ahead of them. */
export class UndecodableBytes extends Error {
  constructor(readonly before: string) {
    super('The bytes are not valid in this encoding.');
  }
}

/** Takes the next bytes; `last` marks the end of the input. */
export type ChunkDecoder = (bytes: Buffer, last: boolean) => string;

function utf8Decoder(): ChunkDecoder {
  let held: Buffer = Buffer.alloc(0);
  return (bytes, last) => {
    const all = held.length > 0 ? Buffer.concat([held, bytes]) : bytes;
    const whole = last ? all : all.subarray(0, wholeUtf8Length(all));
    held = Buffer.from(all.subarray(whole.length));
    if (isAscii(whole)) return whole.toString('latin1');
    const text = whole.toString('utf8');
    if (!isUtf8(whole)) throw new UndecodableBytes(text.slice(0, text.indexOf('\ufffd')));
    return text;
  };
}

/** For the one encoding here that iconv-lite lacks. */
function builtInDecoder(encoding: string): ReturnType<typeof iconv.getDecoder> {
  const decoder = new TextDecoder(encoding);
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

/** A decoder that refuses bad bytes where the usual ones put U+FFFD in their place. */
export function strictDecoder(encoding: string): ChunkDecoder {
  if (encoding === 'utf-8') return utf8Decoder();
  const decoder =
    encoding === 'iso-2022-jp'
      ? builtInDecoder(encoding)
      : iconv.getDecoder(encoding as iconv.Encoding, { stripBOM: false });
  const unicode = encoding.startsWith('utf-');
  let length = 0;
  return (bytes, last) => {
    const text = decoder.write(bytes) + (last ? (decoder.end() ?? '') : '');
    length += bytes.length;
    if (unicode && last && length % 2 === 1) throw new UndecodableBytes(text);
    const bad = unicode ? -1 : text.indexOf('\ufffd');
    if (bad >= 0) throw new UndecodableBytes(text.slice(0, bad));
    return text;
  };
}
