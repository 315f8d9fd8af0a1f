import { AppError } from '@shared/base/error';
import { excerpt } from '@shared/transfer/source-row';
import iconv from 'iconv-lite';
import { multiByteCandidates } from '../../core/multi-byte';
import { strictDecoder } from '../../core/text-encoding';

/** Fewer letters of another script than this fit several code pages equally well. */
const ENOUGH_TO_GUESS = 40;
/** Shift-JIS keeps its letters where other encodings have symbols or nothing, so a few are enough. */
const ENOUGH_FOR_SHIFT_JIS = 4;
const SHIFTED_TO_JAPANESE = '\x1b$B';

/** The first word that is not plain ASCII. */
export function foreignWord(text: string): string {
  return /[^\s,;"]{0,20}[^\0-\x7f][^\s,;"]{0,20}/.exec(text)?.[0] ?? '';
}

function question(problem: string, bytes: Buffer, encodings: Iterable<string>): AppError {
  const readings = [...encodings].flatMap((encoding) => {
    try {
      return [{ encoding, sample: foreignWord(strictDecoder(encoding)(bytes, false)) || 'the text as it is' }];
    } catch {
      return [];
    }
  });
  const shown = readings.map(({ encoding, sample }) => `${encoding} gives ${excerpt(sample)}`).join(', ');
  return new AppError('unclear-encoding', problem, {
    hint: `Name its encoding (--encoding)${shown && `: ${shown}`}.`,
    details: { readings },
  });
}

/** `text` is the first piece of the file that was read in the guessed `encoding`. */
export function assertClearGuess(path: string, text: string, encoding: string): void {
  const letters = text.replace(/[\0-\x7f]+/g, '').length;
  if (encoding === 'windows-1252' || letters >= ENOUGH_TO_GUESS) return;
  const bytes = iconv.encode(text, encoding);
  const candidates = multiByteCandidates(bytes);
  if (encoding === 'shift_jis' && candidates.join() === encoding && letters >= ENOUGH_FOR_SHIFT_JIS) return;
  const likely = new Set([encoding, ...candidates, ...(candidates.length > 0 ? [] : ['windows-1251']), 'windows-1252']);
  throw question(`${path} is not UTF-8, and has too little text to tell its code page.`, bytes, likely);
}

/** ISO-2022-JP is all ASCII, so it passes for UTF-8. */
export function assertNotIso2022(path: string, text: string): void {
  if (!text.includes(SHIFTED_TO_JAPANESE) || /[^\0-\x7f]/.test(text)) return;
  throw question(`${path} holds the escapes of ISO-2022-JP.`, Buffer.from(text), ['iso-2022-jp', 'utf-8']);
}
