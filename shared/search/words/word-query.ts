import { Recent } from '../engine/recent';
import type { Wording } from '../plan/wording';
import { fold, isWordAt } from '../text';
import { type Stemmer, stemmerOf, stopWordsOf } from './languages';

/** The lengths of the words that are searched. FULLTEXT's are InnoDB's defaults. */
const WORD_LENGTHS = { bm25: [1, 120], fulltext: [3, 84] } as const;

/** A word of the query, with its other forms and its synonyms. */
interface QueryTerm {
  /** As it was first typed, folded. */
  text: string;
  stems: string[];
  /** How often the query has it. */
  repeats: number;
}

/** Two different terms that follow each other in the query. */
interface TermPair {
  first: number;
  second: number;
  repeats: number;
}

/** The words of a search as terms, and the means to find them in text. */
export class WordQuery {
  static readonly #recent = new Recent<WordQuery>(8);

  readonly terms: QueryTerm[] = [];
  readonly pairs: TermPair[] = [];
  /** Typed, but too common or too short to be searched. */
  readonly ignored: string[];
  /** How many terms a row must hold. */
  readonly required: number;
  /** Every word that counts begins with one of these. */
  readonly leads: string[];
  readonly #stemmer: Stemmer;
  readonly #isIgnored: (word: string) => boolean;
  readonly #termOfStem = new Map<string, number>();
  readonly #termOfWord = new Map<string, number>();
  readonly #anyLead: RegExp;

  static of(wording: Wording): WordQuery {
    return WordQuery.#recent.obtain(JSON.stringify(wording), () => new WordQuery(wording));
  }

  private constructor(wording: Wording) {
    this.#stemmer = stemmerOf(wording);
    const stopWords = new Set(stopWordsOf(wording));
    const [shortest, longest] = WORD_LENGTHS[wording.ranker];
    this.#isIgnored = (word) => stopWords.has(word) || [...word].length < shortest || [...word].length > longest;

    const typed = wording.words.map((word) => fold(word).replaceAll('’', "'"));
    const parts = (word: string): string[] =>
      word.split("'").filter((part, _, all) => part.length > (all.length > 1 ? 1 : 0));
    const kept = (): string[] =>
      typed.flatMap((word) => (stopWords.has(word) ? [] : parts(word))).filter((word) => !this.#isIgnored(word));
    // A search for “The Who” is not a search for nothing.
    if (kept().length === 0 && wording.ranker === 'bm25') stopWords.clear();
    const words = kept();
    this.ignored = [...new Set(typed.filter((word) => !parts(word).some((part) => words.includes(part))))];

    const synonyms = wording.synonyms.map((group) => group.map(this.#stemmer.stem));
    const sequence = words.map((word) => this.#addWord(word, synonyms));
    if (wording.ranker === 'bm25') sequence.forEach((term, at) => void this.#addPair(sequence[at - 1] ?? term, term));
    else for (const term of this.terms) term.repeats = 1;

    const { match } = wording;
    const asked = 'count' in match ? match.count : Math.floor((this.terms.length * match.percent) / 100);
    this.required = Math.max(1, Math.min(asked, this.terms.length));
    const leads = [...new Set([...this.#termOfStem.keys()].map(this.#stemmer.lead))];
    this.leads = leads.filter((lead) => !leads.some((other) => other !== lead && lead.startsWith(other)));
    this.#anyLead = new RegExp(this.leads.join('|') || '(?!)', 'g');
  }

  /** Visits each word of a folded text that is one of the terms. A hyphen parts words. */
  scan(text: string, visit: (term: number, start: number, end: number) => void): void {
    const anyLead = this.#anyLead;
    anyLead.lastIndex = 0;
    for (let found = anyLead.exec(text); found; found = anyLead.exec(text)) {
      const start = found.index;
      let end = anyLead.lastIndex;
      while (isWordAt(text, end)) end++;
      const term = isWordAt(text, start - 1) ? -1 : this.#termOf(text.slice(start, end));
      if (term >= 0) visit(term, start, end);
      anyLead.lastIndex = end;
    }
  }

  #termOf(word: string): number {
    let term = this.#termOfWord.get(word);
    if (term === undefined) {
      term = this.#isIgnored(word) ? -1 : (this.#termOfStem.get(this.#stemmer.stem(word)) ?? -1);
      // A slice would keep its whole text alive; this makes a copy.
      this.#termOfWord.set([...word].join(''), term);
    }
    return term;
  }

  #addWord(text: string, synonyms: string[][]): number {
    const stem = this.#stemmer.stem(text);
    if (!this.#termOfStem.has(stem)) {
      const related = synonyms.filter((group) => group.includes(stem)).flat();
      const stems = [...new Set([stem, ...related])].filter((one) => !this.#termOfStem.has(one));
      for (const one of stems) this.#termOfStem.set(one, this.terms.length);
      this.terms.push({ text, stems, repeats: 0 });
    }
    const term = this.#termOfStem.get(stem) as number;
    (this.terms[term] as QueryTerm).repeats++;
    return term;
  }

  #addPair(first: number, second: number): void {
    const known = this.pairs.find((pair) => pair.first === first && pair.second === second);
    if (known) known.repeats++;
    else if (first !== second) this.pairs.push({ first, second, repeats: 1 });
  }
}
