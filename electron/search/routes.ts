import {
  changeLibrary,
  closeSource,
  evaluateQueries,
  explainRow,
  exportRatings,
  exportSearch,
  guessMapping,
  listChoices,
  openSource,
  previewRatings,
  readLibrary,
  readRow,
  readShortlist,
  refreshSource,
  runSearch,
  snapshotStatus,
  suggestTuning,
  surveyDatabase,
} from '@shared/contract/search';
import { enginePrefixes } from '@shared/search/sources/expression-engine';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { readColumns, readMappingOptions } from './catalogue';
import { applyChange, libraryOf, tableLibrary } from './library';
import { OpenSources } from './open-sources';
import { loadRatings, saveRatings } from './ratings';

export function register(router: Router, app: App): void {
  const sources = new OpenSources(app);
  const running = new Map<string, AbortController>();

  router.handle(surveyDatabase, async ({ connectionId, database }, { signal }) => {
    const columns = await (await app.connections.link(connectionId)).withSession({ database, signal }, readColumns);
    return { tables: [...columns.keys()], enginePrefixes: enginePrefixes(columns) };
  });
  router.handle(guessMapping, async ({ connectionId, database, table }, { signal }) => {
    const link = await app.connections.link(connectionId);
    const options = await link.withSession({ database, signal }, (session) =>
      readMappingOptions(session, database, table),
    );
    return { ...options, saved: (await (await tableLibrary(app, connectionId, database, table)).read()).mapping };
  });

  router.handle(openSource, async ({ source }, { signal }) => {
    await sources.askToCopy(source, 'once');
    const info = await (await sources.current(source)).call('open', undefined, signal);
    if (source.kind === 'table')
      await (await libraryOf(app, source)).update((library) => ({ ...library, mapping: source.mapping }));
    return info;
  });
  router.handle(closeSource, ({ source }) => sources.close(source));
  router.handle(snapshotStatus, async ({ source }, { signal }) =>
    (await sources.worker(source)).call('status', undefined, signal),
  );
  router.handle(refreshSource, async ({ source }, { signal }) => {
    await sources.askToCopy(source, 'again');
    return (await sources.current(source)).call('refresh', undefined, signal);
  });
  router.handle(listChoices, async ({ source, slot }, { signal }) =>
    (await sources.worker(source)).call('choices', slot, signal),
  );

  router.handle(runSearch, async ({ source, channel, ...input }, { signal }) => {
    const controller = new AbortController();
    const cancel = (): void => controller.abort();
    signal.addEventListener('abort', cancel);
    if (channel !== undefined) {
      running.get(channel)?.abort();
      running.set(channel, controller);
    }
    try {
      return await (await sources.worker(source)).call('run', input, controller.signal);
    } finally {
      signal.removeEventListener('abort', cancel);
      if (channel !== undefined && running.get(channel) === controller) running.delete(channel);
    }
  });
  router.handle(readShortlist, async ({ source, ...input }, { signal }) =>
    (await sources.worker(source)).call('shortlist', input, signal),
  );
  router.handle(explainRow, async ({ source, ...input }, { signal }) =>
    (await sources.worker(source)).call('whyNot', input, signal),
  );
  router.handle(readRow, async ({ source, ...input }, { signal }) =>
    (await sources.worker(source)).call('row', input, signal),
  );
  router.handle(evaluateQueries, async ({ source, ...input }, { signal }) =>
    (await sources.worker(source)).call('evaluate', input, signal),
  );
  router.handle(suggestTuning, async ({ source, ...input }, { signal, progress }) =>
    (await sources.worker(source)).call('suggest', input, signal, progress),
  );
  router.handle(exportSearch, async ({ source, search }, { signal }) =>
    (await sources.worker(source)).call('export', search, signal),
  );

  router.handle(previewRatings, ({ source, file }, { signal }) =>
    loadRatings({ app, sources, source, signal }, file, true),
  );
  router.handle(exportRatings, ({ source, ...target }, { signal }) =>
    saveRatings({ app, sources, source, signal }, { ...target, replacing: true }),
  );
  router.handle(readLibrary, async ({ source }) => (await libraryOf(app, source)).read());
  router.handle(changeLibrary, async ({ source, change }) =>
    (await libraryOf(app, source)).update((library) => applyChange(library, change)),
  );
}
