import type { Needle } from '../plan/predicate';
import { codePointsBetween, isAscii, occurrences, tokenEnd } from '../text';

/** A word that any text holding a needle must contain, and how far into the needle it stands, if that is known. */
interface Clue {
  text: string;
  offset?: number;
}

/** Whether the index alone can count a needle. Phrases, punctuation and unfolded terms need the text. */
export function isToken({ text, folded }: Needle): boolean {
  return folded && tokenEnd(text, 0) === text.length;
}

export function cluesTo({ text, folded }: Needle): Clue[] {
  // Folding can merge the edge of an unfolded term with its neighbours, and move what follows, but never in ASCII.
  if (!folded && !isAscii(text)) return (text.match(/\w+/g) ?? []).map((word) => ({ text: word.toLowerCase() }));
  const compared = folded ? text : text.toLowerCase();
  const clues: Clue[] = [];
  for (let at = 0; at < compared.length; at++) {
    const end = tokenEnd(compared, at);
    if (end > at) clues.push({ text: compared.slice(at, end), offset: codePointsBetween(compared, 0, at) });
    at = end;
  }
  return clues;
}

interface IndexParts {
  /** Every word between line feeds, so that one `indexOf` scan finds all that contain a term. */
  vocabulary: string;
  wordStarts: Uint32Array;
  postingStarts: Uint32Array;
  /** One for each occurrence: its row, and in the low bits its position in code points. All ones means "further". */
  postings: Uint32Array;
  positionBits: number;
}

/** For each word of one slot, where it occurs. */
export class WordIndex {
  readonly #parts: IndexParts;
  readonly #further: number;

  constructor(parts: IndexParts) {
    this.#parts = parts;
    this.#further = 2 ** parts.positionBits - 1;
  }

  get bytes(): number {
    const { vocabulary, wordStarts, postings } = this.#parts;
    return vocabulary.length * 2 + wordStarts.byteLength * 2 + postings.byteLength;
  }

  get vocabulary(): string {
    return this.#parts.vocabulary;
  }

  get positionBits(): number {
    return this.#parts.positionBits;
  }

  /** The postings of the word that covers a place in the vocabulary, and how far into that word the place is. */
  postingsAt(place: number): { postings: Uint32Array; offset: number } {
    const { vocabulary, wordStarts, postingStarts, postings } = this.#parts;
    const word = this.#wordAt(place);
    return {
      postings: postings.subarray(postingStarts[word], postingStarts[word + 1]),
      offset: codePointsBetween(vocabulary, wordStarts[word] as number, place),
    };
  }

  addCounts({ text, whole }: Needle, perRow: Uint32Array): void {
    const { postings, positionBits } = this.#parts;
    this.#eachWord(text, whole, (word, start, end) => {
      const times = word.length < text.length * 2 ? 1 : occurrences(word, text, false).length;
      for (let at = start; at < end; at++) {
        const row = (postings[at] as number) >>> positionBits;
        perRow[row] = (perRow[row] as number) + times;
      }
    });
  }

  /**
   * For each row, one bit for each position, modulo 32, at which the clue would have its needle start.
   * A row holds the needle only if all its clues agree on some bit.
   */
  possibleStarts({ text, offset }: Clue, rowCount: number): Int32Array {
    const { postings, positionBits } = this.#parts;
    const further = this.#further;
    const bits = new Int32Array(rowCount);
    this.#eachWord(text, false, (word, start, end) => {
      for (let inWord = word.indexOf(text); inWord >= 0; inWord = word.indexOf(text, inWord + 1)) {
        const shift = codePointsBetween(word, 0, inWord) - (offset ?? 0);
        for (let at = start; at < end; at++) {
          const row = (postings[at] as number) >>> positionBits;
          const position = (postings[at] as number) & further;
          bits[row] =
            (bits[row] as number) | (offset === undefined || position === further ? -1 : 1 << (position + shift));
        }
      }
    });
    return bits;
  }

  /** Lowers each row's gap to the smallest between two whole words, or to 0 where only the text can tell. */
  lowerGaps(first: string, second: string, gaps: Uint32Array): void {
    const { postings, positionBits } = this.#parts;
    const further = this.#further;
    const [[firstStart, firstEnd], [secondStart, secondEnd]] = [this.#range(first), this.#range(second)];
    const [firstLength, secondLength] = [[...first].length, [...second].length];
    // Both lists are in order of row and position, so merging them meets every pair of neighbours.
    for (let a = firstStart, b = secondStart; a < firstEnd && b < secondEnd; ) {
      const firstLeads = (postings[a] as number) < (postings[b] as number);
      const later = postings[firstLeads ? b : a] as number;
      const earlier = postings[firstLeads ? a++ : b++] as number;
      const row = later >>> positionBits;
      if (earlier >>> positionBits !== row) continue;
      const gap = (later & further) === further ? 0 : later - earlier - (firstLeads ? firstLength : secondLength);
      if (gap < (gaps[row] as number)) gaps[row] = gap;
    }
  }

  #range(word: string): [start: number, end: number] {
    let range: [number, number] = [0, 0];
    this.#eachWord(word, true, (_, start, end) => {
      range = [start, end];
    });
    return range;
  }

  /** Visits the word that equals the text, or every word that contains it, with the range of its postings. */
  #eachWord(text: string, whole: boolean, visit: (word: string, start: number, end: number) => void): void {
    const { vocabulary, wordStarts, postingStarts } = this.#parts;
    const sought = whole ? `\n${text}\n` : text;
    for (let at = vocabulary.indexOf(sought); at >= 0; ) {
      const word = this.#wordAt(whole ? at + 1 : at);
      const next = wordStarts[word + 1] as number;
      visit(
        vocabulary.slice(wordStarts[word], next - 1),
        postingStarts[word] as number,
        postingStarts[word + 1] as number,
      );
      at = whole ? -1 : vocabulary.indexOf(sought, next);
    }
  }

  #wordAt(position: number): number {
    const { wordStarts } = this.#parts;
    let low = 0;
    let high = wordStarts.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if ((wordStarts[middle] as number) <= position) low = middle;
      else high = middle;
    }
    return low;
  }
}
