import { AppError } from '@shared/base/error';
import type { SearchSource } from '@shared/contract/search';
import { enginePrefixes } from '@shared/search/sources/expression-engine';
import type { App } from '../connections/app';
import { readColumns, readMappingOptions } from './catalogue';
import { tableLibrary } from './library';

interface Wanted {
  connectionId: string;
  database: string;
  table?: string;
  prefix?: string;
  timeZone?: string;
}

/** A source for the command line: the table as it was last mapped or as guessed, or else ExpressionEngine. */
export async function guessSource(app: App, wanted: Wanted, signal: AbortSignal): Promise<SearchSource> {
  const { connectionId, database, table, timeZone } = wanted;
  const link = await app.connections.link(connectionId);
  if (table) {
    const mapping =
      (await (await tableLibrary(app, connectionId, database, table)).read()).mapping ??
      (await link.withSession({ database, signal }, (session) => readMappingOptions(session, database, table))).guess;
    return { kind: 'table', connectionId, database, mapping: { ...mapping, timeZone: timeZone ?? mapping.timeZone } };
  }
  const found = enginePrefixes(await link.withSession({ database, signal }, readColumns));
  const prefix = wanted.prefix ?? (found.length === 1 ? found[0] : undefined);
  if (prefix !== undefined) return { kind: 'engine', connectionId, database, prefix, timeZone: timeZone ?? 'UTC' };
  throw found.length > 0
    ? new AppError('bad-argument', `${database} holds several ExpressionEngine installations.`, {
        hint: `Choose one with --prefix: ${found.join(', ')}.`,
      })
    : new AppError('bad-argument', `${database} is not an ExpressionEngine database.`, {
        hint: 'Name a table or view with --table.',
      });
}
