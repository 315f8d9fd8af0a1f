import { AppError } from '@shared/base/error';
import { assertReadOnly } from '@shared/sql/read-only';
import { encodeStatement } from './protocol/driver-tables';
import type { Statement } from './protocol/wire';
import type { SessionState } from './session-state';

interface Rules {
  readOnly: boolean;
  maxPacket: number;
  rewrite?: (sql: string) => string;
}

function rewritten(sql: Statement, rewrite: (sql: string) => string): Statement {
  return typeof sql === 'string' ? rewrite(sql) : Buffer.from(rewrite(Buffer.from(sql).toString('latin1')), 'latin1');
}

/** The server's own answer to a statement that is too long is to hang up, which would lose the transaction. */
function assertFits(sql: Statement, maxPacket: number): void {
  if (sql.length * 3 < maxPacket || Buffer.byteLength(sql) + 1 < maxPacket) return;
  const message = `The statement is ${Buffer.byteLength(sql)} bytes long, more than the server's max_allowed_packet of ${maxPacket}.`;
  throw new AppError('ER_NET_PACKET_TOO_LARGE', message, {
    errno: 1153,
    hint: 'It was not sent. Split it, or raise max_allowed_packet and connect again.',
  });
}

/** A statement as the server is to get it. Throws for one that must not be sent. */
export function outgoing(
  written: Statement,
  session: SessionState,
  { readOnly, maxPacket, rewrite }: Rules,
): Statement {
  const sql = rewrite ? rewritten(written, rewrite) : written;
  if (readOnly) {
    const text = typeof sql === 'string' ? sql : Buffer.from(sql).toString('latin1');
    assertReadOnly(text, { mode: session.mode, flavor: session.flavor });
  }
  assertFits(sql, maxPacket);
  return typeof sql === 'string' ? encodeStatement(sql, session.charset) : sql;
}
