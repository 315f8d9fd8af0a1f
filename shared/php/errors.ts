import { AppError } from '../base/error';
import { toText } from './bytes';

/** `what` is a noun phrase that names the construct: "the function model()". */
export function beyond(what: string, line?: number): AppError {
  return new AppError('php-beyond', `It uses ${toText(what)}, which only PHP itself can run.`, { line });
}

export function overLimit(what: string): AppError {
  return new AppError('php-limit', `It needs more than ${what}, the most that Tablesmith allows one file.`);
}

/** What would stop PHP or the framework too. */
export function phpError(message: string): AppError {
  return new AppError('php-error', toText(message));
}

export function hasCode(error: unknown, ...codes: string[]): error is AppError {
  return error instanceof AppError && codes.includes(error.code);
}
