import pluralize from 'pluralize';

// The library's answers for these are not the ones that schemas mean.
for (const word of ['data', 'metadata', 'meta', 'sms', 'cms', 'gps', 'dns']) pluralize.addUncountableRule(word);
for (const word of ['cache', 'cookie', 'base', 'database', 'schema', 'menu', 'sku', 'api', 'taxi', 'leave']) {
  pluralize.addIrregularRule(word, `${word}s`);
}
for (const word of ['alias', 'bonus', 'campus', 'canvas', 'status', 'virus']) {
  pluralize.addIrregularRule(word, `${word}es`);
}

/** The lower-case words of a name in snake, kebab or camel case, or with spaces. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/(\p{Ll}|\p{N})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter(Boolean);
}

/** English rules say nothing about a word in another alphabet, a number or a single letter. */
function inflectLast(words: readonly string[], inflect: (word: string) => string): string[] {
  return words.map((word, at) =>
    at === words.length - 1 && /^\p{Script=Latin}{2,}$/u.test(word) ? inflect(word) : word,
  );
}

export function singular(words: readonly string[]): string[] {
  return inflectLast(words, pluralize.singular);
}

export function plural(words: readonly string[]): string[] {
  return inflectLast(words, pluralize.plural);
}

/** The words before `_id`, or after `id_`; nothing for a name that is not a reference. */
export function referenceStem(column: string): string[] | undefined {
  const words = wordsOf(column);
  if (words.length < 2) return undefined;
  if (words.at(-1) === 'id') return words.slice(0, -1);
  return words[0] === 'id' ? words.slice(1) : undefined;
}
