import { findNamed, type IndexPart, type Table } from '../schema/model';
import { tokenize } from '../sql/lexer';
import { quoteId } from '../sql/quote';

function nameText(name: string): string {
  return /^[\p{L}\p{N}_$]*$/u.test(name) ? name : quoteId(name);
}

/** An index's parts as its definition lists them: `name(10), created_at DESC`. */
export function partsText(parts: readonly IndexPart[]): string {
  const partText = ({ column = '', expression, length, descending }: IndexPart): string =>
    (expression === undefined ? nameText(column) : `(${expression})`) +
    (length === undefined ? '' : `(${length})`) +
    (descending ? ' DESC' : '');
  return parts.map(partText).join(', ');
}

function splitAtCommas(text: string): string[] {
  const pieces: string[] = [];
  let [depth, from] = [0, 0];
  for (const { kind, text: symbol, start, end } of tokenize(text)) {
    if (kind !== 'symbol') continue;
    depth += Number(symbol === '(') - Number(symbol === ')');
    if (symbol !== ',' || depth > 0) continue;
    pieces.push(text.slice(from, start));
    from = end;
  }
  return [...pieces, text.slice(from)].map((piece) => piece.trim());
}

function readPart(table: Table, text: string): IndexPart {
  const [, body = '', order = ''] = /^(.*?)(?:\s+(asc|desc))?$/is.exec(text) ?? [];
  const descending = order.toLowerCase() === 'desc' || undefined;
  if (body.startsWith('(') && body.endsWith(')')) return { expression: body.slice(1, -1), descending };
  const [, written = '', length] = /^(.*?)\s*(?:\(\s*(\d{1,9})\s*\))?$/s.exec(body) ?? [];
  const name = /^`.*`$/s.test(written) ? written.slice(1, -1).replaceAll('``', '`') : written;
  const column = findNamed(table.columns, name)?.name ?? name;
  return { column, length: length === undefined ? undefined : Number(length), descending };
}

/** Never fails: what is no column becomes a part of that name, which the index's problems then report. */
export function readParts(table: Table, text: string): IndexPart[] {
  const pieces = splitAtCommas(text).filter(Boolean);
  return (pieces.length > 0 ? pieces : ['']).map((piece) => readPart(table, piece));
}

/** The text with its last part completed to each column that fits. */
export function suggestParts(table: Table, text: string): string[] {
  const earlier = splitAtCommas(text).slice(0, -1);
  const typed = splitAtCommas(text).at(-1)?.toLowerCase() ?? '';
  const used = earlier.map((piece) => readPart(table, piece).column);
  const leads = (name: string): number => Number(name.toLowerCase().startsWith(typed));
  return table.columns
    .map(({ name }) => name)
    .filter((name) => !used.includes(name) && name.toLowerCase().includes(typed))
    .sort((a, b) => leads(b) - leads(a))
    .map((name) => [...earlier, nameText(name)].join(', '));
}
