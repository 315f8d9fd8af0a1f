import { z } from 'zod';
import { AppError } from '../base/error';
import { isName, tokenize } from './lexer';
import { quoteString, type SqlMode } from './quote';

export const Parameter = z.strictObject({
  name: z.string(),
  type: z.enum(['text', 'number', 'null']),
  value: z.string(),
});
export type Parameter = z.infer<typeof Parameter>;

export const SQL_NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

export function placeholders(sql: string, mode: SqlMode): { name: string; start: number; end: number }[] {
  if (!/:[^\s\d=/]/.test(sql)) return [];
  const tokens = tokenize(sql, { mode });
  return tokens.flatMap((token, index) => {
    const [before, name] = [tokens[index - 1], tokens[index + 1]];
    if (token.text !== ':' || name?.kind !== 'word' || name.start !== token.end) return [];
    const isLabel = isName(before) && /^(?:BEGIN|LOOP|WHILE|REPEAT|FOR)$/.test(name.upper);
    return isLabel ? [] : [{ name: name.text, start: token.start, end: name.end }];
  });
}

/** Each `:name` outside quotes and comments, once, in order. */
export function parameterNames(sql: string, mode: SqlMode): string[] {
  return [...new Set(placeholders(sql, mode).map(({ name }) => name))];
}

function literalOf({ name, type, value }: Parameter, mode: SqlMode): string {
  if (type === 'null') return 'NULL';
  if (type === 'text') return quoteString(value, mode);
  if (SQL_NUMBER.test(value.trim())) return value.trim();
  throw new AppError('bad-parameter', `The value of :${name} is not a number.`, {
    hint: 'Correct it, or send it as text.',
  });
}

export function bindParameters(sql: string, parameters: readonly Parameter[], mode: SqlMode): string {
  let bound = '';
  let copied = 0;
  for (const { name, start, end } of placeholders(sql, mode)) {
    const parameter = parameters.find((candidate) => candidate.name === name);
    if (!parameter) {
      throw new AppError('missing-parameter', `The parameter :${name} has no value.`, {
        hint: 'Give it one and run again.',
      });
    }
    bound += sql.slice(copied, start) + literalOf(parameter, mode);
    copied = end;
  }
  return bound + sql.slice(copied);
}
