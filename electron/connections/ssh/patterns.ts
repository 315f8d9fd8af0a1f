/** `*` and `?`, matched without a regular expression so that no pattern can take exponential time. */
export function matchesWildcard(pattern: string, text: string): boolean {
  let patternAt = 0;
  let textAt = 0;
  let star = -1;
  let resume = 0;
  while (textAt < text.length) {
    if (pattern[patternAt] === '*') {
      star = patternAt++;
      resume = textAt;
    } else if (pattern[patternAt] === '?' || pattern[patternAt] === text[textAt]) {
      patternAt++;
      textAt++;
    } else if (star >= 0) {
      patternAt = star + 1;
      textAt = ++resume;
    } else return false;
  }
  while (pattern[patternAt] === '*') patternAt++;
  return patternAt === pattern.length;
}

/** OpenSSH's pattern lists: one pattern must match, and none that begins with `!`. */
export function matchesPatterns(patterns: readonly string[], text: string): boolean {
  const negated = (pattern: string): boolean => pattern.startsWith('!');
  return (
    patterns.some((pattern) => !negated(pattern) && matchesWildcard(pattern, text)) &&
    !patterns.some((pattern) => negated(pattern) && matchesWildcard(pattern.slice(1), text))
  );
}
