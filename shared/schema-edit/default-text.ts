import type { Column } from '../schema/model';
import { tokenize, tokenValue } from '../sql/lexer';
import { quoteString } from '../sql/quote';
import { isNumeric, withDefaultKind, withLength, withLiteralDefault } from './columns';
import { isBooleanType, takesCurrentTimestamp } from './type-catalogue';

const NUMBER = /^-?\d+(\.\d+)?$/;
const EXPRESSION =
  /^(\(|\w+\(|[bx]'|_\w+ ?'|0x[\da-f]+$|next value for |(current_(timestamp|date|time|user)|localtime(stamp)?)$)/i;

/** The default as SQL writes it; empty for none. */
export function defaultText({ default: value, type }: Column): string {
  if (value.kind === 'none') return '';
  if (value.kind === 'null') return 'NULL';
  if (value.kind === 'expression') return value.sql;
  return (value.bare || isNumeric(type.name)) && NUMBER.test(value.value) ? value.value : quoteString(value.value);
}

/** Reads `NULL`, a number, quoted text or an expression. Anything else is text whose quotes were left off. */
export function withDefaultText(column: Column, typed: string): Column {
  const text = typed.trim();
  if (text === defaultText(column)) return column;
  if (text === '') return withDefaultKind(column, column.nullable ? 'null' : 'none');
  if (/^null$/i.test(text)) return withDefaultKind(column, 'null');
  if (isNumeric(column.type.name) && /^(true|false)$/i.test(text)) {
    return withLiteralDefault(column, /^t/i.test(text) ? '1' : '0');
  }
  const [first, second] = tokenize(text, { comments: true });
  if (first?.kind === 'string' && !first.unterminated && !second) return withLiteralDefault(column, tokenValue(first));
  if (!EXPRESSION.test(text)) return withLiteralDefault(column, text);
  return withLength({ ...column, default: { kind: 'expression', sql: text } }, column.type.length);
}

export function suggestDefaults({ type }: Column, text: string): string[] {
  const usual = [
    ...(takesCurrentTimestamp(type.name) ? ['CURRENT_TIMESTAMP'] : []),
    ...(isBooleanType(type) ? ['0', '1'] : []),
    ...(type.values?.map((value) => quoteString(value)) ?? []),
    'NULL',
  ];
  return usual.filter((each) => each.toLowerCase().includes(text.trim().toLowerCase()));
}
