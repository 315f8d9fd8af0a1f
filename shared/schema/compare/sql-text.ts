import { type Token, tokenize, tokenValue } from '../../sql/lexer';
import { parseSqlMode } from '../../sql/quote';
import { quoteIdIfNeeded } from '../../sql/vocabulary';

/** What the servers print for what people write. */
const SYNONYMS = new Map(
  Object.entries({
    now: 'current_timestamp',
    localtime: 'current_timestamp',
    localtimestamp: 'current_timestamp',
    current_date: 'curdate',
    current_time: 'curtime',
    lcase: 'lower',
    ucase: 'upper',
    substring: 'substr',
    mid: 'substr',
    ceil: 'ceiling',
    power: 'pow',
    character_length: 'char_length',
    octet_length: 'length',
    day: 'dayofmonth',
    rlike: 'regexp',
    integer: 'int',
    mod: '%',
    true: '1',
    false: '0',
    '!=': '<>',
    '&&': 'and',
  }),
);
const CLOCKS = new Set(['current_timestamp', 'curdate', 'curtime', 'utc_timestamp']);

const PRECEDENCE = new Map(
  [
    'or ||',
    'xor',
    'and',
    'not',
    'between between-and',
    '= <=> >= > <= < <> is like regexp in',
    '|',
    '&',
    '<< >>',
    '- +',
    '* / div %',
    '^',
    'negative',
    'collate !',
  ].flatMap((level, rank) => level.split(' ').map((operator): [string, number] => [operator, rank + 1])),
);
const ATOM = 99;
/** After these a parenthesis groups; after any other word it belongs to a call or a list. */
const BEFORE_GROUP = new Set('( , select where on having by when then else case interval from join'.split(' '));

function spell(token: Token, next: Token | undefined): string | undefined {
  if (token.kind === 'string') return `'${tokenValue(token)}`;
  if (token.kind === 'identifier') {
    const name = tokenValue(token).toLowerCase();
    // A name that could be written bare is spelled as it then would be; any other must not pass for a keyword.
    return quoteIdIfNeeded(name) === name ? name : `\`${name}`;
  }
  const text = token.text.toLowerCase();
  if (token.kind === 'hex') return `0x${text.replace(/^0x|^x|'/g, '')}`;
  if (next?.kind === 'string' && /^_(utf8\w*|latin1|ascii)$/.test(text)) return undefined;
  if (token.kind !== 'word') return SYNONYMS.get(text) ?? text;
  if (/^\d|[^\w$]/.test(text)) return `\`${text}`;
  // Without parentheses, `day` or `power` is a column.
  return next?.text === '(' || quoteIdIfNeeded(text) !== text ? (SYNONYMS.get(text) ?? text) : text;
}

function isRedundant(weakest: number, left: string | undefined, right: string | undefined): boolean {
  const leftRank = PRECEDENCE.get(left ?? '') ?? 0;
  if (left !== undefined && (left === 'in' || !(leftRank > 0 || BEFORE_GROUP.has(left)))) return false;
  const associative = left === 'and' || left === 'or';
  return (weakest > leftRank || (associative && weakest === leftRank)) && weakest >= (PRECEDENCE.get(right ?? '') ?? 0);
}

/** MySQL wraps every operation in parentheses, and MariaDB only those that need them. */
function withoutRedundantParentheses(items: readonly string[]): string[] {
  const dropped = new Set<number>();
  const open: { at: number; weakest: number }[] = [];
  for (const [at, item] of items.entries()) {
    const group = item === ')' ? open.pop() : open.at(-1);
    if (item === '(') open.push({ at, weakest: ATOM });
    else if (group && item === ')') {
      if (group.weakest < 0 || !isRedundant(group.weakest, items[group.at - 1], items[at + 1])) continue;
      dropped.add(group.at).add(at);
      const outer = open.at(-1);
      if (outer) outer.weakest = Math.min(outer.weakest, group.weakest);
    } else if (group) {
      if (item === ',' || item === 'select') group.weakest = -1;
      else if (!(item === 'not' && items[at - 1] === 'is'))
        group.weakest = Math.min(group.weakest, PRECEDENCE.get(item) ?? ATOM);
    }
  }
  return items.filter((_, at) => !dropped.has(at));
}

/** A minus sign and the AND of BETWEEN bind more tightly than their namesakes. */
function withOperatorsToldApart(items: readonly string[]): string[] {
  const openBetweens: number[] = [];
  let depth = 0;
  return items.map((item, at) => {
    const previous = items[at - 1] ?? '(';
    depth += Number(item === '(') - Number(item === ')');
    if (item === 'between') openBetweens.push(depth);
    if (item === '-' && (BEFORE_GROUP.has(previous) || PRECEDENCE.has(previous))) return 'negative';
    if (item !== 'and' || openBetweens.at(-1) !== depth) return item;
    openBetweens.pop();
    return 'between-and';
  });
}

