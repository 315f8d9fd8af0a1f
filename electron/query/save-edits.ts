import { AppError, toErrorInfo } from '@shared/base/error';
import type { EditPreview } from '@shared/contract/query';
import { type EditStatement, editStatements } from '@shared/rows/edit-sql';
import { editedTables, type RowEdits, type TableEdits } from '@shared/rows/edits';
import { assertNothingGuessed } from '@shared/rows/guessed-values';
import { columnNamed, type TableFacts } from '@shared/rows/table-facts';
import { qualifiedName } from '@shared/sql/quote';
import { isGeneratedRounding } from '@shared/sql/warnings';
import type { Link } from '../connections/link';
import { unlessDenied } from '../connections/refusals';
import type { Session } from '../connections/session';
import { applyEditSettings, withEditSettings } from './edit-settings';
import { readWarnings, rollBack } from './outcomes';
import type { TabSession } from './tab-session';
import { readTableFacts } from './table-facts';

const SAVEPOINT = 'tablesmith_grid';
/** In seconds: by how much clocks go back, either side of a moment. */
const CLOCK_SHIFTS = [-7200, -3600, -1800, 1800, 3600, 7200];
/** Warnings that mean the stored value is not the one that was typed. */
const ALTERED_VALUE = new Set(['1264', '1265', '1292', '1366', '1406']);

interface EditedTable {
  edits: TableEdits;
  facts: TableFacts;
}

async function readEditedTables(session: Session, all: RowEdits): Promise<EditedTable[]> {
  const tables: EditedTable[] = [];
  for (const edits of editedTables(all)) {
    const facts = await readTableFacts(session, edits.database, edits.table);
    if (!edits.byValues && !facts.keys.some((key) => key.join('\0') === edits.keyColumns.join('\0'))) {
      throw new AppError(
        'key-changed',
        `${edits.keyColumns.join(', ')} no longer identifies a row of ${edits.table}.`,
        {
          hint: 'Discard these changes, refresh, and make them again.',
        },
      );
    }
    // An account with rights on single columns is shown only those, and is refused the definition.
    const definition = `SHOW CREATE TABLE ${qualifiedName(edits.database, edits.table)}`;
    const partlyHidden = edits.byValues && !facts.isView && (await unlessDenied(session.rows(definition))) === null;
    tables.push({ edits, facts: { ...facts, partlyHidden } });
  }
  return tables;
}

/** Whether grid edits belong to this tab's transaction, and so wait for its Commit. */
export function joinsTransaction(tab: TabSession | undefined): boolean {
  return tab !== undefined && (tab.session.inTransaction || !tab.session.autocommit);
}

export async function planEdits(
  session: Session,
  all: RowEdits,
  tab: TabSession | undefined,
  refuseGuesses = false,
): Promise<EditPreview> {
  const tables = await readEditedTables(session, all);
  if (refuseGuesses) for (const { edits, facts } of tables) assertNothingGuessed(edits, facts);
  const inTransaction = joinsTransaction(tab);
  const dialect = (inTransaction && tab?.session) || session;
  return {
    statements: tables.flatMap(({ edits, facts }) => editStatements(edits, facts, dialect)).map(({ sql }) => sql),
    transactional: tables.every(({ facts }) => facts.transactional),
    throughView: tables.some(({ facts }) => facts.isView),
    inTransaction,
  };
}

/** A temporary table hides the real one, whose columns and keys are the ones that the edits were made for. */
async function refuseTemporaryTables(session: Session, all: RowEdits): Promise<void> {
  for (const { database, table } of editedTables(all)) {
    const [created] = await session.rows(`SHOW CREATE TABLE ${qualifiedName(database, table)}`).catch(() => []);
    if (!created?.[1]?.startsWith('CREATE TEMPORARY')) continue;
    throw new AppError('temporary-table', `${table} is a temporary table in this tab, which grid edits cannot reach.`, {
      hint: 'Discard these changes and use UPDATE in the editor.',
    });
  }
}

