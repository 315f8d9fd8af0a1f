/** A character set and a collation, either of which may be unsaid. */
export interface Encoding {
  readonly charset?: string;
  readonly collation?: string;
}

/** The default collations that are not `<charset>_general_ci`, on any supported server. */
const OTHER_DEFAULTS = new Set([
  'utf8mb4_0900_ai_ci',
  'latin1_swedish_ci',
  'latin5_turkish_ci',
  'dec8_swedish_ci',
  'swe7_swedish_ci',
  'hp8_english_ci',
  'big5_chinese_ci',
  'gb2312_chinese_ci',
  'gbk_chinese_ci',
  'gb18030_chinese_ci',
  'ujis_japanese_ci',
  'sjis_japanese_ci',
  'cp932_japanese_ci',
  'eucjpms_japanese_ci',
  'euckr_korean_ci',
  'tis620_thai_ci',
  'binary',
]);

export function isDefaultCollation(collation: string): boolean {
  const hasOtherDefault = collation.startsWith('latin1_');
  return OTHER_DEFAULTS.has(collation) || (!hasOtherDefault && /^[a-z\d]+_(general|uca1400_ai)_ci$/.test(collation));
}

function currentSpelling(name: string | undefined): string | undefined {
  return name ? name.toLowerCase().replace(/^utf8(?=_|$)/, 'utf8mb3') : undefined;
}

/** The first level that says anything decides: a column, then its table, then the database. */
export function effectiveEncoding(...levels: Encoding[]): Encoding {
  const level = levels.find(({ charset, collation }) => charset || collation);
  const collation = currentSpelling(level?.collation);
  return { charset: currentSpelling(level?.charset) ?? collation?.split('_')[0], collation };
}

/** Takes effective encodings. A character set alone stands for its default collation, which varies by server. */
export function sameEncoding(a: Encoding, b: Encoding): boolean {
  if (a.charset !== b.charset) return false;
  if (a.collation && b.collation) return a.collation === b.collation;
  const stated = a.collation ?? b.collation;
  return stated === undefined || isDefaultCollation(stated);
}

export function maxBytesPerCharacter(charset: string | undefined): number {
  if (charset === undefined || /^(utf8mb4|utf16|utf32|gb18030)/.test(charset)) return 4;
  if (/^(utf8mb3|ujis|eucjpms)$/.test(charset)) return 3;
  return /^(ucs2|big5|sjis|cp932|gbk|gb2312|euckr)$/.test(charset) ? 2 : 1;
}

/** Whether every character of `from` exists in `to`. An unsaid character set is taken as utf8mb4. */
export function holdsEveryCharacter(from = 'utf8mb4', to = 'utf8mb4'): boolean {
  if (from === to || /^(utf8mb4|utf16|utf32)/.test(to)) return true;
  if (/^(utf8mb3|ucs2)$/.test(to)) return maxBytesPerCharacter(from) < 4;
  return from === 'ascii' && to !== 'swe7';
}
