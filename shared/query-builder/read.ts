import { tokenize, tokenValue } from '../sql/lexer';
import type { SqlMode } from '../sql/quote';
import { AGGREGATES, type Assignment, EMPTY_QUERY, type Output, outputOf, type Query, STATEMENT_KINDS } from './model';
import {
  dottedName,
  has,
  insideOf,
  isPlainName,
  listOf,
  type Pieces,
  piecesOf,
  says,
  tryReading,
  unreadable,
} from './pieces';
import { aggregated, printQuery } from './print';
import { isSelect, LONGEST_LIST, type Reader, readConditions, readOperand } from './read-conditions';
import { readSources } from './read-sources';

const CLAUSES = ['FROM', 'SET', 'WHERE', 'GROUP BY', 'HAVING', 'WINDOW', 'ORDER BY', 'LIMIT'] as const;
type Clauses = Partial<Record<(typeof CLAUSES)[number], Pieces>> & { head: Pieces };

const ENDINGS = ['FOR UPDATE', 'FOR SHARE', 'LOCK IN', 'INTO', 'PROCEDURE', 'FETCH', 'RETURNING', 'ON DUPLICATE KEY'];
const MODIFIER =
  /^(ALL|DISTINCT(ROW)?|(HIGH|LOW)_PRIORITY|STRAIGHT_JOIN|DELAYED|IGNORE|QUICK|SQL_((SMALL|BIG|BUFFER)_RESULT|(NO_)?CACHE|CALC_FOUND_ROWS))$/;

function clausesOf(pieces: Pieces): Clauses {
  const starts = pieces.flatMap((_, at) => {
    const clause = pieces[at - 1]?.upper === 'FOR' ? undefined : CLAUSES.find((phrase) => says(pieces, at, phrase));
    return clause && (clause !== 'WINDOW' || pieces[at + 2]?.upper === 'AS') ? [{ clause, at }] : [];
  });
  const clauses: Clauses = { head: pieces.slice(0, starts[0]?.at) };
  for (const [index, { clause, at }] of starts.entries()) {
    const next = starts[index + 1];
    if (next && CLAUSES.indexOf(next.clause) <= CLAUSES.indexOf(clause))
      unreadable(`${next.clause} stands after ${clause}.`);
    clauses[clause] = pieces.slice(at + clause.split(' ').length, next?.at);
  }
  return clauses;
}

/** An alias without AS is taken only where the last word can be nothing else. Any other stays in the expression. */
function aliasLength(pieces: Pieces): number {
  const [before, last] = [pieces.at(-2), pieces.at(-1)];
  if (before?.upper === 'AS') return isPlainName(last) || last?.kind === 'string' ? 2 : 0;
  if (!before || !isPlainName(last) || has(pieces, ['INTERVAL'])) return 0;
  return before.inner || before.kind === 'number' || dottedName(pieces.slice(0, -1)) ? 1 : 0;
}

