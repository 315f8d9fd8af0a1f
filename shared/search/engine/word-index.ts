import type { Needle } from '../plan/predicate';
import { type Cell, valuesOf } from '../schema';
import { fold, occurrences } from '../text';

// A token runs on over inner hyphens, so a whole-word match of a token-shaped term is exactly an equal token.
const TOKEN = /[\p{L}\p{M}\p{N}_]+(?:-[\p{L}\p{M}\p{N}_]+)*/gu;
const ASCII_TOKEN = /\w+(?:-\w+)*/g;
const NON_ASCII = /[\u0080-\uffff]/;
const MAX_COUNT = 255;
const BLOCK = 1 << 16;

function tokensOf(folded: string): string[] {
  return folded.match(NON_ASCII.test(folded) ? TOKEN : ASCII_TOKEN) ?? [];
}

/** For each word of one slot, the rows that hold it and how often. A posting is `row << 8 | count`. */
export class WordIndex {
  constructor(
    /** Every word between line feeds, so that one `indexOf` scan finds all that contain a term. */
    private readonly vocabulary: string,
    private readonly wordStarts: Uint32Array,
    private readonly postingStarts: Uint32Array,
    private readonly postings: Uint32Array,
  ) {}

  get bytes(): number {
    return this.vocabulary.length * 2 + this.wordStarts.byteLength * 2 + this.postings.byteLength;
  }

  /** Whether `addCounts` knows the answer. Phrases, punctuation and unfolded terms need the text. */
  static counts({ text, folded }: Needle): boolean {
    return folded && tokensOf(text)[0] === text;
  }

  /** Words that any text holding the needle must contain. */
  static clues({ text, folded }: Needle): Needle[] {
    // Folding can merge an unfolded term's edge with its neighbours in some scripts, but never in ASCII.
    const words = folded ? tokensOf(text) : (text.toLowerCase().match(ASCII_TOKEN) ?? []);
    return words.map((word) => ({ text: word, whole: false, folded: true }));
  }

  addCounts({ text, whole }: Needle, perRow: Uint32Array): void {
    const { vocabulary, wordStarts, postingStarts, postings } = this;
    const sought = whole ? `\n${text}\n` : text;
    for (let at = vocabulary.indexOf(sought); at >= 0; ) {
      const word = this.#wordAt(whole ? at + 1 : at);
      const next = wordStarts[word + 1] as number;
      const times = whole ? 1 : occurrences(vocabulary.slice(at, next), text, false).length;
      for (let place = postingStarts[word] as number, end = postingStarts[word + 1] as number; place < end; place++) {
        const posting = postings[place] as number;
        perRow[posting >>> 8] = (perRow[posting >>> 8] as number) + (posting & MAX_COUNT) * times;
      }
      at = whole ? -1 : vocabulary.indexOf(sought, next);
    }
  }

  #wordAt(position: number): number {
    let low = 0;
    let high = this.wordStarts.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if ((this.wordStarts[middle] as number) <= position) low = middle;
      else high = middle;
    }
    return low;
  }
}

/** Takes the rows one by one, so that the caller can pause between them. */
export class WordIndexBuilder {
  readonly #ids = new Map<string, number>();
  readonly #words: string[] = [];
  readonly #rowCounts: number[] = [];
  readonly #sizes: number[] = [];
  /** Pairs of word id and posting, in row order. */
  readonly #blocks: Uint32Array[] = [];
  #block = new Uint32Array(0);
  #used = 0;
  #total = 0;

  add(row: number, cell: Cell | undefined): void {
    const counts = this.#rowCounts;
    const seen: number[] = [];
    for (const value of valuesOf(cell)) {
      for (const token of value ? tokensOf(fold(value)) : []) {
        const id = this.#ids.get(token) ?? this.#addWord(token);
        if (counts[id] === 0) seen.push(id);
        counts[id] = (counts[id] as number) + 1;
      }
    }
    for (const id of seen) {
      for (let left = counts[id] as number; left > 0; left -= MAX_COUNT)
        this.#post(id, (row << 8) | Math.min(left, MAX_COUNT));
      counts[id] = 0;
    }
  }

  finish(): WordIndex {
    const words = this.#words;
    const wordStarts = new Uint32Array(words.length + 1).fill(1);
    const postingStarts = new Uint32Array(words.length + 1);
    words.forEach((word, id) => {
      wordStarts[id + 1] = (wordStarts[id] as number) + word.length + 1;
      postingStarts[id + 1] = (postingStarts[id] as number) + (this.#sizes[id] as number);
    });
    const postings = new Uint32Array(this.#total);
    const next = postingStarts.slice();
    for (const block of this.#blocks) {
      for (let at = 0, end = block === this.#block ? this.#used : block.length; at < end; at += 2) {
        const id = block[at] as number;
        const place = next[id] as number;
        postings[place] = block[at + 1] as number;
        next[id] = place + 1;
      }
    }
    return new WordIndex(`\n${words.join('\n')}\n`, wordStarts, postingStarts, postings);
  }

  #addWord(token: string): number {
    // A long token is a slice that would keep its whole text alive; this makes a copy.
    const word = token.length < 13 ? token : [...token].join('');
    this.#ids.set(word, this.#words.length);
    this.#rowCounts.push(0);
    this.#sizes.push(0);
    return this.#words.push(word) - 1;
  }

  #post(id: number, posting: number): void {
    if (this.#used === this.#block.length) {
      this.#block = new Uint32Array(BLOCK);
      this.#blocks.push(this.#block);
      this.#used = 0;
    }
    this.#block[this.#used++] = id;
    this.#block[this.#used++] = posting;
    this.#sizes[id] = (this.#sizes[id] as number) + 1;
    this.#total++;
  }
}
