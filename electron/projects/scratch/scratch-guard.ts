import { AppError } from '@shared/base/error';
import { isRead } from '@shared/forge/reads';
import { isName, isTrivia, tokenize, tokenValue } from '@shared/sql/lexer';
import type { Session } from '../../connections/session';

const SERVER_WIDE =
  /^(?:USE|GRANT|REVOKE|SHUTDOWN|KILL|INSTALL|UNINSTALL|RESET|PURGE|SET (?:GLOBAL|PERSIST|PASSWORD|@@GLOBAL)|(?:CREATE(?: OR REPLACE)?|DROP|ALTER|RENAME) (?:USER|ROLE|SERVER)|(?:CREATE(?: OR REPLACE)?|DROP) (?:DATABASE|SCHEMA))\b/i;

function refuse(reach: string): AppError {
  return new AppError('leaves-scratch', `A statement would ${reach}, so it was not sent from the scratch database.`);
}

/** A migration that runs on a scratch database must not reach the real ones beside it. */
export async function scratchGuard(session: Session): Promise<(sql: string) => void> {
  const names = (await session.rows('SHOW DATABASES')).map(([name]) => name?.toLowerCase());
  const others = new Set(names.filter((name) => name !== session.database && name !== 'information_schema'));
  return (sql) => {
    if (isRead(sql) && !/^\W*WITH/i.test(sql)) return;
    const tokens = tokenize(sql, { mode: session.mode, flavor: session.flavor }).filter((token) => !isTrivia(token));
    const start = tokens
      .slice(0, 4)
      .map(({ text }) => text)
      .join(' ');
    if (SERVER_WIDE.test(start)) throw refuse('change the server or another database');
    for (const [index, token] of tokens.entries()) {
      const namesDatabase =
        tokens[index + 1]?.text === '.' || (index === 2 && /^ALTER (?:DATABASE|SCHEMA)\b/i.test(start));
      const name = namesDatabase && isName(token) ? tokenValue(token, session.mode) : '';
      if (others.has(name.toLowerCase())) throw refuse(`reach the database ${name}`);
    }
  };
}