/** MySQL stores `doc->'$.a'` and `doc->>'$.a'` as the calls that they stand for. */
function withArrowsAsCalls(items: readonly string[]): string[] {
  const result: string[] = [];
  for (let at = 0; at < items.length; at++) {
    const item = items[at] ?? '';
    if (item !== '->' && item !== '->>') result.push(item);
    else {
      const column = result.splice(result.at(-2) === '.' ? -3 : -1);
      const call = ['json_extract', '(', ...column, ',', items[++at] ?? '', ')'];
      result.push(...(item === '->' ? call : ['json_unquote', '(', ...call, ')']));
    }
  }
  return result;
}

function canonical(sql: string): string[] {
  const tokens = tokenize(sql);
  const items: string[] = [];
  for (const [at, token] of tokens.entries()) {
    const item = spell(token, tokens[at + 1]);
    if (item === undefined) continue;
    items.push(item === '*' && items.at(-2) === 'count' && items.at(-1) === '(' ? '0' : item);
    if (item !== ')') continue;
    if (items.at(-2) === '(' && CLOCKS.has(items.at(-3) ?? '')) items.length -= 2;
    else if (items.at(-2) === '0' && CLOCKS.has(items.at(-4) ?? '')) items.length -= 3;
  }
  return withoutRedundantParentheses(withOperatorsToldApart(withArrowsAsCalls(items)));
}

function sameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((item, at) => item === b[at]);
}

/** Whether two expressions differ only in case, quoting, synonyms and needless parentheses. */
export function sameExpression(a: string | undefined, b: string | undefined): boolean {
  return a === b || sameList(canonical(a ?? ''), canonical(b ?? ''));
}

/** The server stores ORDER BY and GROUP BY with each alias replaced by its expression. */
function withAliasesExpanded(items: readonly string[]): string[] {
  const aliases = new Map<string, string[]>();
  let [depth, start, clause] = [0, 1, 'select'];
  return items.flatMap((item, at) => {
    depth += Number(item === '(') - Number(item === ')');
    if (depth > 0) return item;
    if (item === 'from' || item === 'by') clause = item;
    if (clause === 'select' && item === ',') start = at + 1;
    if (clause === 'select' && items[at - 1] === 'as') aliases.set(item, items.slice(start, at - 1));
    const standsAlone = /^(by|,)$/.test(items[at - 1] ?? '') && items[at + 1] !== '.' && items[at + 1] !== '(';
    return (clause === 'by' && standsAlone && aliases.get(item)) || item;
  });
}

function canonicalSelect(sql: string): string[] {
  const items = withAliasesExpanded(canonical(sql));
  return items.filter((item, at) => {
    const ownName = (as: number): boolean => items[as] === 'as' && items[as - 1] === items[as + 1];
    const optionalWord =
      item === 'as' || item === 'asc' || (/^(inner|outer|cross)$/.test(item) && items[at + 1] === 'join');
    const isDefaultSeparator = (keyword: number): boolean =>
      items[keyword] === 'separator' && items[keyword + 1] === "',";
    return !optionalWord && !ownName(at - 1) && !isDefaultSeparator(at) && !isDefaultSeparator(at - 1);
  });
}

/** The server stores a view with every column qualified and aliased; a qualifier on one side only is no difference. */
export function sameSelect(first: string, second: string): boolean {
  if (first === second) return true;
  const [a, b] = [canonicalSelect(first), canonicalSelect(second)];
  let [i, j] = [0, 0];
  for (; i < a.length && j < b.length; i++, j++) {
    const isColumn = a[i - 1] !== 'from' && a[i - 1] !== 'join';
    if (isColumn && a[i + 1] === '.' && b[j + 1] !== '.') i += 2;
    else if (isColumn && b[j + 1] === '.' && a[i + 1] !== '.') j += 2;
    if (a[i] !== b[j]) return false;
  }
  return i === a.length && j === b.length;
}

/** The server keeps a program's text, comments included; only spacing, quoting of names and case are free. */
export function sameProgram(a: string, b: string, sqlMode?: string): boolean {
  const spelled = (sql: string): string[] =>
    tokenize(sql, { comments: true, mode: parseSqlMode(sqlMode ?? '') }).flatMap((token) => {
      if (token.kind.startsWith('version-')) return [];
      if (token.kind === 'comment') return token.text.replace(/\s+/g, ' ').trim();
      return token.kind === 'identifier' ? tokenValue(token).toUpperCase() : token.upper;
    });
  return a === b || sameList(spelled(a), spelled(b));
}