function readOutput(reader: Reader, pieces: Pieces): Output {
  const [last, length] = [pieces.at(-1), aliasLength(pieces)];
  const alias = last && length > 0 ? tokenValue(last, reader.mode) : '';
  const body = alias ? pieces.slice(0, -length) : pieces;
  const text = reader.text(body);
  // Without an alias the server names the column by its text, which therefore has to stay as it is.
  const query = alias ? reader.subquery(body) : undefined;
  if (query) return { value: { kind: 'query', query }, aggregate: '', alias };
  const [, name = '', distinct] = /^(\w+)\((DISTINCT )?/i.exec(text) ?? [];
  const aggregate = distinct ? `${name} ${distinct.trim()}` : name;
  const argument = insideOf(body.slice(1))?.slice(distinct ? 1 : 0) ?? [];
  if (argument.length > 0 && AGGREGATES.some((known) => known === aggregate.toUpperCase())) {
    const inner = reader.text(argument);
    if (aggregated(aggregate, inner) === text) return { ...outputOf(inner), aggregate, alias };
  }
  return { ...outputOf(text), alias };
}

function readLimit(reader: Reader, pieces: Pieces | undefined): Pick<Query, 'limit' | 'offset'> {
  if (!pieces) return { limit: '', offset: '' };
  const [, first, separator, second = ''] =
    /^(\d+|:\w+)(?:\s*(,|\sOFFSET\s)\s*(\d+|:\w+))?$/i.exec(reader.text(pieces)) ?? [];
  if (!first) unreadable('Its LIMIT is not a plain number.');
  return separator === ',' ? { limit: second, offset: first } : { limit: first, offset: second };
}

function readFilters(reader: Reader, clauses: Clauses): Partial<Query> {
  const grouping = clauses['GROUP BY'];
  const rollup = grouping !== undefined && says(grouping, grouping.length - 2, 'WITH ROLLUP');
  const orderBy = (clauses['ORDER BY'] ? listOf(clauses['ORDER BY']) : []).map((item) => {
    const direction = item.at(-1)?.upper;
    const sql = reader.text(direction === 'ASC' || direction === 'DESC' ? item.slice(0, -1) : item);
    return { sql, descending: direction === 'DESC' };
  });
  return {
    where: readConditions(reader, clauses.WHERE),
    groupBy: grouping ? listOf(rollup ? grouping.slice(0, -2) : grouping).map(reader.text) : [],
    rollup,
    having: readConditions(reader, clauses.HAVING),
    windows: clauses.WINDOW ? reader.text(clauses.WINDOW) : '',
    orderBy,
    ...readLimit(reader, clauses.LIMIT),
  };
}

function readAssignments(reader: Reader, pieces: Pieces): Assignment[] {
  return listOf(pieces).map((item) => {
    const at = item.findIndex(({ upper }) => upper === '=');
    if (at < 0) unreadable('A column in SET has no value.');
    return { column: reader.text(item.slice(0, at)), values: [readOperand(reader, item.slice(at + 1))] };
  });
}

function readInsert(reader: StatementReader, pieces: Pieces): Partial<Query> {
  const nameLength = pieces[1]?.text === '.' ? 3 : 1;
  const sources = readSources(reader, pieces.slice(0, nameLength));
  const list = insideOf(pieces.slice(nameLength, nameLength + 1));
  const columns = list && !isSelect(list) ? listOf(list).map(reader.text) : undefined;
  const rest = pieces.slice(nameLength + (columns ? 1 : 0));
  const word = rest[0]?.upper;
  if (word === 'SET' && !columns && !has(rest, ['AS']))
    return { sources, assignments: readAssignments(reader, rest.slice(1)) };
  if (word === 'SELECT' || word === 'WITH') {
    const assignments = (columns ?? []).map((column) => ({ column, values: [] }));
    return { sources, assignments, feed: reader.statement(rest) };
  }
  if (word !== 'VALUES' && word !== 'VALUE') unreadable('This form of INSERT has no place on the canvas.');
  const rows = listOf(rest.slice(1)).map((row) =>
    listOf(insideOf(row) ?? unreadable('This form of VALUES has no place on the canvas.')),
  );
  if (rows.length > LONGEST_LIST) unreadable(`It inserts more than ${LONGEST_LIST} rows.`);
  const names = columns ?? rows[0]?.map(() => '') ?? [];
  if (rows.some((row) => row.length !== names.length)) unreadable('A row has too many or too few values.');
  const assignments = names.map((column, at) => ({
    column,
    values: rows.map((row) => readOperand(reader, row[at] ?? [])),
  }));
  return { sources, assignments };
}

class StatementReader implements Reader {
  readonly #sql: string;
  readonly mode: SqlMode;

  constructor(sql: string, mode: SqlMode) {
    this.#sql = sql;
    this.mode = mode;
  }

  text = (pieces: Pieces): string =>
    pieces.length > 0 ? this.#sql.slice(pieces[0]?.start, pieces.at(-1)?.end) : unreadable('It is not finished.');

  subquery(pieces: Pieces): Query | undefined {
    const inside = insideOf(pieces);
    const selects = inside?.[0]?.upper === 'SELECT' || inside?.[0]?.upper === 'WITH';
    return inside && selects ? tryReading(() => this.statement(inside)).value : undefined;
  }

  statement(pieces: Pieces): Query {
    const verbAt =
      pieces[0]?.upper === 'WITH' ? pieces.findIndex(({ upper }) => /^(SELECT|UPDATE|DELETE)$/.test(upper)) : 0;
    const verb = pieces[verbAt];
    const kind = STATEMENT_KINDS.find((each) => each === verb?.upper);
    if (!verb || !kind) unreadable('The canvas shows what begins with SELECT, INSERT, UPDATE, DELETE or WITH.');
    const before = verbAt > 0 ? this.text(pieces.slice(0, verbAt)) : '';
    let at = verbAt + 1;
    const hint = /^\s*(\/\*\+.*?\*\/)/s.exec(this.#sql.slice(verb.end, pieces[at]?.start))?.[1];
    const words: string[] = [];
    while (MODIFIER.test(pieces[at]?.upper ?? '') && (kind === 'DELETE' || pieces[at]?.upper !== 'QUICK'))
      words.push(pieces[at++]?.upper ?? '');
    const modifiers = [...(hint ? [hint] : []), ...words.filter((word) => !/^(DISTINCT|ALL)/.test(word))].join(' ');
    const distinct = words.some((word) => word.startsWith('DISTINCT'));
    if (kind === 'INSERT' && pieces[at]?.upper === 'INTO') at++;
    return { ...EMPTY_QUERY, kind, before, modifiers, distinct, ...this.#body(kind, pieces.slice(at)) };
  }

  #body(kind: Query['kind'], pieces: Pieces): Partial<Query> {
    const setAt = pieces.findIndex(({ upper }) => kind === 'SELECT' && /^(UNION|INTERSECT|EXCEPT)$/.test(upper));
    if (setAt >= 0) {
      const end = setAt + (/^(ALL|DISTINCT)$/.test(pieces[setAt + 1]?.upper ?? '') ? 2 : 1);
      const operator = pieces.slice(setAt, end).map(({ upper }) => upper);
      const next = { operator: operator.join(' '), query: this.statement(pieces.slice(end)) };
      return { ...this.#body(kind, pieces.slice(0, setAt)), next };
    }
    const endAt = pieces.findIndex(
      (_, at) =>
        ENDINGS.some((phrase) => says(pieces, at, phrase)) ||
        (says(pieces, at, 'OFFSET') && /^ROWS?$/.test(pieces[at + 2]?.upper ?? '')),
    );
    const [body, ending] = endAt < 0 ? [pieces, []] : [pieces.slice(0, endAt), pieces.slice(endAt)];
    if (has(ending, ['FROM'])) unreadable(`${ending[0]?.upper} stands before FROM.`);
    const after = ending.length > 0 ? this.text(ending) : '';
    if (kind === 'INSERT') return { ...readInsert(this, body), after };

    const clauses = clausesOf(body);
    const { head, FROM, SET } = clauses;
    if (kind === 'UPDATE' ? FROM || !SET : SET) unreadable(`This form of ${kind} has no place on the canvas.`);
    const common = { ...readFilters(this, clauses), after };
    if (SET) return { ...common, sources: readSources(this, head), assignments: readAssignments(this, SET) };
    if (kind === 'DELETE')
      return { ...common, sources: readSources(this, FROM ?? []), targets: head.length > 0 ? this.text(head) : '' };
    const outputs = this.text(head) === '*' ? [] : listOf(head).map((item) => readOutput(this, item));
    return { ...common, outputs, sources: FROM ? readSources(this, FROM) : [] };
  }
}

function commentsOf(sql: string, mode: SqlMode): string[] {
  const trivia = tokenize(sql, { mode, comments: true });
  if (trivia.some(({ kind }) => kind === 'version-open')) unreadable('It has a comment that some servers execute.');
  const comments = trivia.filter(({ kind }) => kind === 'comment');
  if (comments.some(({ unterminated }) => unterminated)) unreadable('A comment is never closed.');
  return comments.map(({ text }) => text.trimEnd());
}

function readStatement(sql: string, mode: SqlMode): Query {
  const comments = commentsOf(sql, mode);
  const all = piecesOf(sql, mode);
  const pieces = all.slice(0, all.findLastIndex(({ text }) => text !== ';') + 1);
  if (has(pieces, [';'])) unreadable('The canvas shows one statement at a time.');
  const query = pieces.length > 0 ? new StatementReader(sql, mode).statement(pieces) : EMPTY_QUERY;
  if (comments.length === 0) return query;
  // A comment inside an expression is still there. Those between the parts move to the top.
  const kept = commentsOf(printQuery(query, mode), mode);
  const loose = comments.filter((comment) => !kept.includes(comment) || !kept.splice(kept.indexOf(comment), 1));
  return { ...query, before: [...loose, query.before].filter(Boolean).join('\n') };
}

/** The statement as the builder shows it, or the reason why it has to stay text. */
export function readQuery(sql: string, mode: SqlMode): ReturnType<typeof tryReading<Query>> {
  return tryReading(() => readStatement(sql, mode));
}
