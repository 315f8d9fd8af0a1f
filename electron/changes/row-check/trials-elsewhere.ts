import { AppError, isCancelled, toErrorInfo } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import { literalOf, type RowFinding, type RowTrial, wholeTable } from '@shared/schema/risk';
import { quoteId } from '@shared/sql/quote';
import type { App } from '../../connections/app';
import type { Link } from '../../connections/link';
import { CellCursor } from '../../connections/protocol/cells';
import type { Session } from '../../connections/session';
import { chooseScratchServer, type ScratchServer, withScratchDatabase } from '../scratch';
import { COPYING_MODE, cellOf, columnsRead, notChecked, runTrials } from './run-trials';
import { createTemporary, holderOf } from './temporary-table';

const COPY = 'tablesmith_copy';
const STATEMENT_LENGTH = 500_000;

/** Copies the columns that one table's trials read, exactly, into a temporary table of another session. */
async function copyColumns(from: Session, to: Session, trials: readonly RowTrial[]): Promise<void> {
  const [first] = trials;
  if (!first) return;
  const columns = columnsRead(trials);
  await to.run(COPYING_MODE);
  await createTemporary(
    to,
    COPY,
    columns.map((column) => holderOf(column, column.name)),
  );
  const insert = `INSERT INTO ${COPY} (${columns.map(({ name }) => quoteId(name)).join(', ')}) VALUES `;
  let rows = '';
  const flush = (): Promise<unknown> | undefined => {
    const values = rows.slice(1);
    rows = '';
    return values ? to.run(insert + values) : undefined;
  };
  const cursor = new CellCursor();
  const literals = columns.map((column) => literalOf(cellOf(column, first)));
  await from.stream(`SELECT CONCAT_WS(',', ${literals.join(', ')}) FROM ${wholeTable(first.table)}`, {
    onRow: (buffer, start) => {
      cursor.reset(buffer, start).next();
      rows += `,(${buffer.toString('latin1', cursor.start, cursor.end)})`;
      return rows.length > STATEMENT_LENGTH ? flush() : undefined;
    },
  });
  await flush();
}

async function requireConsent(app: App, link: Link, server: ScratchServer, trials: readonly RowTrial[]): Promise<void> {
  if (!link.profile.production || server.link === link) return;
  const names = trials.flatMap((trial) => columnsRead([trial]).map(({ name }) => `${trial.table.name}.${name}`));
  const agreed = await app.platform.ask({
    kind: 'confirm',
    title: `Copy values out of ${link.profile.name}?`,
    message: `It is a production server, and they cannot be converted there. They would be copied to ${server.link.profile.name}, and dropped after the check.`,
    detail: [...new Set(names)].join('\n'),
    confirmLabel: 'Copy and check',
  });
  if (!agreed) throw new AppError('copy-declined', 'Copying them to another server was not allowed.');
}

export interface Elsewhere {
  /** Reads the real rows. */
  session: Session;
  link: Link;
  target: DatabaseRef;
  /** Why they cannot be converted where they are, as a sentence. */
  obstacle: string;
  sqlMode: string;
  scratchConnectionId?: string;
  signal?: AbortSignal;
}

/** Runs trials, grouped by table, on a scratch server. What cannot be run comes back with the reason. */
export async function runTrialsElsewhere(
  app: App,
  tables: readonly (readonly RowTrial[])[],
  { session, link, target, obstacle, sqlMode, scratchConnectionId, signal }: Elsewhere,
): Promise<RowFinding[]> {
  if (tables.length === 0) return [];
  try {
    const server = await chooseScratchServer(app, { connectionId: scratchConnectionId, target, signal });
    await requireConsent(app, link, server, tables.flat());
    return await withScratchDatabase(app, { server, signal }, async (scratch) => {
      // A server of another kind may lack a part of the mode.
      const mode = server.weaker ? '' : sqlMode;
      const findings: RowFinding[] = [];
      for (const trials of tables) {
        await copyColumns(session, scratch.session, trials);
        findings.push(...(await runTrials({ session: scratch.session, source: COPY, sqlMode: mode }, trials)));
      }
      const note = `${obstacle} The values were converted on ${server.name}${server.weaker ? ', which may answer differently' : ''}.`;
      return findings.map((finding) => ({ ...finding, note }));
    });
  } catch (error) {
    if (isCancelled(error) || signal?.aborted) throw error;
    const { message, hint = '' } = toErrorInfo(error);
    return tables.flat().map((trial) => notChecked(trial, `${obstacle} ${message} ${hint}`.trim()));
  }
}
