import type { Rename } from '../schema/model';
import { commaSeparated } from '../sql/comma-separated';
import { isName, type Token, tokenize, tokenValue } from '../sql/lexer';

/** What a statement says that the schemas before and after it cannot. */
export interface StatementFacts {
  /** The table that it alters, empties or replaces. */
  table?: string;
  renames: Rename[];
  droppedColumns: string[];
  deletesRows?: 'all' | 'some';
  /** It gives a column a definition, which values may not fit. */
  redefines: boolean;
}

const NOT_A_COLUMN = /^(INDEX|KEY|PRIMARY|FOREIGN|CONSTRAINT|CHECK|PARTITION|PERIOD|SYSTEM)$/;
const LEADS_TO_TABLE = /^(FROM|USING|JOIN|STRAIGHT_JOIN|[.(])$/;
const FILLERS = /^(ONLINE|IGNORE|IF|EXISTS|LOW_PRIORITY|QUICK|COLUMN)$/;

export function verbOf(sql: string): string {
  return tokenize(sql, {}, 1)[0]?.upper ?? '';
}

function clausesOf(tokens: Token[]): Token[][] {
  return commaSeparated(tokens).map((clause) => clause.filter(({ upper }) => !FILLERS.test(upper)));
}

/** Takes a name off the front, leaving out its database. */
function takeName(tokens: Token[]): string {
  if (tokens[1]?.text === '.') tokens.splice(0, 2);
  const token = tokens.shift();
  return isName(token) ? tokenValue(token) : '';
}

function take(tokens: Token[], ...words: string[]): boolean {
  if (!words.every((word, at) => tokens[at]?.upper === word)) return false;
  tokens.splice(0, words.length);
  return true;
}

function alterationFacts(table: string, clauses: Token[][]): StatementFacts {
  const facts: StatementFacts = { table, renames: [], droppedColumns: [], redefines: false };
  const columns: { from: string; to: string }[] = [];
  let name = table;
  for (const clause of clauses) {
    const verb = clause.shift()?.upper ?? '';
    const next = clause[0]?.upper ?? '';
    facts.redefines ||= /^(MODIFY|CHANGE|CONVERT)$/.test(verb);
    if (/^(DROP|TRUNCATE)$/.test(verb) && next === 'PARTITION') facts.deletesRows = 'some';
    if (NOT_A_COLUMN.test(next)) continue;
    if (verb === 'DROP') facts.droppedColumns.push(takeName(clause));
    else if (verb === 'CHANGE') columns.push({ from: takeName(clause), to: takeName(clause) });
    else if (verb === 'RENAME') {
      if (next === 'TO' || next === 'AS') clause.shift();
      const first = takeName(clause);
      if (take(clause, 'TO')) columns.push({ from: first, to: takeName(clause) });
      else name = first;
    }
  }
  if (name !== table) facts.renames.push({ kind: 'table', from: table, to: name });
  for (const { from, to } of columns) if (from !== to) facts.renames.push({ kind: 'column', table: name, from, to });
  return facts;
}

/** A DELETE with joins, such as `DELETE p FROM post p JOIN ...`, is given the first table that it deletes from. */
function deletionFacts(clauses: Token[][]): Pick<StatementFacts, 'table' | 'deletesRows'> {
  const [first = []] = clauses;
  const isPlain =
    take(first, 'FROM') && clauses.flat().every(({ upper }, at, all) => upper !== 'USING' || all[at + 1]?.text === '(');
  if (first[2]?.text === '*') first.splice(1, 2);
  const target = takeName(first);
  const rest = clauses.flat().filter(({ upper, text }) => upper !== 'AS' && text !== ';');
  if (isPlain) return { table: target, deletesRows: rest.length === 0 ? 'all' : 'some' };
  const aliased = clauses
    .map((clause) => clause.filter(({ upper }) => upper !== 'AS'))
    .flatMap((clause) =>
      clause.filter((token, at) => {
        const [lead, alias, next] = [clause[at - 1], clause[at + 1], clause[at + 2]];
        const namesTable =
          isName(token) && !LEADS_TO_TABLE.test(token.upper) && LEADS_TO_TABLE.test(lead?.upper ?? '.');
        return namesTable && isName(alias) && tokenValue(alias) === target && next?.text !== '.';
      }),
    );
  return { table: aliased[0] ? tokenValue(aliased[0]) : target, deletesRows: 'some' };
}

export function factsOf(sql: string): StatementFacts {
  const clauses = clausesOf(tokenize(sql));
  const [first = []] = clauses;
  const nothing = { renames: [], droppedColumns: [], redefines: false };
  if (take(first, 'ALTER', 'TABLE')) return alterationFacts(takeName(first), clauses);
  if (take(first, 'DELETE')) return { ...nothing, ...deletionFacts(clauses) };
  if (take(first, 'TRUNCATE', 'TABLE') || take(first, 'TRUNCATE') || take(first, 'CREATE', 'OR', 'REPLACE', 'TABLE'))
    return { ...nothing, table: takeName(first), deletesRows: 'all' };
  if (!take(first, 'RENAME', 'TABLE')) return nothing;
  const renames = clauses.map((clause): Rename => {
    const from = takeName(clause);
    take(clause, 'TO');
    return { kind: 'table', from, to: takeName(clause) };
  });
  return { ...nothing, renames };
}
