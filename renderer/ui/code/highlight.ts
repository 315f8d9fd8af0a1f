export type Language = 'sql' | 'php' | 'text';

export interface Span {
  text: string;
  kind?: string;
}

const QUOTED = String.raw`'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"`;
const NUMBER = String.raw`(?<number>\b\d+(?:\.\d+)?\b)`;
const BLOCK_COMMENT = String.raw`/\*[^]*?(?:\*/|$)`;
const PHP_WORDS =
  'namespace|use|class|extends|public|protected|private|static|function|return|if|else|elseif|foreach|as|new|true|false|null|void|array|declare|const|final|try|catch|finally|throw';

/** The SQL that we show is our own or the server's, and both write keywords in capitals. */
const PATTERNS: Record<Exclude<Language, 'text'>, RegExp> = {
  sql: new RegExp(
    `(?<comment>--\\s.*|#.*|${BLOCK_COMMENT})|(?<string>${QUOTED})|(?<name>\`[^\`]*\`)|${NUMBER}|(?<keyword>\\b[A-Z][A-Z_]+\\b)`,
    'g',
  ),
  php: new RegExp(
    `(?<comment>//.*|${BLOCK_COMMENT})|(?<string>${QUOTED})|(?<name>\\$\\w+)|${NUMBER}|(?<keyword><\\?php|\\b(?:${PHP_WORDS})\\b)`,
    'g',
  ),
};

/** Cuts code into coloured spans that join up to exactly the text given. */
export function highlight(code: string, language: Language): Span[] {
  const spans: Span[] = [];
  let done = 0;
  for (const { 0: text, index, groups = {} } of language === 'text' ? [] : code.matchAll(PATTERNS[language])) {
    spans.push(
      { text: code.slice(done, index) },
      { text, kind: Object.keys(groups).find((kind) => groups[kind] !== undefined) },
    );
    done = index + text.length;
  }
  return [...spans, { text: code.slice(done) }];
}
