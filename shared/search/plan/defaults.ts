import { findField, type SearchSchema } from '../schema';
import type { RankerName } from '../syntax/keys';

const FIRST_WEIGHTED = 4;

/** The settings with which a ranker starts. Only Super Search scores nothing until it is given weights. */
export function defaultParams(schema: SearchSchema, ranker: RankerName): Record<string, string> {
  const prose = schema.fields
    .filter(
      (field) =>
        field.type !== 'grid' && field.searchable && (field.inKeywords || (field.type === 'text' && !field.options)),
    )
    .map(({ name }) => findField(schema, `@${name}`)?.path ?? name);
  const relevance = ['title=5', ...prose.map((name) => `${name}=1`)].slice(0, FIRST_WEIGHTED).join('+');
  return ranker === 'super' ? { relevance } : { relevance, ranker };
}

/** What a source opens with. BM25 ranks well untuned, but ExpressionEngine, and its sample, run Super Search. */
export function openingParams(schema: SearchSchema, { kind }: { kind: string }): Record<string, string> {
  return defaultParams(schema, kind === 'engine' || kind === 'sample' ? 'super' : 'bm25');
}
