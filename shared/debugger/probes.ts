// The SQL that records a run. It only assigns user variables, from inside conditions: those outlive a rollback and a
// KILL, and unlike a SET or an INSERT a condition leaves ROW_COUNT(), FOUND_ROWS() and LAST_INSERT_ID() as they were.

import { LONGEST_VALUE, NULL_MARK, type Variable } from './model';

const STEPS = '@tablesmith_steps';
const MOST_STEPS = '@tablesmith_most_steps';
const ROOM = '@tablesmith_room';
const LAST = '@tablesmith_last';
const LOG = '@tablesmith_log';
/** Appending copies the whole variable, so steps gather here first. */
const RECENT = '@tablesmith_recent';
const RECENT_BYTES = 32_000;
const MOST_BYTES = 8_000_000;
const FRAMES = '@tablesmith_frames';
const FRAME = 'tablesmith_frame';
const DEADLINE = '@tablesmith_deadline';
const CONDITION = '@tablesmith_condition';
const ERRNO = '@tablesmith_errno';
const MESSAGE = '@tablesmith_message';
/** MariaDB adds a note for each routine that an error passes through. */
const STACK_NOTE = 4094;

export const ROW_COUNT: Variable = { name: 'ROW_COUNT()', sql: 'ROW_COUNT()', type: '', form: 'text' };
/** The first two values at a handler. */
export const CAUGHT: Variable[] = [ERRNO, MESSAGE].map((sql) => ({ name: '', sql, type: '', form: 'text' }));

export const DECLARE_FRAME = `DECLARE ${FRAME} BIGINT DEFAULT (${FRAMES} := ${FRAMES} + 1);`;

/** How long a loop may outlast its deadline before its connection is ended, and the recording lost with it. */
export const LAST_RESORT_SECONDS = 5;
/** Ends a loop even when the app has died. On MySQL a handler can catch the first KILL, but not the second. */
export const LOOP_GUARD = `IF UNIX_TIMESTAMP(SYSDATE()) > ${DEADLINE} THEN
  IF UNIX_TIMESTAMP(SYSDATE()) > ${DEADLINE} + ${LAST_RESORT_SECONDS} THEN KILL CONNECTION_ID(); END IF;
  KILL QUERY CONNECTION_ID(); END IF;`;

/** The name of the column that follows a list of warnings which a probe was about to clear. */
export const WARNINGS_MARK = 'tablesmith_warnings';
export const SEND_WARNINGS = `SHOW WARNINGS; SELECT 1 AS ${WARNINGS_MARK};`;

export function startSql(mostSteps: number): string {
  return `SET ${STEPS} = 0, ${MOST_STEPS} = ${mostSteps}, ${FRAMES} = 0, ${LAST} = -1, ${LOG} = _binary';',
    ${RECENT} = _binary';', ${ROOM} = LEAST(${MOST_BYTES}, @@max_allowed_packet DIV 2),
    ${CONDITION} = 0, ${ERRNO} = 0, ${MESSAGE} = _utf8mb4'?'`;
}

export function deadlineSql(seconds: number): string {
  return `SET ${DEADLINE} = UNIX_TIMESTAMP(SYSDATE()) + ${seconds}`;
}

export const READ_TRACE = `SELECT CONVERT(CONCAT(${LOG}, ${RECENT}) USING ascii), ${STEPS}, ${LAST} LIMIT 1`;

/** None of these can raise a warning, which would fire the program's handlers. */
function valueSql({ sql, form }: Variable): string {
  const readable = {
    text: `CONVERT(${sql} USING utf8mb4)`,
    bytes: sql,
    bits: `BIN(${sql} + 0)`,
    shape: `ST_AsText(${sql})`,
    raw: `CAST(${sql} AS BINARY)`,
  }[form];
  return `IFNULL(HEX(LEFT(${readable}, ${LONGEST_VALUE + 1})), '${NULL_MARK}')`;
}

/** A number that is never negative. */
function recordSql(point: number, scope: readonly Variable[]): string {
  const step = `CONCAT_WS(',', ${[point, FRAME, ...scope.map(valueSql)].join(', ')})`;
  const moved = `LENGTH(${LOG} := CONCAT(${LOG}, ${RECENT})) + LENGTH(${RECENT} := _binary';')`;
  const flush = `IF(${moved} > ${ROOM}, ${MOST_STEPS} := 0, 0)`;
  const append = `IF(LENGTH(${RECENT} := CONCAT(${RECENT}, ${step}, ';')) < ${RECENT_BYTES}, 0, ${flush})`;
  return `(${LAST} := ${point}) + IF((${STEPS} := ${STEPS} + 1) > ${MOST_STEPS}, 0, ${append})`;
}

export function probeStatement(point: number, scope: readonly Variable[]): string {
  return `IF ${recordSql(point, scope)} < 0 THEN BEGIN END; END IF;`;
}

/** For the start of a block, where only declarations may stand. */
export function probeDeclaration(point: number, scope: readonly Variable[]): string {
  return `DECLARE tablesmith_point_${point} BIGINT DEFAULT (${recordSql(point, scope)});`;
}

/** Notes which condition fired a handler, and leaves the diagnostics as they are. */
export function catchSql(conditionsClearDiagnostics: boolean): string {
  const count = `GET DIAGNOSTICS ${CONDITION} = NUMBER;`;
  const read = `GET DIAGNOSTICS CONDITION ${CONDITION} ${ERRNO} = MYSQL_ERRNO, ${MESSAGE} = MESSAGE_TEXT;`;
  if (conditionsClearDiagnostics) return `${count} ${read}`;
  return `${count} IF ${CONDITION} > 0 THEN ${read}
    WHILE ${ERRNO} = ${STACK_NOTE} AND (${CONDITION} := ${CONDITION} - 1) > 0 DO ${read} END WHILE; END IF;`;
}
