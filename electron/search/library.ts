import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { SANDBOX_ID } from '@shared/contract/app';
import { Library, type LibraryChange, type SearchSource } from '@shared/contract/search';
import { checkLength } from '@shared/search/syntax/query-text';
import { checkQueryCount } from '@shared/search/tuning/files/assemble';
import { mergeRated, type RatedQuery, withRating } from '@shared/search/tuning/ratings';
import type { App } from '../connections/app';
import { JsonStore } from '../core/json-store';
import { resolveUserPath, samplePath } from '../core/paths';
import { SAMPLE_FILE } from './open-sources';

const HISTORY_LENGTH = 100;

function storeFor(app: App, identity: string[], initial = Library.parse({})): JsonStore<Library> {
  const name = createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 16);
  return new JsonStore({
    path: join(app.platform.dataDir, 'search', `${name}.json`),
    // Version 2 only adds optional members, which version 1 would take for damage.
    version: 2,
    schema: Library,
    initial,
  });
}

/** By address and not by id, so that the command line finds what the window saved. The sandbox's port varies. */
async function serverOf(app: App, connectionId: string): Promise<string> {
  const { host, port, ssh } = await app.connections.profile(connectionId);
  return connectionId === SANDBOX_ID ? SANDBOX_ID : JSON.stringify([ssh?.host, host, port]);
}

/** A table keeps its library when its mapping changes. */
export async function tableLibrary(
  app: App,
  connectionId: string,
  database: string,
  table: string,
): Promise<JsonStore<Library>> {
  return storeFor(app, ['table', await serverOf(app, connectionId), database, table]);
}

export async function libraryOf(app: App, source: SearchSource): Promise<JsonStore<Library>> {
  switch (source.kind) {
    case 'sample':
      return storeFor(
        app,
        ['sample'],
        Library.parse(JSON.parse(await readFile(samplePath(SAMPLE_FILE), 'utf8')).library),
      );
    case 'file':
      return storeFor(app, ['file', resolveUserPath(source.path)]);
    case 'table':
      return tableLibrary(app, source.connectionId, source.database, source.mapping.table);
    case 'engine':
      return storeFor(app, ['engine', await serverOf(app, source.connectionId), source.database, source.prefix]);
  }
}

function withQueries(known: RatedQuery[], added: RatedQuery[]): RatedQuery[] {
  for (const { query } of added) checkLength({ query, params: {} });
  const merged = mergeRated(known, added);
  checkQueryCount(merged.length);
  return merged;
}

export function applyChange(library: Library, change: LibraryChange): Library {
  const { history, saved, rated } = library;
  if ('search' in change) checkLength(change.search);
  switch (change.kind) {
    case 'remember': {
      const { search, inHistory } = change;
      const others = history.filter((past) => past.search.query !== search.query);
      return {
        ...library,
        last: search,
        history: inHistory ? [{ search, at: Date.now() }, ...others].slice(0, HISTORY_LENGTH) : history,
      };
    }
    case 'clear-history':
      return { ...library, history: [] };
    case 'save': {
      const all = [...saved.filter(({ name }) => name !== change.name), { name: change.name, search: change.search }];
      return { ...library, saved: all.sort((a, b) => a.name.localeCompare(b.name)) };
    }
    case 'delete':
      return { ...library, saved: saved.filter(({ name }) => name !== change.name) };
    case 'add-query':
      return { ...library, rated: withQueries(rated, [{ query: change.query, ratings: [] }]) };
    case 'remove-query':
      return { ...library, rated: rated.filter(({ query }) => query !== change.query) };
    case 'rate':
      checkLength({ query: change.query, params: {} });
      return { ...library, rated: withRating(rated, change.query, change.id, change.rating) };
    case 'import':
      return { ...library, rated: withQueries(change.replace ? [] : rated, change.rated) };
  }
}