async function changeOneRow(
  session: Session,
  { sql, check }: EditStatement,
  { name, columns }: TableFacts,
  signal: AbortSignal,
): Promise<void> {
  if (check && (await session.rows(check)).length > 1) {
    throw new AppError(
      'ambiguous-row',
      `Several rows of ${name} have these values, and there is no key to tell them apart.`,
      {
        hint: 'Edit it where all its columns are shown, or use a statement in a query tab.',
      },
    );
  }
  const { affectedRows, warningCount } = await session.stream(sql, { signal });
  if (affectedRows !== 1) {
    throw new AppError('row-changed', `The statement matched ${affectedRows} rows instead of one.`, {
      hint: 'Someone else may have changed or deleted the row. Take that change back, then save again.',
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
async function refuseAmbiguousKeys(session: Session, { edits, facts }: EditedTable): Promise<void> {
  const copied = edits.inserts.flatMap(({ copyOf }) => (copyOf ? [copyOf.key] : []));
  const keys = [...edits.updates.map(({ key }) => key), ...edits.deletes, ...copied];
  const moments = edits.keyColumns.flatMap((name, index) =>
    columnNamed(facts, name).type.startsWith('timestamp') ? keys.flatMap((key) => key[index] ?? []) : [],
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

/** Undoes a failed save with `rollback`, and says in a sentence what is left. */
async function undo(session: Session, rollback: string, tables: EditedTable[]): Promise<string> {
  const keepsEarlier = rollback !== 'ROLLBACK';
  const lasting = tables.find(({ facts }) => !facts.transactional && !facts.isView);
  const stays = (table: string): string => `${table} has no transactions, so what ran up to here stays saved.`;
  if (session.lost || (keepsEarlier && !session.inTransaction)) {
    const ended = keepsEarlier ? "The server rolled back the tab's whole transaction." : '';
    return `${lasting ? stays(lasting.edits.table) : 'Nothing was saved.'} ${ended}`.trim();
  }
  const { changesStay } = await rollBack(session, rollback);
  if (lasting) return stays(lasting.edits.table);
  if (changesStay) return stays('A table that was written to');
  return keepsEarlier ? "Nothing was saved, and the transaction's earlier changes stay." : 'Nothing was saved.';
}

/** Each statement on exactly one row, or else `rollback`. */
async function runEdits(session: Session, tables: EditedTable[], rollback: string, signal: AbortSignal): Promise<void> {
  for (const table of tables) await refuseAmbiguousKeys(session, table);
  const steps = tables.flatMap(({ edits, facts }) =>
    editStatements(edits, facts, session).map((statement) => ({ statement, facts })),
  );
  for (const [index, { statement, facts }] of steps.entries()) {
    try {
      await changeOneRow(session, statement, facts, signal);
    } catch (thrown) {
      const { code, message, ...extras } = toErrorInfo(thrown);
      const place = `Statement ${index + 1} of ${steps.length} failed.`;
      throw new AppError(code, `${place} ${message.replace(/\.?$/, '.')} ${await undo(session, rollback, tables)}`, {
        ...extras,
        details: { sql: statement.sql },
      });
    }
  }
}

async function confirmEdits(link: Link, edits: RowEdits): Promise<void> {
  link.assertWritable();
  if (edits.deletes.length > 0) await link.confirmDestructive(edits.table);
}

/** Commits all the edits or none, in a session of their own. `tab` is where the rows were read, if in an editor. */
export async function commitEdits(link: Link, edits: RowEdits, signal: AbortSignal, tab?: TabSession): Promise<void> {
  if (tab && !tab.session.lost) await tab.use(undefined, () => refuseTemporaryTables(tab.session, edits));
  await confirmEdits(link, edits);
  await link.withSession({ signal }, async (session) => {
    await applyEditSettings(session, edits.timeZone);
    const tables = await readEditedTables(session, edits);
    await session.run('START TRANSACTION');
    await runEdits(session, tables, 'ROLLBACK', signal);
    await session.run('COMMIT');
  });
}

/** Adds all the edits or none to the tab's transaction, and leaves it open. */
export async function addToTransaction(tab: TabSession, edits: RowEdits, signal: AbortSignal): Promise<void> {
  const { link, session } = tab;
  await confirmEdits(link, edits);
  const tables = await link.withSession({ signal }, (other) => readEditedTables(other, edits));
  await tab.use(signal, async (activity) => {
    await refuseTemporaryTables(session, edits);
    await withEditSettings(session, edits.timeZone, async () => {
      if (!joinsTransaction(tab)) throw transactionEnded();
      const hadTransaction = session.inTransaction;
      tab.noteChange();
      if (hadTransaction) await session.run(`SAVEPOINT ${SAVEPOINT}`);
      await runEdits(
        session,
        tables,
        hadTransaction ? `ROLLBACK TO SAVEPOINT ${SAVEPOINT}` : 'ROLLBACK',
        activity.signal,
      );
      if (hadTransaction) await session.run(`RELEASE SAVEPOINT ${SAVEPOINT}`);
    });
  });
}

export function transactionEnded(): AppError {
  return new AppError('transaction-lost', "The tab's transaction has ended, so nothing was saved.", {
    hint: 'The changes stay staged. Review them again to see how they would be saved.',
  });
}
