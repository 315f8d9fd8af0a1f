import { AppError } from '@shared/base/error';
import type { DebugRequest } from '@shared/contract/debugger';
import type { StoredProgram } from '@shared/debugger/instrument';
import { Reach } from '@shared/debugger/reach';
import { findNamed, namesIn, type Schema, withoutDatabase } from '@shared/schema/model';
import { splitStatements } from '@shared/sql/splitter';
import { readSchema } from '../catalog/read-schema';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import { type CallStatements, callStatements } from '../routines/call-sql';
import { readRoutine } from '../routines/describe';
import { assertReadable } from './describe';

/** What is known of a run before anything is made for it. Its SQL names no database. */
export interface Preparation {
  schema: Schema;
  program: StoredProgram;
  reach: Reach;
  call: CallStatements;
  before: string[];
  after: string[];
  /** Whether nothing but the call itself runs the program. */
  outermost: boolean;
  /** Gives a session the settings that a plain call would have. */
  settings: string[];
  sqlMode: string;
  /** The collation of each program's literals, by its kind and name. */
  collations: Map<string, string>;
  notes: string[];
}

const TEXT_SETTINGS = ['time_zone', 'lc_time_names', 'collation_connection'];
const NUMBER_SETTINGS = [
  'max_sp_recursion_depth',
  'group_concat_max_len',
  'div_precision_increment',
  'default_week_format',
  'auto_increment_increment',
  'auto_increment_offset',
  'foreign_key_checks',
  'sql_safe_updates',
];

async function readSettings(session: Session): Promise<{ settings: string[]; account: string }> {
  const names = [...TEXT_SETTINGS, ...NUMBER_SETTINGS];
  const read = names.map((name) => `@@${name}${TEXT_SETTINGS.includes(name) ? '' : ' + 0'}`);
  const [[account, ...values] = []] = await session.rows(`SELECT CURRENT_USER(), ${read.join(', ')}`);
  const settings = names.map(
    (name, at) => `SET ${name} = ${TEXT_SETTINGS.includes(name) ? session.quote(values[at] ?? '') : values[at]}`,
  );
  return { settings, account: account ?? '' };
}

async function readCollations(session: Session): Promise<Map<string, string>> {
  const results = await session.batch([
    'SELECT ROUTINE_TYPE, ROUTINE_NAME, COLLATION_CONNECTION FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = DATABASE()',
    "SELECT 'TRIGGER', TRIGGER_NAME, COLLATION_CONNECTION FROM information_schema.TRIGGERS WHERE TRIGGER_SCHEMA = DATABASE()",
  ]);
  const rows = results.flatMap((result) => result.rows);
  return new Map(rows.map(([kind, name, collation]) => [`${kind?.toLowerCase()} ${name}`, collation ?? '']));
}

function programIn(schema: Schema, { database, kind, name }: DebugRequest, warnings: string[]): StoredProgram {
  const candidates: readonly StoredProgram[] =
    kind === 'trigger' ? schema.triggers : schema.routines.filter((routine) => routine.kind === kind);
  const program = findNamed(candidates, name);
  if (program) return program;
  const why = warnings.find((warning) => warning.includes(`${kind} ${name} `));
  throw new AppError('unknown-object', why ?? `There is no ${kind} named ${name} in ${database}.`, {
    hint: 'Refresh the explorer, and check the privileges of this account.',
  });
}

function definerNotes(reach: Reach, account: string): string[] {
  const others = [...reach.objects].filter(
    (object) =>
      object.definer &&
      object.definer.replace(/[`'"]/g, '') !== account &&
      !('security' in object && object.security === 'INVOKER'),
  );
  if (others.length === 0) return [];
  const names = others.map(({ name }) => name).join(', ');
  return [`The copy of ${names} ran with your privileges, not with those of the definer.`];
}

export async function prepare(link: Link, request: DebugRequest): Promise<Preparation> {
  const { database, kind } = request;
  await using session = await link.openSession({ database, startup: true });
  const { sqlMode, mode } = session;
  const { settings, account } = await readSettings(session);
  const { schema, warnings } = await readSchema(session, database);
  const program = programIn(schema, request, warnings);
  assertReadable(program);

  const hasNamesake = [...schema.tables, ...schema.views].some(({ name }) => name === database);
  const local = (sql: string): string => withoutDatabase(sql, database, sqlMode, hasNamesake, schema);
  const script = (text: string): string[] => splitStatements(text, mode).map(({ sql }) => local(sql));
  const [before, after, firing] = [script(request.before), script(request.after), script(request.statement)];
  if (kind === 'trigger' && firing.length !== 1) {
    throw new AppError('no-statement', `Give one statement that fires ${program.name}.`, {
      hint: 'Others can run before or after it.',
    });
  }
  const call =
    kind === 'trigger'
      ? { before: [], call: firing[0] ?? '', after: [] }
      : callStatements({ ...request, kind, database: '' }, await readRoutine(session, { ...request, kind }), session);

  const databases = (await session.rows('SHOW DATABASES')).map(([name]) => name?.toLowerCase() ?? '');
  const reach = new Reach(schema, new Set(databases.filter((name) => name !== 'information_schema')));
  reach.addObject(program);
  if (kind === 'trigger') reach.addStatement(call.call, sqlMode, 'the statement');
  for (const sql of before) reach.addStatement(sql, sqlMode, 'before the call');
  for (const sql of after) reach.addStatement(sql, sqlMode, 'after the call');
  const ownName = program.name.toLowerCase();
  const outermost = !reach.namedByObjects.has(ownName) && !namesIn([...before, ...after].join('\n')).has(ownName);
  const isMissed = (warning: string): boolean =>
    reach.namedByObjects.has(/^The \w+ (.+?) is left out/.exec(warning)?.[1]?.toLowerCase() ?? '');
  const notes = [...warnings.filter(isMissed), ...definerNotes(reach, account)];
  const collations = await readCollations(session);
  return { schema, program, reach, call, before, after, outermost, settings, sqlMode, collations, notes };
}
