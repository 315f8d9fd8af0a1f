import { AppError } from '../../../base/error';
import { excerpt } from '../../../transfer/source-row';

/** One line of a file of ratings. It names its query by text, by topic or by both, and may rate nothing. */
export interface Judgement {
  text?: string;
  topic?: string;
  id?: string;
  /** On the file's own scale, one for each judge. */
  grades: number[];
  /** Where it stands, for a message: `line 4`. */
  place: string;
}

export function badRatings(message: string, hint: string): AppError {
  return new AppError('bad-ratings', message, { hint });
}

/** A blank is no grade. */
export function readGrades(values: unknown[], place: string): number[] {
  return values.flatMap((value) => {
    const text = String(value ?? '').trim();
    if (text === '') return [];
    // No scale reaches a thousand, so a comma is a decimal mark.
    const number = text.replace('−', '-').replace(',', '.');
    if (/^[-+]?\d{1,3}(?:\.\d+)?$/.test(number)) return [Number(number) + 0];
    throw badRatings(`The rating ${excerpt(text)} on ${place} is not a number.`, 'Write 0 to 3, or leave it empty.');
  });
}

/** The lines that say something, with their numbers. */
export function filledLines(text: string): { line: string; place: string }[] {
  return text
    .split(/\r\n|\r|\n/)
    .map((line, at) => ({ line: line.replaceAll('\x1a', '').trim(), place: `line ${at + 1}` }))
    .filter(({ line }) => line !== '' && !/^(?:#|```)/.test(line));
}
