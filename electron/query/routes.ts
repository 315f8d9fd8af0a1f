import { schemaChanged } from '@shared/contract/app';
import * as query from '@shared/contract/query';
import type { App } from '../connections/app';
import type { Session } from '../connections/session';
import type { Router } from '../core/router';
import { browse, countMatching, lookUp } from './browse';
import { explain } from './explain';
import { historyText, QueryLibrary } from './library';
import { findReferringRows } from './referring-rows';
import { type RunSummary, runStatements } from './run-script';
import { addToTransaction, commitEdits, joinsTransaction, planEdits, transactionEnded } from './save-edits';
import { readScriptFile, writeScriptFile } from './script-files';
import { type TabSession, TabSessions } from './tab-session';
import { readForeignLinks, readTableFacts } from './table-facts';

function registerEditor(router: Router, app: App, tabs: TabSessions, library: QueryLibrary): void {
  router.handle(query.openSession, async (target) => (await tabs.open(target)).state);
  router.handle(query.closeSession, ({ sessionId }) => tabs.close(sessionId));
  router.handle(query.sessionState, async ({ sessionId }) => (await tabs.find(sessionId))?.state ?? null);
  router.handle(query.controlSession, async ({ target, action }) => (await tabs.open(target)).control(action));
  router.handle(query.fetchMore, async ({ sessionId, rows }) => (await tabs.find(sessionId))?.fetchMore(rows));
  router.handle(query.cancelRun, async ({ sessionId }) => (await tabs.find(sessionId))?.cancel());
  router.handle(query.abandonSession, async ({ sessionId }) => (await tabs.find(sessionId))?.abandon());
  router.handle(query.explainStatement, async (request, { signal }) =>
    explain(await tabs.open(request.target), app.platform, request, signal),
  );

  router.handle(query.runScript, async (request, { signal, progress }) => {
    const tab = await tabs.open(request.target);
    const entry = { connection: tab.link.profile.name, database: tab.session.database, at: Date.now() };
    let reported = false;
    function report({ statements, failed, cancelled, changedSchema }: RunSummary): void {
      if (reported || statements.length === 0) return;
      reported = true;
      if (changedSchema) app.emit(schemaChanged, { connectionId: request.target.connectionId });
      library.record({
        ...entry,
        failed,
        ...(cancelled && { cancelled }),
        sql: historyText(request.script, statements),
      });
    }
    const summary = await tab.use(signal, (activity) =>
      runStatements(tab, app.platform, request, activity, { send: progress, onHold: report }),
    );
    report(summary);
    return { state: tab.state, stoppedEarly: summary.stoppedEarly, declined: summary.declined };
  });
}

function registerTables(router: Router, app: App, tabs: TabSessions): void {
  const borrow = async <T>(
    connectionId: string,
    signal: AbortSignal,
    work: (session: Session) => Promise<T>,
    database?: string,
  ): Promise<T> => (await app.connections.link(connectionId)).withSession({ signal, database }, work);
  const factsOf = (session: Session, { database, table }: query.TableRef): ReturnType<typeof readTableFacts> =>
    readTableFacts(session, database, table);

  router.handle(query.foreignLinks, ({ connectionId, database }, { signal }) =>
    borrow(connectionId, signal, (session) => readForeignLinks(session, database)),
  );
  router.handle(query.describeTable, (ref, { signal }) =>
    borrow(ref.connectionId, signal, (session) => factsOf(session, ref)),
  );
  router.handle(query.browseTable, (ref, { signal }) =>
    borrow(ref.connectionId, signal, (session) => browse(session, ref), ref.database),
  );
  router.handle(query.countRows, (ref, { signal }) =>
    borrow(
      ref.connectionId,
      signal,
      async (session) => countMatching(session, await factsOf(session, ref), ref.choice),
      ref.database,
    ),
  );
  router.handle(query.lookUpChoices, (ref, { signal }) =>
    borrow(ref.connectionId, signal, async (session) =>
      lookUp(session, await factsOf(session, ref), ref.columns, ref.search),
    ),
  );
  router.handle(query.referringRows, ({ connectionId, database, table, row }, { signal }) =>
    borrow(connectionId, signal, (session) => findReferringRows(session, database, table, row)),
  );

  // The tab may have moved to another connection since the edits were staged.
  async function tabOn(connectionId: string, sessionId?: string): Promise<TabSession | undefined> {
    const tab = sessionId === undefined ? undefined : await tabs.find(sessionId);
    return tab?.link.profile.id === connectionId ? tab : undefined;
  }
  router.handle(query.previewEdits, async ({ edits, sessionId, refuseGuesses }, { signal }) => {
    const tab = await tabOn(edits.connectionId, sessionId);
    return borrow(edits.connectionId, signal, (session) => planEdits(session, edits, tab, refuseGuesses));
  });
  router.handle(query.saveEdits, async ({ edits, sessionId, inTransaction }, { signal }) => {
    const { connectionId } = edits;
    const tab = await tabOn(connectionId, sessionId);
    if (sessionId !== undefined && joinsTransaction(tab)) {
      const target = { sessionId, connectionId, database: tab?.session.database ?? undefined };
      return addToTransaction(await tabs.open(target), edits, signal);
    }
    if (inTransaction) throw transactionEnded();
    return commitEdits(await app.connections.link(connectionId), edits, signal, tab);
  });
}

function registerLibrary(router: Router, app: App, library: QueryLibrary): void {
  app.onShutdown(() => library.settled());
  router.handle(query.searchHistory, ({ search }) => library.search(search));
  router.handle(query.clearHistory, () => library.clearHistory());
  router.handle(query.listSavedQueries, () => library.saved());
  router.handle(query.saveQuery, (saved) => library.save(saved));
  router.handle(query.deleteSavedQuery, ({ name }) => library.deleteSaved(name));
  router.handle(query.readScript, ({ path, encoding }) => readScriptFile(path, encoding));
  router.handle(query.writeScript, ({ text, file }) => writeScriptFile(app.platform, text, file));
}

export function register(router: Router, app: App): void {
  const tabs = TabSessions.of(app);
  const library = new QueryLibrary(app.platform, () => app.emit(query.libraryChanged, null));
  registerEditor(router, app, tabs, library);
  registerTables(router, app, tabs);
  registerLibrary(router, app, library);
}
