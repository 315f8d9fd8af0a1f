import { type Entry, valuesOf } from '../schema';
import { codePointsBetween, fold, hasSurrogates, tokenEnd } from '../text';
import { MAX_GAP } from './proximity';
import { WordIndex } from './word-index';

const BLOCK = 1 << 16;
const ROWS_PER_STEP = 64;

function hashOf(text: string, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash ^ (hash >>> 15);
}

function standsAt(word: string, text: string, start: number): boolean {
  for (let at = 0; at < word.length; at++) if (word.charCodeAt(at) !== text.charCodeAt(start + at)) return false;
  return true;
}

/** Numbers the words. A Map would need a new string for each of many millions of occurrences. */
class Vocabulary {
  readonly words: string[] = [];
  readonly sizes: number[] = [];
  #table = new Int32Array(256).fill(-1);

  count(text: string, start: number, end: number): number {
    const place = this.#placeOf(text, start, end);
    let id = this.#table[place] as number;
    if (id < 0) {
      // A slice would keep its whole text alive; this makes a copy.
      id = this.words.push([...text.slice(start, end)].join('')) - 1;
      this.sizes.push(0);
      this.#table[place] = id;
      if (id * 3 > this.#table.length) this.#grow();
    }
    this.sizes[id] = (this.sizes[id] as number) + 1;
    return id;
  }

  #placeOf(text: string, start: number, end: number): number {
    const table = this.#table;
    for (let place = hashOf(text, start, end); ; place++) {
      place &= table.length - 1;
      const id = table[place] as number;
      if (id < 0) return place;
      const word = this.words[id] as string;
      if (word.length === end - start && standsAt(word, text, start)) return place;
    }
  }

  #grow(): void {
    this.#table = new Int32Array(this.#table.length * 4).fill(-1);
    for (const [id, word] of this.words.entries()) this.#table[this.#placeOf(word, 0, word.length)] = id;
  }
}

class IndexBuilder {
  readonly #positionBits: number;
  readonly #vocabulary = new Vocabulary();
  /** Pairs of word id and posting, in the order met. */
  readonly #blocks: Uint32Array[] = [];
  #block = new Uint32Array(0);
  #used = 0;

  constructor(positionBits: number) {
    this.#positionBits = positionBits;
  }

  /** `origin` is the position of the text's first character. */
  add(row: number, text: string, origin: number): void {
    const further = 2 ** this.#positionBits - 1;
    const astral = hasSurrogates(text);
    let position = origin;
    let counted = 0;
    for (let at = 0; at < text.length; at++) {
      const end = tokenEnd(text, at);
      if (end === at) continue;
      position += astral ? codePointsBetween(text, counted, at) : at - counted;
      counted = at;
      if (this.#used === this.#block.length) {
        this.#block = new Uint32Array(BLOCK);
        this.#blocks.push(this.#block);
        this.#used = 0;
      }
      this.#block[this.#used++] = this.#vocabulary.count(text, at, end);
      this.#block[this.#used++] = (row << this.#positionBits) | Math.min(position, further);
      at = end;
    }
  }

  *finish(): Generator<void, WordIndex> {
    const { words, sizes } = this.#vocabulary;
    const wordStarts = new Uint32Array(words.length + 1).fill(1);
    const postingStarts = new Uint32Array(words.length + 1);
    words.forEach((word, id) => {
      wordStarts[id + 1] = (wordStarts[id] as number) + word.length + 1;
      postingStarts[id + 1] = (postingStarts[id] as number) + (sizes[id] as number);
    });
    const postings = new Uint32Array(postingStarts[words.length] ?? 0);
    const next = postingStarts.slice();
    for (const block of this.#blocks) {
      scatter(block === this.#block ? block.subarray(0, this.#used) : block, next, postings);
      yield;
    }
    const vocabulary = `\n${words.join('\n')}\n`;
    return new WordIndex({ vocabulary, wordStarts, postingStarts, postings, positionBits: this.#positionBits });
  }
}

function scatter(pairs: Uint32Array, next: Uint32Array, postings: Uint32Array): void {
  for (let at = 0; at < pairs.length; at += 2) {
    const id = pairs[at] as number;
    const place = next[id] as number;
    postings[place] = pairs[at + 1] as number;
    next[id] = place + 1;
  }
}

/** Indexes one slot, yielding now and then so that searches can run meanwhile. */
export function* buildIndex(entries: Entry[], slot: number): Generator<void, WordIndex> {
  // Whatever bits the row's number does not need.
  const builder = new IndexBuilder(Math.min(16, Math.clz32(entries.length)));
  for (const [row, entry] of entries.entries()) {
    let origin = 0;
    for (const value of valuesOf(entry[slot])) {
      const text = fold(value ?? '');
      builder.add(row, text, origin);
      // The values of a list are set so far apart that no gap between two of them qualifies.
      origin += text.length + MAX_GAP + 1;
    }
    if (row % ROWS_PER_STEP === 0) yield;
  }
  return yield* builder.finish();
}
