import type { NodeOf } from './ast';
import { fromText } from './bytes';

// String literals are decoded here, from their raw text: php-parser's own values are not bytes.

const SIMPLE_ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', v: '\v', e: '\x1b', f: '\f' };
const ESCAPE = /\\(?:([nrtvef\\$"])|([0-7]{1,3})|x([0-9A-Fa-f]{1,2})|u\{([0-9A-Fa-f]{1,6})\})/g;

function decodeEscapes(raw: string, inQuotes: boolean): string {
  return raw.replace(ESCAPE, (whole, simple?: string, octal?: string, hex?: string, point?: string) => {
    if (simple) return simple === '"' && !inQuotes ? whole : (SIMPLE_ESCAPES[simple] ?? simple);
    if (point) return fromText(String.fromCodePoint(Math.min(Number.parseInt(point, 16), 0x10ffff)));
    return String.fromCharCode((octal ? Number.parseInt(octal, 8) : Number.parseInt(hex ?? '', 16)) & 0xff);
  });
}

export function decodeQuoted(raw: string): string {
  const quoted = raw.replace(/^b/i, '');
  const inside = quoted.slice(1, -1);
  return quoted[0] === '"' ? decodeEscapes(inside, true) : inside.replace(/\\([\\'])/g, '$1');
}

/** The parser takes along a line end that follows the closing label. */
function endOfBody(raw: string): number {
  return raw.trimEnd().lastIndexOf('\n');
}

function closingIndent(raw: string): number {
  return /^[ \t]*/.exec(raw.slice(endOfBody(raw) + 1))?.[0].length ?? 0;
}

function unindent(text: string, width: number, atLineStart: boolean): string {
  if (width === 0) return text;
  return text.replace(new RegExp(`(${atLineStart ? '^|' : ''}\\n)[ \\t]{1,${width}}`, 'g'), '$1');
}

export function decodeNowdoc(raw: string): string {
  const body = raw.slice(raw.indexOf('\n') + 1, endOfBody(raw)).replace(/\r$/, '');
  return unindent(body, closingIndent(raw), true);
}

/** Sets the value of each literal part of an interpolated string or a heredoc. */
export function decodeParts(node: NodeOf<'encapsed'>): void {
  const heredoc = node.type === 'heredoc';
  node.value.forEach(({ expression: part }, index) => {
    if (part.kind !== 'string') return;
    let raw = part.raw;
    if (heredoc && index === node.value.length - 1)
      raw = raw.slice(0, Math.max(0, raw.lastIndexOf('\n'))).replace(/\r$/, '');
    if (heredoc) raw = unindent(raw, closingIndent(node.raw), index === 0);
    part.value = decodeEscapes(raw, !heredoc);
    part.raw = '';
  });
}

export function decodeNumber(raw: string): bigint | number {
  const digits = raw.replaceAll('_', '');
  if (!/^(?:\d+|0x[\da-f]+|0b[01]+|0o[0-7]+)$/i.test(digits)) return Number(digits);
  const integer = BigInt(digits.replace(/^0(?=[0-7]+$)/, '0o'));
  return BigInt.asIntN(64, integer) === integer ? integer : Number(integer);
}
