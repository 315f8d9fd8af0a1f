import type { Plan } from '../plan/plan';
import type { Predicate, Test } from '../plan/predicate';
import type { Wording } from '../plan/wording';
import { ID_SLOT, type SearchSchema } from '../schema';
import { assumedColumns } from '../sources/assumed-tables';
import { PAIR_SHARES } from '../words/bm25';
import { WordQuery } from '../words/word-query';

const RANGES = { '>=': 'gte', '<=': 'lte', '>': 'gt' };
const KEYWORD = { type: 'keyword', normalizer: 'folded', ignore_above: 8000 };
/** In words: room for a stop word or two, and a window of eight. */
const SLOPS = { phrase: 1, near: 6 };

function rounded(number: number): number {
  return Number(number.toPrecision(4));
}

/** Names the fields of a document, and maps those that were named. */
class DocumentFields {
  readonly properties: Record<string, object> = {};
  readonly #schema: SearchSchema;
  readonly #names: string[];
  readonly #searched: number[];

  constructor(schema: SearchSchema, searched: number[]) {
    this.#schema = schema;
    this.#searched = searched;
    this.#names = assumedColumns(schema, '').map(({ table, column }) =>
      table ? `${table.slice(1)}_${column}` : column,
    );
  }

  words(slot: number): string {
    const name = this.#names[slot] ?? '';
    this.properties[name] ??= { type: 'text', analyzer: 'words', search_analyzer: 'keywords' };
    return name;
  }

  /** The whole value, for filters and order. */
  value(slot: number): string {
    const name = this.#names[slot] ?? '';
    const mapping = {
      text: KEYWORD,
      number: { type: slot === ID_SLOT ? 'long' : 'double' },
      date: { type: 'date', format: 'epoch_second' },
    }[this.#schema.slots[slot]?.type ?? 'text'];
    const searched = this.#searched.includes(slot);
    this.properties[name] = searched ? { ...this.properties[this.words(slot)], fields: { raw: mapping } } : mapping;
    return searched ? `${name}.raw` : name;
  }

  test(slot: number, test: Test): object {
    if (test.kind === 'contains' && test.whole && this.#searched.includes(slot))
      return { match_phrase: { [this.words(slot)]: test.text } };
    const field = this.value(slot);
    switch (test.kind) {
      case 'contains':
        return { wildcard: { [field]: `*${test.text.replace(/[*?\\]/g, '\\$&')}*` } };
      case 'equals':
        return { term: { [field]: test.text } };
      case 'exists':
        return { exists: { field } };
      case 'empty':
        return { bool: { must_not: { exists: { field } } } };
      default: {
        if (test.is === '=') return { term: { [field]: test.bound } };
        // Every text that begins with the upper bound is still inside it.
        const bound = test.kind === 'prefix' && test.is === '<=' ? `${test.bound}\u{10ffff}` : test.bound;
        return { range: { [field]: { [RANGES[test.is]]: bound } } };
      }
    }
  }

  filter(predicate: Predicate): object {
    const anyOf = (should: object[]): object =>
      (should.length === 1 && should[0]) || { bool: { should, minimum_should_match: 1 } };
    switch (predicate.kind) {
      case 'and':
        return { bool: { filter: predicate.of.map((part) => this.filter(part)) } };
      case 'or':
        return anyOf(predicate.of.map((part) => this.filter(part)));
      case 'not':
        return { bool: { must_not: this.filter(predicate.of) } };
      case 'any':
        return anyOf(predicate.slots.map((slot) => this.test(slot, predicate.test)));
      case 'cell':
        return this.test(predicate.slot, predicate.test);
      case 'grid-row':
        return this.filter(predicate.where);
    }
  }
}

function analysis({ language, stems, stopWords, synonyms }: Wording): object {
  const known = language !== 'none';
  const filter = {
    ...(synonyms.length > 0 && { same: { type: 'synonym', synonyms: synonyms.map((group) => group.join(', ')) } }),
    ...(known && stopWords && { common: { type: 'stop', stopwords: `_${language}_` } }),
    ...(known &&
      stems && { stems: { type: 'snowball', language: language.replace(/^./, (first) => first.toUpperCase()) } }),
  };
  const chain = ['lowercase', ...Object.keys(filter), 'asciifolding'];
  return {
    filter,
    analyzer: {
      words: { tokenizer: 'standard', filter: chain.filter((name) => name !== 'same') },
      keywords: { tokenizer: 'standard', filter: chain },
    },
    normalizer: { folded: { type: 'custom', filter: ['trim', 'lowercase', 'asciifolding'] } },
  };
}

/** Two requests, as the engines' consoles take them: one makes the index, and one searches it. */
export function openSearchRequests(schema: SearchSchema, table: string, plan: Plan, wording: Wording): string {
  const { tuning, keywords, filters } = plan;
  const document = new DocumentFields(schema, keywords.scope);
  const weighted = tuning.fields.flatMap(({ weight }, at) =>
    weight > 0 ? (wording.fields[at] ?? []).map((slot) => ({ name: document.words(slot), weight })) : [],
  );
  // combined_fields takes no weight below 1.
  const least = Math.min(...weighted.map(({ weight }) => weight));
  const fields = weighted.map(({ name, weight }) => `${name}^${rounded(weight / least)}`);
  const { terms, pairs } = WordQuery.of(wording);
  const nearness = tuning.numbers.bm25_nearness ?? 0;
  const should = (nearness > 0 ? pairs : []).flatMap(({ first, second, repeats }) =>
    (['phrase', 'near'] as const).map((kind) => ({
      multi_match: {
        query: `${terms[first]?.text} ${terms[second]?.text}`,
        type: 'phrase',
        fields: weighted.map(({ name }) => name),
        slop: SLOPS[kind],
        boost: rounded(PAIR_SHARES[kind] * nearness * repeats),
      },
    })),
  );
  const { match } = wording;
  const combined = {
    query: wording.words.join(' ') || 'your keywords',
    fields,
    minimum_should_match: 'count' in match ? match.count : `${match.percent}%`,
  };
  const filter = [keywords.condition ?? [], filters].flat().map(({ predicate }) => document.filter(predicate));
  const sort = plan.order
    .filter(({ as }) => as !== 'raw' && as !== 'custom')
    .map(({ slot, descending }) => ({ [document.value(slot)]: descending ? 'desc' : 'asc' }));
  const search = {
    from: plan.offset,
    size: plan.limit,
    query: { bool: { must: { combined_fields: combined }, should, filter } },
    sort: ['_score', ...sort],
  };
  const similarity = { default: { type: 'BM25', k1: tuning.numbers.bm25_k1, b: tuning.numbers.bm25_b } };
  const index = {
    settings: { similarity, analysis: analysis(wording) },
    mappings: { properties: document.properties },
  };
  const name =
    table
      .toLowerCase()
      .replace(/[^a-z\d_]+/g, '_')
      .replace(/^_+/, '') || 'entries';
  return `PUT /${name}\n${JSON.stringify(index, null, 2)}\n\nGET /${name}/_search\n${JSON.stringify(search, null, 2)}\n`;
}
