import { AppError, toErrorInfo } from '@shared/base/error';
import { editStatements } from '@shared/rows/edit-sql';
import type { RowEdits } from '@shared/rows/edits';
import { columnNamed, type TableFacts } from '@shared/rows/table-facts';
import { qualifiedName } from '@shared/sql/quote';
import { isGeneratedRounding } from '@shared/sql/warnings';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import { readWarnings } from './outcomes';
import type { TabSession } from './tab-session';
import { readTableFacts } from './table-facts';

const LOCK_WAIT_SECONDS = 10;
/** In seconds: by how much clocks go back, either side of a moment. */
const CLOCK_SHIFTS = [-7200, -3600, -1800, 1800, 3600, 7200];
/** Warnings that mean the stored value is not the one that was typed. */
const ALTERED_VALUE = new Set(['1264', '1265', '1292', '1366', '1406']);

interface EditPlan {
  statements: string[];
  transactional: boolean;
}

export async function planEdits(session: Session, edits: RowEdits): Promise<EditPlan> {
  return planWith(await readTableFacts(session, edits.database, edits.table), session, edits);
}

function planWith(facts: TableFacts, session: Session, edits: RowEdits): EditPlan {
  if (!facts.keys.some((key) => key.join('\0') === edits.keyColumns.join('\0'))) {
    throw new AppError('key-changed', `${edits.keyColumns.join(', ')} no longer identifies a row of ${edits.table}.`, {
      hint: 'Discard these changes, refresh, and make them again.',
    });
  }
  return { statements: editStatements(edits, facts, session), transactional: facts.transactional };
}

/** Edits run in a session of their own, so the rows that an editor session showed must be ones that others see. */
export function assertSharedRows(tab: TabSession, { database, table }: RowEdits): Promise<void> {
  return tab.use(undefined, async () => {
    if (tab.session.inTransaction) {
      throw new AppError('transaction-open', 'This tab has an open transaction, which grid edits cannot join.', {
        hint: 'Commit or roll back, then save. The changes stay staged.',
      });
    }
    const [created] = await tab.session.rows(`SHOW CREATE TABLE ${qualifiedName(database, table)}`).catch(() => []);
    if (created?.[1]?.startsWith('CREATE TEMPORARY')) {
      throw new AppError(
        'temporary-table',
        `${table} is a temporary table in this tab, which grid edits cannot reach.`,
        {
          hint: 'Discard these changes and use UPDATE in the editor.',
        },
      );
    }
  });
}

async function changeOneRow(session: Session, sql: string, { columns }: TableFacts): Promise<void> {
  const { affectedRows, warningCount } = await session.run(sql);
  if (affectedRows !== 1) {
    throw new AppError('row-changed', `The statement matched ${affectedRows} rows instead of one.`, {
      hint: 'Someone else may have deleted the row or changed its key. Take that change back, then save again.',
    });
  }
  const warnings = warningCount > 0 ? await readWarnings(session) : [];
  const altered = warnings.find((warning) => ALTERED_VALUE.has(warning.code) && !isGeneratedRounding(warning, columns));
  if (altered) {
    throw new AppError('value-altered', `The server would not keep a value as it was typed: ${altered.message}.`, {
      hint: 'Enter a value that fits the column.',
    });
  }
}

/** In the hour that repeats when clocks go back, a TIMESTAMP's text could find the other moment's row. */
async function refuseAmbiguousKeys(session: Session, edits: RowEdits, facts: TableFacts): Promise<void> {
  const copied = edits.inserts.flatMap(({ copyOf }) => (copyOf ? [copyOf.key] : []));
  const keys = [...edits.updates.map(({ key }) => key), ...edits.deletes, ...copied];
  const moments = edits.keyColumns.flatMap((name, index) =>
    columnNamed(facts, name).type.startsWith('timestamp') ? keys.map((key) => key[index] ?? '') : [],
  );
  const answers = await session.batch(
    moments.map((moment) => {
      const shifted = CLOCK_SHIFTS.map(
        (seconds) => `FROM_UNIXTIME(UNIX_TIMESTAMP(${session.quote(moment)}) + ${seconds})`,
      );
      return `SELECT CAST(${session.quote(moment)} AS DATETIME(6)) IN (${shifted.join(', ')})`;
    }),
  );
  const ambiguous = moments.find((_moment, index) => answers[index]?.rows[0]?.[0] === '1');
  if (ambiguous === undefined) return;
  throw new AppError(
    'ambiguous-key',
    `${ambiguous} happens twice in this time zone, so it names no single row. Nothing was saved.`,
    {
      hint: "In a query tab, run SET time_zone = '+00:00', select the row, and edit it there.",
    },
  );
}

/** All the edits in one transaction, each on exactly one row, or none of them. */
export async function applyEdits(link: Link, edits: RowEdits, signal: AbortSignal): Promise<void> {
  link.assertWritable();
  if (edits.deletes.length > 0) await link.confirmDestructive(edits.table);
  await link.withSession({ signal }, async (session) => {
    // Without strict mode the server cuts a value to fit; with EMPTY_STRING_IS_NULL it stores NULL for ''.
    const modes = session.sqlMode.split(',').filter((mode) => mode && mode !== 'EMPTY_STRING_IS_NULL');
    await session.run(`SET SESSION sql_mode = ${session.quote([...modes, 'STRICT_ALL_TABLES'].join(','))},
      time_zone = ${session.quote(edits.timeZone)}, lock_wait_timeout = ${LOCK_WAIT_SECONDS}`);
    await session.run(`SET SESSION innodb_lock_wait_timeout = ${LOCK_WAIT_SECONDS}`);
    const facts = await readTableFacts(session, edits.database, edits.table);
    const { statements, transactional } = planWith(facts, session, edits);
    await refuseAmbiguousKeys(session, edits, facts);
    await session.run('START TRANSACTION');
    for (const [index, sql] of statements.entries()) {
      try {
        await changeOneRow(session, sql, facts);
      } catch (thrown) {
        const { code, message, ...extras } = toErrorInfo(thrown);
        const outcome = transactional
          ? 'Nothing was saved.'
          : `${edits.table} has no transactions, so what ran up to here stays saved.`;
        const place = `Statement ${index + 1} of ${statements.length} failed.`;
        // Handing the session back rolls the transaction back.
        throw new AppError(code, `${place} ${message.replace(/\.?$/, '.')} ${outcome}`, {
          ...extras,
          details: { sql },
        });
      }
    }
    await session.run('COMMIT');
  });
}
