import { AppError } from '@shared/base/error';
import { type NameRule, tableNameKey } from '@shared/sql/table-names';
import type { Session } from '../../connections/session';
import { isHarmlessWarning, isTransactional } from '../server-facts';
import type { DumpPlan, DumpTable } from './dump-plan';

export interface Occupant {
  kind: string;
  name: string;
}

const DATA_TRUNCATED = '1265';

/** Tables, views and sequences share one set of names; the names of programs ignore case. */
function slot(rule: NameRule, { kind, name }: Occupant): string {
  return /^(?:TABLE|VIEW|SEQUENCE)$/.test(kind) ? `TABLE ${tableNameKey(rule, name)}` : `${kind} ${name.toLowerCase()}`;
}

/** What the target has under the names that the copy needs. */
export async function alreadyThere(session: Session, database: string, plan: DumpPlan): Promise<Occupant[]> {
  const schema = session.quote(database);
  const results = await session.batch([
    `SELECT IF(TABLE_TYPE IN ('VIEW', 'SEQUENCE'), TABLE_TYPE, 'TABLE'), TABLE_NAME FROM information_schema.TABLES WHERE TABLE_SCHEMA = ${schema}`,
    `SELECT ROUTINE_TYPE, ROUTINE_NAME FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = ${schema}`,
    `SELECT 'TRIGGER', TRIGGER_NAME FROM information_schema.TRIGGERS WHERE TRIGGER_SCHEMA = ${schema}`,
    `SELECT 'EVENT', EVENT_NAME FROM information_schema.EVENTS WHERE EVENT_SCHEMA = ${schema}`,
  ]);
  const tables = plan.tables.map(({ name }) => ({ kind: 'TABLE', name }));
  const slotOf = (occupant: Occupant): string => slot(session.flavor, occupant);
  const needed = new Map<string, string>();
  for (const each of [...tables, ...plan.sequences, ...plan.objects]) {
    const other = needed.get(slotOf(each));
    if (other !== undefined && slotOf(each).startsWith('TABLE ')) {
      throw new AppError('names-clash', `${other} and ${each.name} are one name on the target, which ignores case.`, {
        hint: 'Rename one of the two, or copy only one (--table).',
      });
    }
    needed.set(slotOf(each), each.name);
  }
  const present = results.flatMap(({ rows }) => rows.map(([kind, name]) => ({ kind: kind ?? '', name: name ?? '' })));
  return present.filter((occupant) => needed.has(slotOf(occupant))).sort((a, b) => (slotOf(a) < slotOf(b) ? -1 : 1));
}

export async function assertRollsBack(session: Session, tables: readonly DumpTable[]): Promise<void> {
  const wanted = new Set(tables.map(({ name }) => tableNameKey(session.flavor, name)));
  const engines = await session.rows(
    'SELECT TABLE_NAME, ENGINE FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE()',
  );
  const [name, engine] =
    engines.find(
      ([table, own]) => wanted.has(tableNameKey(session.flavor, table ?? '')) && own && !isTransactional(own),
    ) ?? [];
  if (!name) return;
  throw new AppError('cannot-roll-back', `The target's ${name} uses ${engine}, so a failed copy could not be undone.`, {
    hint: 'Replace the table instead, or dump the rows and restore them.',
  });
}

/** Rows are loaded leniently, so that zero dates survive; a warning then means that the target changed a value. */
export async function insertChecked(
  session: Session,
  table: DumpTable,
  statement: Buffer,
  sameDefinition: boolean,
): Promise<void> {
  const { warningCount } = await session.run(statement).catch((error: Error) => {
    throw Object.assign(error, { message: `Copying ${table.name} failed: ${error.message}` });
  });
  if (warningCount === 0) return;
  // An ENUM may hold the empty error value, and storing that again is reported as a truncation.
  const isEmptyMember = (message: string): boolean =>
    sameDefinition && table.columns.some(({ name, dataType }) => dataType === 'enum' && message.includes(`'${name}'`));
  const warnings = await session.rows('SHOW WARNINGS');
  const changed = warnings.find(
    ([, code, message]) =>
      !isHarmlessWarning(Number(code)) && !(code === DATA_TRUNCATED && isEmptyMember(message ?? '')),
  );
  if (!changed) return;
  throw new AppError('value-changed', `The target would change a value of ${table.name}: ${changed[2]}`, {
    hint: 'Make the column the same as in the source, then copy again.',
  });
}
