import { browseTable, describeTable, type RunEvent, runScript, saveEdits } from '@shared/contract/query';
import { editabilityOf, identityOf } from '@shared/rows/edit-target';
import { noEdits, type RowEdits, withCells } from '@shared/rows/edits';
import { Sheet } from '@shared/rows/sheet';
import { testApp } from '../../support/app';
import { scratchDatabase } from '../../support/mariadb';

function gather(events: RunEvent[]) {
  const results: any[] = [];
  const outcomes: any[] = [];
  for (const event of events) {
    if (event.kind === 'columns') results.push({ ...event, rows: [] });
    else if (event.kind === 'rows') results.at(-1).rows.push(...event.rows);
    else if (event.kind === 'result-end') Object.assign(results.at(-1), { cut: event.cut, full: event.full });
    else if (event.kind === 'done') outcomes.push(event);
  }
  return { results, outcomes, rows: results.at(-1)?.rows, error: outcomes.find(({ error }) => error)?.error };
}

/** A database, the services, and one editor tab on them. */
export async function workbench(
  setup = '',
  { server = undefined as string | undefined, answer = undefined as any, profile = {} } = {},
) {
  const db = await scratchDatabase(server);
  if (setup) await db.run(setup);
  const host = testApp(answer ? { answer } : {});
  const plain = await host.app.connections.profile(host.connect(db.url));
  const connectionId = host.app.connections.addTransient(
    { ...plain, ...profile },
    { secrets: { password: db.password } },
  );
  const target = { sessionId: 'tab', connectionId, database: db.name };
  const place = { connectionId, database: db.name };

  function start(script: string, options = {}) {
    const events: RunEvent[] = [];
    const call = host.call(
      runScript,
      { target, script, ...options },
      { onProgress: (batch) => void events.push(...batch) },
    );
    return { events, soFar: () => gather(events), finished: call.then((end) => ({ ...gather(events), ...end })) };
  }

  const browse = (table: string, request = {}) =>
    host.call(browseTable, {
      ...place,
      table,
      choice: { filters: [], where: '' },
      sort: [],
      page: { backwards: false },
      size: 100,
      ...request,
    });

  /** The table as the grid holds it, with nothing staged. */
  async function sheetOf(table: string) {
    const page = await browse(table);
    return gridFor(page, [{ facts: page.facts }]);
  }

  /** The same for a query's result. */
  async function resultOf(sql: string) {
    const result = (await start(sql).finished).results.at(-1);
    if (result.refusal) throw new Error(result.refusal);
    const origins = result.tables.flatMap(
      (alias) => result.columns.find(({ origin }) => origin?.alias === alias)?.origin ?? [],
    );
    const sources = origins.map(async ({ database, table, alias }) => ({
      alias,
      facts: await host.call(describeTable, { connectionId, database, table }),
    }));
    return gridFor(result, await Promise.all(sources), result.tables.length > 1);
  }

  function gridFor({ columns, rows, timeZone }, sources, isJoin = false) {
    const { target: found, joined, refusal } = editabilityOf(columns, sources, isJoin) ?? {};
    if (!found) throw new Error(refusal);
    const blank: RowEdits = { connectionId, timeZone, ...noEdits(identityOf(found)) };
    const sheet = new Sheet(columns, rows, found, undefined, { joined });
    const edit = (...cells: Parameters<Sheet['edit']>[]) =>
      withCells(
        blank,
        cells.map((cell) => sheet.edit(...cell)),
      );
    return { sheet, blank, edit };
  }

  return {
    ...{ db, host, target, place, start, browse, sheetOf, resultOf },
    run: (script: string, options = {}) => start(script, options).finished,
    save: (edits: RowEdits) => host.call(saveEdits, { edits, sessionId: 'tab' }),
    /** How many statements that contain this text are running in this database. */
    running: async (text: string) =>
      Number(
        await db.value(
          'SELECT COUNT(*) FROM information_schema.PROCESSLIST WHERE DB = DATABASE() AND ID <> CONNECTION_ID() AND LOCATE(?, INFO)',
          [text],
        ),
      ),
    async [Symbol.asyncDispose]() {
      await host[Symbol.asyncDispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}

/** The numbers from 1 to 1,000 in the table `n`; joined to itself it gives millions of rows on any server. */
export const NUMBERS = `CREATE TABLE n (i INT PRIMARY KEY);
  INSERT INTO n VALUES ${Array.from({ length: 1000 }, (_, index) => `(${index + 1})`).join(',')};`;
