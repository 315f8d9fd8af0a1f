import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import { AppError } from '@shared/base/error';
import { localInfilePath } from '@shared/sql/statement-facts';
import type { Session, StreamHandlers } from '../connections/session';

/** Offers the file that the statement itself names and no other, whatever the server asks for. */
export function infileFor(sql: string, session: Session, folder: string): StreamHandlers['infile'] {
  const named = localInfilePath(sql, session);
  return (asked) => {
    if (named !== undefined && asked === named) return createReadStream(resolve(folder, named));
    throw new AppError('infile-refused', `The server asked for ${asked}, which the statement does not name.`, {
      hint: 'Nothing was sent. A server that does this should not be trusted.',
    });
  };
}
