import { setTimeout as sleep } from 'node:timers/promises';
import type { Params, RatedQuery } from '@shared/contract/search';
import { planSearch } from '@shared/search/plan/plan';
import { withParam } from '@shared/search/syntax/edit';
import { normaliseKey } from '@shared/search/syntax/query-text';
import { MEASURES, type Measures } from '@shared/search/tuning/measures';
import type { Command } from 'commander';
import { evaluationJson, evaluationText, worstFirst } from '../../../search/evaluation-report';
import { libraryOf } from '../../../search/library';
import { OpenSources } from '../../../search/open-sources';
import { loadRatings, type RatingsContext } from '../../../search/ratings';
import { savedSettings } from '../../../search/saved-settings';
import type { SourceWorker } from '../../../search/source-worker';
import type { Cli } from '../cli';
import {
  addRatingsOptions,
  addSettingOptions,
  addSourceArgument,
  asFlags,
  nowOf,
  paramsOf,
  type RatingsOptions,
  ratingsFileOf,
  type SettingOptions,
  type SourceOptions,
  sourceOf,
  usage,
} from '../search-arguments';
import { wholeNumber } from '../whole-number';

const POLL_MS = 20;

interface Options extends SourceOptions, SettingOptions, RatingsOptions {
  saved?: string;
  ratings?: string;
  minNdcg?: string;
  minPrecision?: string;
  minReciprocalRank?: string;
  worst: number;
  json?: boolean;
}

function thresholdsOf(options: Options): Measures {
  const read = (text = '0'): number => {
    if (/^\d*\.?\d+$/.test(text) && Number(text) <= 1) return Number(text);
    throw usage(`The threshold ${text} is not a number from 0 to 1.`, 'Write it as --min-ndcg 0.35.');
  };
  return {
    ndcg: read(options.minNdcg),
    precision: read(options.minPrecision),
    reciprocalRank: read(options.minReciprocalRank),
  };
}

function overridden(saved: Params, given: Params): Params {
  const start = { query: '', params: saved };
  return Object.entries(given).reduce((search, [key, value]) => withParam(search, normaliseKey(key), value), start)
    .params;
}

/** Hundreds of queries are far quicker on a snapshot than on the server. */
async function withSnapshot({ sources, source, signal }: RatingsContext): Promise<SourceWorker> {
  await sources.askToCopy(source, 'once');
  const worker = await sources.worker(source);
  while (['loading', 'indexing'].includes((await worker.call('status', undefined, signal)).state)) await sleep(POLL_MS);
  return worker;
}

async function ratedQueries(cli: Cli, context: RatingsContext, options: Options): Promise<RatedQuery[]> {
  if (options.ratings === undefined) return (await (await libraryOf(context.app, context.source)).read()).rated;
  const { rated, notes } = await loadRatings(context, ratingsFileOf(options.ratings, options), false);
  for (const note of notes) cli.warn(note);
  return rated;
}

export function define(command: Command, cli: Cli): void {
  addRatingsOptions(addSettingOptions(addSourceArgument(command)))
    .description('measure how well a source’s search settings rank its rated queries')
    .option('--saved <name>', 'use the settings of this saved search (default: those last used in the window)')
    .option('--ratings <file>', 'use these ratings, as CSV, TREC qrels or from Quepid, and not the stored ones')
    .option('--min-ndcg <value>', 'exit with 1 if nDCG@10 is lower')
    .option('--min-precision <value>', 'exit with 1 if precision@10 is lower')
    .option('--min-reciprocal-rank <value>', 'exit with 1 if the reciprocal rank is lower')
    .option('--worst <count>', 'how many of the worst queries to list', wholeNumber(), 10)
    .option('--json', 'print the measures, and every query with its top ten and its missed rows, as JSON')
    .action(async (text: string, options: Options) => {
      const [thresholds, given] = [thresholdsOf(options), paramsOf(options)];
      if (options.ratings === undefined && (options.topics ?? options.grades) !== undefined)
        throw usage('--topics and --grades describe a file of ratings.', 'Name it with --ratings.');
      const app = await cli.app();
      const source = await sourceOf(cli, text, options);
      const now = nowOf(options);
      const context = { app, sources: new OpenSources(app), source, signal: cli.signal };
      const worker = await withSnapshot(context);
      const queries = await ratedQueries(cli, context, options);
      const { schema, notes } = await worker.call('open', undefined, cli.signal);
      const saved = await savedSettings(app, source, schema, options.saved);
      const params = overridden(saved.params, given);

      for (const note of notes) cli.warn(note);
      const changed = Object.keys(given).length > 0 ? ', with your options' : '';
      cli.warn(`Settings (${saved.origin}${changed}): ${asFlags(params) || 'none'}`);
      for (const { code, message } of planSearch(schema, { query: '', params }).warnings)
        cli.warn(`Warning (${code}): ${message}`);

      const request = { queries, now, weightings: [params], detail: 'missed' as const };
      const evaluation = await worker.call('evaluate', request, cli.signal);
      const [overall] = evaluation.overall;
      if (!overall) {
        throw usage(
          'No query has a row rated above 0, so there is nothing to measure.',
          'Rate results in the window, run tablesmith ratings import, or give --ratings.',
        );
      }
      // A mean of tenths may fall short of its threshold by a rounding error alone.
      const short = MEASURES.filter(({ key }) => overall[key] < thresholds[key] - 1e-9);
      const judged = worstFirst(evaluation);
      cli.out(
        options.json
          ? `${JSON.stringify(evaluationJson(overall, judged, params, short.length === 0), null, 2)}\n`
          : evaluationText(overall, judged, options.worst),
      );
      for (const { key, label } of short) cli.warn(`${label} is ${overall[key].toFixed(5)}, below ${thresholds[key]}.`);
      if (short.length > 0) cli.setExitCode(1);
    });
}
