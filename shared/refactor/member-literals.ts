import { quoteString } from '../sql/quote';
import { findOutsideCase } from './expressions';
import type { Span, SqlText } from './sql-text';

const COMPARISON = /^(=|<>|!=|<=>|:=)$/;
/** What binds more tightly than a comparison makes its neighbour part of a larger operand. */
const TIGHTER = /^([-+*/%^&|~]|\|\||<<|>>|DIV|MOD)$/;

function pastIntroducer(sql: SqlText, at: number): number {
  return /^(_\w+|N)$/.test(sql.word(at)) ? at + 1 : at;
}

/** The place of the string that makes up the whole span. */
function wholeString(sql: SqlText, { from, to }: Span): number[] {
  return pastIntroducer(sql, from) === to - 1 ? [to - 1] : [];
}

function caseLabels(sql: SqlText, from: number): number[] {
  const next = (at: number, words: RegExp): number => findOutsideCase(sql, { from: at, to: sql.whole.to }, words);
  const labels: number[] = [];
  for (let at = from; sql.word(at) === 'WHEN'; ) {
    const then = next(at + 1, /^THEN$/);
    labels.push(...wholeString(sql, { from: at + 1, to: then }));
    at = next(then + 1, /^(WHEN|END)$/);
  }
  return labels;
}

/** The places of the strings that the column at `path` is compared with, or is set to. */
function stringsBeside(sql: SqlText, { from, to }: Span): number[] {
  const [previous, next] = [sql.word(from - 1), sql.word(to)];
  if (TIGHTER.test(previous) || TIGHTER.test(next)) return [];
  if (COMPARISON.test(next)) {
    const at = pastIntroducer(sql, to + 1);
    return TIGHTER.test(sql.word(at + 1)) ? [] : [at];
  }
  if (COMPARISON.test(previous)) return TIGHTER.test(sql.word(from - 3)) ? [] : [from - 2];
  if (previous === 'CASE') return caseLabels(sql, to);
  const list = sql.skip(to, /^NOT$/);
  if (sql.word(list) === 'IN') return sql.split(sql.inside(list + 1)).flatMap((item) => wholeString(sql, item));
  const isSearch = [4, 5].some((back) => sql.word(from - back) === 'FIND_IN_SET');
  return isSearch && previous === ',' && next === ')' ? [from - 2] : [];
}

/** Rewrites the members that the column at `path` is compared with. Gives the places of the strings that it looked at. */
export function followMembers(sql: SqlText, path: Span, rename: (value: string) => string): number[] {
  return stringsBeside(sql, path).filter((at) => {
    const value = sql.string(at);
    if (value === undefined || rename(value) === value) return false;
    sql.replace({ from: at, to: at + 1 }, quoteString(rename(value), sql.mode));
    return true;
  });
}
