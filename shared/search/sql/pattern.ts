// No collation folds as the scorer does, so SQL compares by regular expression, with a class of every spelling
// for each character. That is exact for plain text: text in which each character folds alone, to one character.
// The expressions keep to what PCRE (MariaDB) and ICU (MySQL 8) have in common.
import type { Needle } from '../plan/predicate';
import { fold, TRIMMED } from '../text';

type Range = [first: number, last: number];

/** Latin, Greek, Cyrillic, punctuation, symbols, kana and full-width forms. */
const FOLDING: Range[] = [
  [0x0, 0x2ff],
  [0x370, 0x482],
  [0x48a, 0x52f],
  [0x1e00, 0x206f],
  [0x20a0, 0x20bf],
  [0x2100, 0x27ff],
  [0x3000, 0x3029],
  [0x3041, 0x3096],
  [0x30a1, 0x30fc],
  [0xff01, 0xff5e],
];
/** Hebrew and Arabic letters, Han, Hangul syllables and emoji. */
const UNCHANGING: Range[] = [
  [0x5d0, 0x5ea],
  [0x620, 0x64a],
  [0x4e00, 0x9fa5],
  [0xac00, 0xd7a3],
  [0x1f300, 0x1faff],
];

/** A longer term would overflow the server's limit on a compiled expression. */
export const MAX_PATTERN_TERM = 200;
export const WORD = '[\\p{L}\\p{M}\\p{N}_]';
/** The flags overrule the column's collation and the server's default_regex_flags. */
const FLAGS = '(?-ix)';

function escapePoint(point: number): string {
  const character = String.fromCodePoint(point);
  return /[\p{L}\p{N}]/u.test(character) ? character : `\\x{${point.toString(16)}}`;
}

export function classOf(points: number[]): string {
  const ranges: Range[] = [];
  for (const point of points.toSorted((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last && point - last[1] <= 1) last[1] = point;
    else ranges.push([point, point]);
  }
  const parts = ranges.map(([first, last]) =>
    first === last ? escapePoint(first) : escapePoint(first) + (last - first > 1 ? '-' : '') + escapePoint(last),
  );
  return points.length === 1 ? parts.join('') : `[${parts.join('')}]`;
}

function notPlain(): string {
  // A surrogate is no character, and PCRE refuses one as the end of a range.
  const plain = [...FOLDING, ...UNCHANGING, [0xd800, 0xdfff] as Range].sort((a, b) => a[0] - b[0]);
  const gaps = plain.map(([, last], at) => [last + 1, (plain[at + 1]?.[0] ?? 0x110000) - 1]);
  return `[${gaps.map((ends) => ends.map((point) => `\\x{${point.toString(16)}}`).join('-')).join('')}]`;
}

/** Finds a character that makes text not plain, such as a combining mark. */
export const NOT_PLAIN: string = notPlain();

let spellings: Map<string, number[]> | undefined;

/** For each folded character, the plain characters that fold to it. */
export function spellingsByFold(): Map<string, number[]> {
  if (spellings) return spellings;
  spellings = new Map();
  for (const [first, last] of FOLDING) {
    for (let point = first; point <= last; point++) {
      const folded = fold(String.fromCodePoint(point));
      spellings.set(folded, [...(spellings.get(folded) ?? []), point]);
    }
  }
  return spellings;
}

function spell(text: string, folded: boolean): string {
  const classes = folded && [...text].length <= MAX_PATTERN_TERM;
  const parts = [...text].map((character) =>
    classOf((classes && spellingsByFold().get(character)) || [character.codePointAt(0) ?? 0]),
  );
  return (folded && !classes ? '(?i)' : '') + parts.join('');
}

export function wholeWord(pattern: string): string {
  return `(?<!${WORD})(?<!${WORD}-)${pattern}(?!-?${WORD})`;
}

export function needlePattern({ text, whole, folded }: Needle): string {
  return FLAGS + (whole ? wholeWord(spell(text, folded)) : spell(text, folded));
}

/** Finds a word that begins with one of these folded texts, and then `rest`. A hyphen parts words here. */
export function wordStartPattern(beginnings: string[], rest = ''): string {
  // Looking behind is the dear part, so it comes last, when all the letters have been found.
  const spelt = beginnings.map((text) => `${spell(text, true)}(?<!${WORD}.{${[...text].length}})${rest}`);
  return FLAGS + (spelt.join('|') || '(?!)');
}

export function equalsPattern(text: string): string {
  const space = `${classOf([...TRIMMED].map((character) => character.charCodeAt(0)))}*`;
  return `${FLAGS}\\A${space}${spell(text, true)}${space}\\z`;
}

export function anchored(pattern: string): string {
  return `${FLAGS}\\A${pattern}\\z`;
}
