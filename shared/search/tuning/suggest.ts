import { isCancelled, toErrorInfo } from '../../base/error';
import { RANKERS } from '../plan/rankers';
import type { Tuning } from '../plan/relevance';
import { RANKER_NAMES, type RankerName } from '../syntax/keys';
import type { Search } from '../syntax/query-text';
import { qualityOn, type Training } from './climb';
import { type Fit, Fitter, MAX_FOLDS, type Trial } from './fitter';
import { mean } from './measures';
import { underRanker } from './settings';

export const MIN_QUERIES = 3;
/** Another ranker means other code on the site, so it must earn this much more nDCG. */
const RANKER_GAIN = 0.02;

type Params = Search['params'];

interface Gain {
  before: number;
  after: number;
}

interface Proposal {
  /** Every setting, fitted to all the queries. */
  params: Params;
  tuning: Tuning;
  /** Mean nDCG@10 on those same queries, which flatters it. */
  fitted: Gain;
  /** Mean nDCG@10 with each query judged by settings fitted without it. */
  heldOut: Gain;
}

/** The best proposal of all. Its held-out gain includes the choice of the ranker. */
export interface Suggestion extends Proposal {
  /** The best that each ranker can do, the current one first. */
  rankers: Proposal[];
  notes: string[];
  queries: number;
  folds: number;
}

export interface SuggestProgress {
  ranker: RankerName;
  /** How many settings have been measured, under all rankers. */
  tried: number;
  /** From 0 to 1. It counts folds, since no one knows beforehand how many settings a fold will take. */
  share: number;
}

/** Looks for the ranker, switches and numbers with the best mean nDCG@10, and cross-validates the search. */
export async function suggestSettings(
  trial: Trial,
  start: Params,
  onProgress?: (progress: SuggestProgress) => void,
): Promise<Suggestion> {
  const fitter = new Fitter(trial);
  const queries = trial.queries.length;
  const folds = Math.min(MAX_FOLDS, queries);
  // The last leaves no query out.
  const trainings = Array.from(
    { length: folds + 1 },
    (_, fold): Training =>
      (query) =>
        query % folds !== fold,
  );
  const before = mean(await fitter.scoresUnder(start));
  const current = fitter.tuningOf(start).ranker;

  const fitsByRanker: Fit[][] = [];
  let tried = 0;
  for (const [at, ranker] of [...new Set([current, ...RANKER_NAMES])].entries()) {
    const onTry = (share: number): void => {
      tried++;
      onProgress?.({ ranker, tried, share: (at + share) / RANKER_NAMES.length });
    };
    try {
      fitsByRanker.push(await fitter.fit(underRanker(trial.schema, start, ranker), trainings, onTry));
    } catch (error) {
      await trial.pause();
      if (ranker === current || isCancelled(error)) throw error;
      fitter.notes.add(`${RANKERS[ranker].label} could not be tried. ${toErrorInfo(error).message}`);
    }
  }
  const leaders = trainings.map((training, fold) => {
    const fits = fitsByRanker.map((each) => each[fold] as Fit);
    const merits = fits.map(({ scores }, at) => qualityOn(scores, training) + (at === 0 ? RANKER_GAIN : 0));
    return fits[merits.indexOf(Math.max(...merits))] as Fit;
  });
  const propose = (fits: Fit[]): Proposal => {
    const { params, scores } = fits[folds] as Fit;
    const unseen = scores.map((_, query) => fits[query % folds]?.scores[query] ?? 0);
    return {
      params,
      tuning: fitter.tuningOf(params),
      fitted: { before, after: mean(scores) },
      heldOut: { before, after: mean(unseen) },
    };
  };
  return { ...propose(leaders), rankers: fitsByRanker.map(propose), notes: [...fitter.notes], queries, folds };
}
