import type { SearchSchema } from '../schema';
import { checkLength, type Search } from '../syntax/query-text';
import { planFieldFilters } from './field-filters';
import { type Keywords, planKeywords } from './keywords';
import { type OrderKey, planOrder } from './order';
import type { Condition, Needle } from './predicate';
import { planTuning, rankerOf, type Tuning } from './relevance';
import { planRoleFilters } from './role-filters';
import { Settings, type Warning } from './settings';
import { planWording, type Wording } from './wording';

/** BM25 and FULLTEXT take a whole paragraph as a query. */
const MAX_WORDY_LENGTH = 10_000;
const DEFAULT_LIMIT = 100;
const DEFAULT_MAX_LIMIT = 10_000;

/** Everything that a query and its params ask for, checked against one source. */
export interface Plan {
  keywords: Keywords;
  /** Every condition but the keywords. */
  filters: Condition[];
  tuning: Tuning;
  /** What BM25 or FULLTEXT looks for. Absent under Super Search, and while there are no keywords. */
  wording?: Wording;
  /** The terms that earn Super Search's points. Empty while relevance is off. */
  counted: Needle[];
  order: OrderKey[];
  limit: number;
  offset: number;
  warnings: Warning[];
}

export function planSearch(schema: SearchSchema, search: Search): Plan {
  const settings = new Settings(schema, search);
  const wordy = rankerOf(settings) !== 'super';
  checkLength(search, wordy ? MAX_WORDY_LENGTH : undefined);
  const ownKeywords = wordy ? undefined : planKeywords(settings);
  const tuning = planTuning(settings);
  const { keywords, wording } = ownKeywords ? { keywords: ownKeywords } : planWording(settings, tuning);
  const terms = tuning.fields.length > 0 ? keywords.terms : [];
  return {
    keywords,
    filters: [...planRoleFilters(settings), ...planFieldFilters(settings)],
    tuning,
    wording,
    counted: terms.map((text) => ({ text, whole: !tuning.insideWords, folded: keywords.folded })),
    order: planOrder(settings),
    limit: Math.min(settings.count('limit', 1) ?? DEFAULT_LIMIT, settings.count('max_limit', 1) ?? DEFAULT_MAX_LIMIT),
    offset: settings.count('offset', 0) ?? 0,
    warnings: settings.warnings,
  };
}

export function conditionsOf({ keywords, filters }: Plan): Condition[] {
  return keywords.condition ? [keywords.condition, ...filters] : filters;
}

export function isScored(plan: Plan): boolean {
  return plan.counted.length > 0 || plan.wording !== undefined;
}

export function needsGaps({ tuning, counted }: Plan): boolean {
  return tuning.proximity !== null && counted.length > 1;
}

/** Equal for plans that differ only in their numbers and page, and so can share one count matrix. */
export function matrixKey(plan: Plan): string {
  const { fields, multipliers } = plan.tuning;
  const columns = isScored(plan) ? [fields, multipliers].map((list) => list.map(({ slots }) => slots)) : [];
  const predicates = conditionsOf(plan).map(({ predicate }) => predicate);
  return JSON.stringify([predicates, plan.counted, columns, needsGaps(plan), plan.order, plan.wording]);
}
