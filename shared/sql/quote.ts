/** The two parts of `sql_mode` that change how text is read. */
export interface SqlMode {
  readonly ansiQuotes: boolean;
  readonly noBackslashEscapes: boolean;
}

export const DEFAULT_SQL_MODE: SqlMode = { ansiQuotes: false, noBackslashEscapes: false };

/** Reads the value of `@@sql_mode`. */
export function parseSqlMode(text: string): SqlMode {
  const parts = text.toUpperCase().split(',');
  return {
    ansiQuotes: parts.includes('ANSI_QUOTES') || parts.includes('ANSI'),
    noBackslashEscapes: parts.includes('NO_BACKSLASH_ESCAPES'),
  };
}

/** Backticks mean the same in every mode. */
export function quoteId(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

export function qualifiedName(database: string | null | undefined, name: string): string {
  return database ? `${quoteId(database)}.${quoteId(name)}` : quoteId(name);
}

const ESCAPES: Record<string, string> = {
  "'": "''",
  '\\': '\\\\',
  '\0': '\\0',
  '\n': '\\n',
  '\r': '\\r',
  '\x1a': '\\Z',
};
// biome-ignore lint/suspicious/noControlCharactersInRegex: clients treat NUL and Ctrl-Z as the end of input
const NEEDS_ESCAPE = /['\\\0\n\r\x1a]/g;

/** A string literal for a session in this mode. */
export function quoteString(text: string, mode: SqlMode = DEFAULT_SQL_MODE): string {
  if (mode.noBackslashEscapes) return `'${text.replaceAll("'", "''")}'`;
  return `'${text.replace(NEEDS_ESCAPE, (character) => ESCAPES[character] ?? character)}'`;
}

/** A string value that reads the same in every mode. Not for places that take only quoted text, such as COMMENT. */
export function quoteForAnyMode(text: string): string {
  if (!/[\\\0\r]/.test(text)) return `'${text.replaceAll("'", "''")}'`;
  return `_utf8mb4 ${quoteBytes(new TextEncoder().encode(text))}`;
}

const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).toUpperCase().padStart(2, '0'));

export function toHex(bytes: Uint8Array): string {
  let hex = '';
  for (const byte of bytes) hex += HEX_PAIRS[byte];
  return hex;
}

/** `hex` must hold whole pairs of digits. */
export function fromHex(hex: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(hex.length >> 1);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = Number.parseInt(hex.slice(index * 2, index * 2 + 2), 16);
  }
  return bytes;
}

export function quoteBytes(bytes: Uint8Array): string {
  return `X'${toHex(bytes)}'`;
}

/** Makes text match itself in `LIKE ... ESCAPE '!'`; a backslash would depend on the mode. */
export function escapeLike(text: string): string {
  return text.replace(/[!%_]/g, '!$&');
}
