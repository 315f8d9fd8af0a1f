import { AppError, toErrorInfo } from '@shared/base/error';
import type { TransferProgress } from '@shared/contract/transfer';

/** What every transfer is given, by the window or the command line. */
export interface Job {
  signal: AbortSignal;
  progress(value: TransferProgress): void;
  /** Prints what is about to be done. A window shows that in a preview or a question instead. */
  announce?(text: string): void;
}

/** The same failure, followed by the state that it left things in. A cancel that left changes counts as a failure. */
export function withOutcome(error: unknown, outcome: string, leftChanges = false): AppError {
  const { code, message, ...extras } = toErrorInfo(error);
  // The session's advice, to check whether a statement took effect, is answered by the outcome.
  if (code === 'connection-lost') extras.hint = 'Check the server and the network, then try again.';
  return new AppError(
    code === 'cancelled' && leftChanges ? 'cancelled-part-way' : code,
    `${message.replace(/(?<![.?!…])$/, '.')} ${outcome}`,
    extras,
  );
}
