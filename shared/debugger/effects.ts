import type { Span, SqlText } from '../refactor';

/** What one statement may do besides reading. It errs towards more. */
export interface Effects {
  /** Names, in lower case, among which are the tables that it writes to. */
  targets: string[];
  /** It runs SQL that is put together as it goes. */
  dynamic: boolean;
  /** Why it may change something outside its own database. */
  escape?: string;
}

const WRITES_NO_TABLE = new Set(
  `SELECT SET DO RETURN CALL OPEN FETCH CLOSE DECLARE SIGNAL RESIGNAL GET LEAVE ITERATE SHOW START BEGIN COMMIT ROLLBACK
  SAVEPOINT RELEASE DEALLOCATE UNLOCK TABLE VALUES WITH ( IF ELSEIF CASE WHEN WHILE UNTIL LOOP REPEAT FOR`.split(/\s+/),
);
/** Where the list of tables that a statement writes to ends. */
const TARGETS_END: Record<string, RegExp> = {
  INSERT: /^(\(|SELECT|SET|WITH)$/,
  REPLACE: /^(\(|SELECT|SET|WITH)$/,
  CREATE: /^(\(|SELECT|LIKE|AS)$/,
  UPDATE: /^SET$/,
  DELETE: /^WHERE$/,
};
const SERVER_WIDE = new RegExp(
  `^(${[
    'GRANT|REVOKE|KILL|FLUSH|RESET|PURGE|INSTALL|UNINSTALL|SHUTDOWN|RESTART|CLONE|CHANGE|STOP|XA|USE|BINLOG|BACKUP',
    'START (?!TRANSACTION)\\w+',
    'SET (PASSWORD|DEFAULT ROLE)',
    '(CREATE|ALTER|DROP|RENAME)( OR REPLACE)? (USER|ROLE|DATABASE|SCHEMA|EVENT|SERVER|TABLESPACE|INSTANCE|DEFINER)',
  ].join('|')})\\b`,
);

export function placesIn({ from, to }: Span): number[] {
  return Array.from({ length: to - from }, (_, index) => from + index);
}

/** Past a WITH, or MariaDB's SET STATEMENT, to the statement that they lead to. */
function mainPart(sql: SqlText, span: Span): Span {
  const [first, second] = [sql.word(span.from), sql.word(span.from + 1)];
  if (first === 'WITH') return { ...span, from: sql.find(span, /^(SELECT|UPDATE|DELETE)$/) };
  const from = first === 'SET' && second === 'STATEMENT' ? sql.find(span, /^FOR$/) + 1 : span.to;
  return from < span.to ? mainPart(sql, { ...span, from }) : span;
}

function targetSpan(sql: SqlText, span: Span): Span {
  const verb = sql.word(span.from);
  if (span.from >= span.to || WRITES_NO_TABLE.has(verb)) return { from: span.from, to: span.from };
  const ends = TARGETS_END[verb];
  return { from: span.from + 1, to: ends ? sql.find(span, ends) : span.to };
}

/** The places at which one of these databases, given in lower case, qualifies a name. */
export function databasesNamed(sql: SqlText, span: Span, databases: ReadonlySet<string>): number[] {
  return placesIn(span).filter(
    (at) => sql.word(at + 1) === '.' && sql.word(at - 1) !== '.' && databases.has(sql.name(at)?.toLowerCase() ?? ''),
  );
}

function touchesServer(sql: SqlText, span: Span): boolean {
  const words = placesIn(span).map((at) => sql.word(at) || (sql.tokens[at]?.text.toUpperCase() ?? ''));
  if (SERVER_WIDE.test(words.slice(0, 4).join(' '))) return true;
  const setsGlobal = (word: string, at: number): boolean =>
    /^(SET|,)$/.test(words[at - 1] ?? '') && /^(@@)?(GLOBAL|PERSIST(_ONLY)?)\b/.test(word);
  return (words[0] === 'SET' && words.some(setsGlobal)) || /\bINTO (OUT|DUMP)FILE\b/.test(words.join(' '));
}

export function effectsOf(sql: SqlText, whole: Span, databases: ReadonlySet<string>): Effects {
  const span = mainPart(sql, whole);
  const verb = sql.word(span.from);
  const written = targetSpan(sql, span);
  const targets = placesIn(written).flatMap((at) => sql.name(at)?.toLowerCase() ?? []);
  if (verb === 'PREPARE' || (verb === 'EXECUTE' && sql.word(span.from + 1) === 'IMMEDIATE'))
    return { targets: [], dynamic: true, escape: 'runs SQL that is made as it goes' };
  const effects = { targets: verb === 'EXECUTE' ? [] : targets, dynamic: false };
  if (touchesServer(sql, span)) return { ...effects, escape: 'acts on the whole server' };
  const [into] = databasesNamed(sql, written, databases);
  if (into !== undefined) return { ...effects, escape: `may write to the database ${sql.name(into)}` };
  const isCall = (at: number): boolean =>
    sql.word(at + 3) === '(' || /^(CALL|FOR)$/.test(sql.word(at - 1)) || /^(NEXT|SET)VAL$/.test(sql.word(at - 2));
  const called = databasesNamed(sql, whole, databases).find(isCall);
  return called === undefined ? effects : { ...effects, escape: `calls into the database ${sql.name(called)}` };
}
