import { countOf } from '@shared/base/format';
import type { SearchSource } from '@shared/contract/search';
import { paramValue, queryValue } from '@shared/search/syntax/edit';
import type { Search } from '@shared/search/syntax/query-text';
import type { Command } from 'commander';
import { OpenSources } from '../../../search/open-sources';
import { jsonReport, textReport, wordNotes } from '../../../search/report';
import { savedSettings } from '../../../search/saved-settings';
import type { SourceWorker } from '../../../search/source-worker';
import type { Cli } from '../cli';
import {
  addSettingOptions,
  addSourceArgument,
  asFlags,
  nowOf,
  paramsOf,
  type SettingOptions,
  type SourceOptions,
  sourceOf,
} from '../search-arguments';

interface Options extends SourceOptions, SettingOptions {
  json?: boolean;
}

function isGiven(search: Search, key: string): boolean {
  return (queryValue(search.query, key) ?? paramValue(search, key)) !== undefined;
}

/** The window always has weights, so the same keywords in another order would be a puzzle. */
async function unrankedNote(cli: Cli, source: SearchSource, worker: SourceWorker): Promise<string> {
  const schema = await worker.call('schema', undefined, cli.signal);
  const { params } = await savedSettings(await cli.app(), source, schema);
  const flags = asFlags(params);
  const advice = flags ? `To rank as the window does, add ${flags}` : 'Add --ranker bm25, or --param relevance=title=5';
  return `No field is weighted, so the rows are not ranked by relevance. ${advice}`;
}

export function define(command: Command, cli: Cli): void {
  addSettingOptions(addSourceArgument(command))
    .description('run a search on a table, an ExpressionEngine database, or a CSV or JSON file')
    .argument('<query>', 'such as keywords=kite&status=open, a search URL, or just the keywords')
    .option('--json', 'print the ids, total, scores with their breakdowns, and warning codes as JSON')
    .action(async (text: string, query: string, options: Options) => {
      const search = { query, params: paramsOf(options) };
      const source = await sourceOf(cli, text, options);
      const now = nowOf(options);
      const worker = await new OpenSources(await cli.app()).worker(source);
      const page = await worker.call('run', { search, now }, cli.signal);
      for (const note of await worker.call('notes', undefined, cli.signal)) cli.warn(note);
      for (const { code, message } of page.warnings) cli.warn(`Warning (${code}): ${message}`);
      for (const note of wordNotes(page)) cli.warn(note);
      cli.out(options.json ? `${JSON.stringify(jsonReport(page), null, 2)}\n` : textReport(page));
      if (!options.json) cli.warn(`${page.rows.length} shown of ${countOf(page.total, 'matching row')}.`);
      const ordered = page.scored || ['relevance', 'orderby'].some((key) => isGiven(search, key));
      if (!ordered && page.total > 1 && isGiven(search, 'keywords')) cli.warn(await unrankedNote(cli, source, worker));
    });
}
