import { AppError, toErrorInfo } from '@shared/base/error';
import type { DumpStatement } from '@shared/transfer/restore/dump-statement';
import { readable } from '../dump-text';

const INTERRUPTED = 1317;
const BINARY_LOG_HINT = 'The binary log is on. Have an administrator set log_bin_trust_function_creators.';
const GTID_HINT = 'Restore without the GTID lines (--skip-gtid), which only a new replica needs.';
export const GENERAL_HINT = 'Correct the file or the cause, then restore again.';
const HINTS: Record<number, string> = {
  1046: 'Choose the database to restore into.',
  1153: "Raise the server's max_allowed_packet, then restore again.",
  1227: 'The statement needs an administrator. If it names a DEFINER, restore without definers (--skip-definers).',
  1418: BINARY_LOG_HINT,
  1419: BINARY_LOG_HINT,
  1449: 'Create that account, or restore without definers (--skip-definers).',
};

/** The server's error, with the line of the file that it is about. A cancellation stays as it is. */
export function failureAt(error: unknown, sent: { statement: DumpStatement; line: number }): unknown {
  const { sql, topic } = sent.statement;
  const { code, message, errno = 0, sqlState, hint } = toErrorInfo(error);
  if (errno === INTERRUPTED || code === 'cancelled' || code === 'session-closed') return error;
  const line = sent.line + Number(/ at line (\d+)$/.exec(message)?.[1] ?? 1) - 1;
  const start = readable(sql.slice(0, 200))
    .split(/[\r\n]/)[0]
    ?.replace(/\b(IDENTIFIED|PASSWORD)\b.*/i, '$1')
    .slice(0, 80);
  // A syntax error quotes the rest of the request, which goes on with other statements.
  const cause = message
    .replace(/ at line \d+$/, '')
    .replace(/( near '(?:.*?\n)??);.*'$/s, (_, near) => `${near.trimEnd()}'`);
  return new AppError(code, `The restore failed at line ${line} (${start} …): ${cause}`, {
    line,
    errno,
    sqlState,
    hint: (topic === 'gtid' ? GTID_HINT : HINTS[errno]) ?? hint ?? GENERAL_HINT,
  });
}
