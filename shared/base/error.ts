/** What is known about a failure beyond its code and message. */
export interface ErrorExtras {
  /** The next step for the user, as a sentence. */
  hint?: string;
  errno?: number;
  sqlState?: string;
  /** One-based position in the text that was being read. */
  line?: number;
  column?: number;
  /** Plain data for the feature that raised the error. */
  details?: unknown;
}

/** A failure as plain data: thrown errors lose their fields on the way to the window. */
export interface ErrorInfo extends ErrorExtras {
  code: string;
  message: string;
}

/** A failure that we expect and can explain. `code` is kebab-case, or the server's own (`ER_DUP_ENTRY`). */
export class AppError extends Error {
  override readonly name: string = 'AppError';
  readonly code: string;
  readonly hint?: string;
  readonly errno?: number;
  readonly sqlState?: string;
  readonly line?: number;
  readonly column?: number;
  readonly details?: unknown;

  constructor(code: string, message: string, extras: ErrorExtras = {}) {
    super(message);
    this.code = code;
    Object.assign(this, extras);
  }
}

export function cancelledError(): AppError {
  return new AppError('cancelled', 'Cancelled.');
}

export function isCancelled(error: unknown): boolean {
  return toErrorInfo(error).code === 'cancelled';
}

const SYSTEM_ERRORS: Record<string, { says: string; hint: string }> = {
  ENOENT: { says: 'There is no such file or folder', hint: 'Check the path.' },
  EACCES: { says: 'Permission was denied', hint: 'Choose a place that your account may use.' },
  EPERM: { says: 'Permission was denied', hint: 'Choose a place that your account may use.' },
  EROFS: { says: 'The disk is read-only', hint: 'Choose a place that can be written to.' },
  EISDIR: { says: 'This is a folder, not a file', hint: 'Name a file.' },
  ENOTDIR: { says: 'Part of this path is a file, not a folder', hint: 'Check the path.' },
  ENOSPC: { says: 'The disk is full', hint: 'Free some space or choose another disk, then try again.' },
  EDQUOT: { says: 'Your disk quota is used up', hint: 'Free some space or choose another disk, then try again.' },
};

export function toErrorInfo(error: unknown): ErrorInfo {
  if (typeof error !== 'object' || error === null) return { code: 'unexpected', message: String(error) };
  const fields = error as Record<string, unknown>;
  if (fields.name === 'AbortError') return { code: 'cancelled', message: 'Cancelled.' };

  const code = typeof fields.code === 'string' ? fields.code : 'unexpected';
  const system = typeof fields.syscall === 'string' ? SYSTEM_ERRORS[code] : undefined;
  if (system && fields.syscall !== 'connect') {
    const message = typeof fields.path === 'string' ? `${system.says}: ${fields.path}` : `${system.says}.`;
    return { code, message, hint: system.hint };
  }

  const info: ErrorInfo = { code, message: String(fields.message || code) };
  if (typeof fields.hint === 'string') info.hint = fields.hint;
  if (typeof fields.errno === 'number') info.errno = fields.errno;
  if (typeof fields.sqlState === 'string') info.sqlState = fields.sqlState;
  if (typeof fields.line === 'number') info.line = fields.line;
  if (typeof fields.column === 'number') info.column = fields.column;
  if (fields.details !== undefined) info.details = fields.details;
  return info;
}

export function fromErrorInfo({ code, message, ...extras }: ErrorInfo): AppError {
  return new AppError(code, message, extras);
}

export const LOST_DURING_STATEMENT = 'The connection was lost during the statement.';

/** The server may have finished the statement all the same. This takes the text, which is all that a journal keeps. */
export function leavesOutcomeUnknown(message: string): boolean {
  return message.includes(LOST_DURING_STATEMENT);
}
