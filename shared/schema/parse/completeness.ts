import { toErrorInfo } from '../../base/error';
import { type Token, tokenize, tokenValue } from '../../sql/lexer';
import type { Table, Vendor } from '../model';
import { printTable } from '../print';
import { parseTable } from './parse';

function meaningOf(token: Token): string {
  return token.kind === 'word' ? token.upper : tokenValue(token).toUpperCase();
}

/** The first line of `text` with a word that `printed` lacks. Spacing, quoting and order are free. */
function firstLineLost(text: string, printed: string): string | undefined {
  const counts = new Map<string, number>();
  for (const word of tokenize(printed).map(meaningOf)) counts.set(word, (counts.get(word) ?? 0) + 1);
  for (const token of tokenize(text)) {
    const left = counts.get(meaningOf(token)) ?? 0;
    if (left === 0) return text.split('\n')[text.slice(0, token.start).split('\n').length - 1]?.trim();
    counts.set(meaningOf(token), left - 1);
  }
  return undefined;
}

/** A table that is known to exist and nothing more, so that no comparison takes it for missing. */
export function unreadableTable(name: string, why: string): Table {
  return { name, columns: [], indexes: [], foreignKeys: [], checks: [], options: {}, unsupported: why };
}

/** Parses a server's own text, and proves that nothing was lost by printing it again. */
export function parseServerTable(name: string, text: string, vendor: Vendor): Table {
  try {
    const table = parseTable(text, vendor);
    const printed = printTable(table, { vendor });
    const unsupported = printed === text ? undefined : firstLineLost(text, printed);
    return unsupported === undefined ? table : { ...table, unsupported };
  } catch (error) {
    const { code, line = 1 } = toErrorInfo(error);
    if (code !== 'sql-parse') throw error;
    return unreadableTable(name, text.split('\n')[line - 1]?.trim() ?? text);
  }
}
