import iconv from 'iconv-lite';

type Range = readonly [first: number, last: number];

/** The codes of everyday characters: punctuation, kana, hangul, and the ideographs that each standard puts first. */
const EVERYDAY: Record<string, readonly Range[]> = {
  shift_jis: [
    [0x8140, 0x8396],
    [0x889f, 0x9872],
  ],
  'euc-kr': [
    [0xa1a1, 0xa3fe],
    [0xb0a1, 0xc8fe],
  ],
  gb18030: [
    [0xa1a1, 0xa3fe],
    [0xb0a1, 0xd7f9],
  ],
  'euc-jp': [
    [0xa1a1, 0xa5f6],
    [0xb0a1, 0xcfd3],
  ],
  big5: [[0xa140, 0xc67e]],
};
const EVERYDAY_SHARE = 0.75;
const MOST_WORDS = 500;
/** Enough characters that Big5 would have some with a second byte in the ASCII range. */
const ENOUGH_FOR_BIG5 = 16;
const HALF_WIDTH_KANA = /^[\uff61-\uff9f]$/;

/** Half-width kana share their bytes with most code pages. What gives them away is where the voicing marks stand. */
function hasHalfWidthKana(text: string): boolean {
  return /[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ/.test(text) && !/(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ/.test(text);
}

function readsAsWords(sample: Buffer, encoding: string, everyday: readonly Range[]): boolean {
  // The sample may end inside a character.
  const text = iconv.getDecoder(encoding as iconv.Encoding).write(sample);
  if (text.includes('\ufffd')) return false;
  const halfWidth = encoding === 'shift_jis' && hasHalfWidthKana(text);
  const count = { all: 0, everyday: 0, asciiTrails: 0, telling: 0 };
  for (const { 0: word, index } of [...text.matchAll(/[^\0-\x7f]+/g)].slice(0, MOST_WORDS)) {
    // An accent or a curly quote in a Latin word pairs up with the next letter.
    const inLatinWord = /[a-z]/i.test(text.charAt(index - 1) + text.charAt(index + word.length));
    for (const character of word) {
      const [lead = 0, trail = 0] = iconv.encode(character, encoding);
      const code = lead * 256 + trail;
      const listed = everyday.some(([first, last]) => code >= first && code <= last);
      const known = listed && (trail > 0xa0 || encoding === 'shift_jis' || encoding === 'big5');
      count.all++;
      if (!(known || (halfWidth && HALF_WIDTH_KANA.test(character))) || (inLatinWord && word.length < 2)) continue;
      count.everyday++;
      if (trail < 0x80) count.asciiTrails++;
      // Neither a sign before a letter, as in °C, nor a row of dashes or bullets.
      if (!inLatinWord && lead !== trail && (word.length > 1 || trail >= 0x80)) count.telling++;
    }
  }
  if (encoding === 'big5' && count.all >= ENOUGH_FOR_BIG5 && count.asciiTrails === 0) return false;
  return count.telling > 0 && count.all > 1 && count.everyday >= count.all * EVERYDAY_SHARE;
}

/** The East Asian encodings in which these bytes are ordinary words. It needs far less text than statistics do. */
export function multiByteCandidates(sample: Buffer): string[] {
  return Object.entries(EVERYDAY).flatMap(([name, ranges]) => (readsAsWords(sample, name, ranges) ? [name] : []));
}
