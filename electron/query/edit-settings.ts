import type { Session } from '../connections/session';

const LOCK_WAIT_SECONDS = 10;

/** What a grid edit needs, whatever the server's defaults or an editor's statements have set. */
function editSettings(session: Session, timeZone: string): Record<string, string | number> {
  // Without strict mode the server cuts a value to fit; with EMPTY_STRING_IS_NULL it stores NULL for ''.
  const modes = session.sqlMode.split(',').filter((mode) => mode && mode !== 'EMPTY_STRING_IS_NULL');
  return {
    sql_mode: [...modes, 'STRICT_ALL_TABLES'].join(','),
    time_zone: timeZone,
    lock_wait_timeout: LOCK_WAIT_SECONDS,
    innodb_lock_wait_timeout: LOCK_WAIT_SECONDS,
    foreign_key_checks: 1,
    unique_checks: 1,
    sql_notes: 1,
    character_set_client: 'utf8mb4',
    collation_connection: 'utf8mb4_general_ci',
  };
}

function assign(session: Session, settings: [name: string, value: string | number][]): Promise<unknown> {
  const parts = settings.map(
    ([name, value]) => `${name} = ${typeof value === 'number' ? value : session.quote(value)}`,
  );
  return session.run(`SET SESSION ${parts.join(', ')}`);
}

/** For a session that is reset afterwards. */
export async function applyEditSettings(session: Session, timeZone: string): Promise<void> {
  await assign(session, Object.entries(editSettings(session, timeZone)));
}

/** For an editor's session, which gets its own settings back. */
export async function withEditSettings(session: Session, timeZone: string, work: () => Promise<void>): Promise<void> {
  const wanted = Object.entries(editSettings(session, timeZone));
  const [own = []] = await session.rows(`SELECT ${wanted.map(([name]) => `@@SESSION.${name}`).join(', ')} LIMIT 1`);
  const before = wanted.map(([name, value], index): [string, string | number] => [
    name,
    typeof value === 'number' ? Number(own[index]) : (own[index] ?? ''),
  ]);
  await assign(session, wanted);
  try {
    await work();
  } finally {
    if (!session.lost) await assign(session, before);
  }
}
