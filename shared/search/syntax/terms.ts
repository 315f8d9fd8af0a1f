import { decode, decodeSyntax } from './query-text';

export interface Term {
  text: string;
  negated: boolean;
}

export interface TermList {
  /** Terms joined by `&&` share a group. Most groups hold one term. */
  groups: Term[][];
  /** An unquoted `|` stands between two terms. */
  piped: boolean;
}

function withoutUnpairedQuote(text: string): string {
  if (text.split('"').length % 2 === 1) return text;
  const last = text.lastIndexOf('"');
  return text.slice(0, last) + text.slice(last + 1);
}

/** A value read as one piece of text, in which `+` is a space. */
export function plainText(value: string): string {
  return decode(value.replaceAll('+', ' '));
}

const TOKEN = /&&|\||(?:"[^"]*"|(?!&&)[^"+\s|])+/g;

export function parseTerms(value: string): TermList {
  const list: TermList = { groups: [], piped: false };
  let joiner = '';
  for (const [token] of withoutUnpairedQuote(decodeSyntax(value)).matchAll(TOKEN)) {
    if (token === '&&' || token === '|') {
      joiner = token;
      continue;
    }
    const negated = token.startsWith('-');
    const text = plainText(token.slice(negated ? 1 : 0).replaceAll('"', ''));
    if (text.trim() === '') continue;
    const last = list.groups.at(-1);
    if (last && joiner === '&&') last.push({ text, negated });
    else list.groups.push([{ text, negated }]);
    if (last && joiner === '|') list.piped = true;
    joiner = '';
  }
  return list;
}

/** The value of `FIELD-exact`: whole texts between pipes. */
export function parseAlternatives(value: string): TermList {
  const groups = decodeSyntax(value)
    .split('|')
    .map((piece) => piece.trim())
    .map((piece) => ({
      negated: piece.startsWith('-'),
      text: plainText(piece.replace(/^-/, '').replace(/^"([^"]*)"$/, '$1')).trim(),
    }))
    .filter(({ text }) => text !== '')
    .map((term) => [term]);
  return { groups, piped: groups.length > 1 };
}

/** Escapes text so that none of it is read as syntax. */
export function escapeText(text: string): string {
  return text.replace(/%(?=[\da-f]{2})|[&+]/gi, encodeURIComponent).replace(/^-/, '%2D');
}

export function formatTerm({ text, negated }: Term): string {
  const escaped = escapeText(text).replaceAll(' ', '+');
  return `${negated ? '-' : ''}${/[\s|]/.test(text) ? `"${escaped}"` : escaped}`;
}

/** The words of an option such as `relevance` or `search_in`. */
export function splitWords(value: string): string[] {
  return decodeSyntax(value)
    .split(/[+\s|]+/)
    .filter(Boolean)
    .map(decode);
}
