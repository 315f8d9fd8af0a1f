import { isName, type LexOptions, type Token, tokenize, tokenValue } from './lexer';
import { readTables, type TableReference } from './table-references';

const MAIN_VERBS = new Set(['SELECT', 'UPDATE', 'DELETE', 'INSERT', 'REPLACE', 'TABLE', 'VALUES']);
/** Enough to see past any prefix to the verb. */
const HEAD_TOKENS = 12;

/** The tokens outside all parentheses, with the parentheses themselves left out. */
export function topLevel(tokens: readonly Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ upper }) => {
    if (upper === '(') depth++;
    else if (upper === ')') depth--;
    else return depth === 0;
    return false;
  });
}

/** The statement that really runs, without `WITH ...`, `SET STATEMENT ... FOR`, `ANALYZE` or `EXPLAIN ANALYZE`. */
export function mainClause(tokens: readonly Token[]): readonly Token[] {
  const [first, second] = tokens;
  if (first?.upper === 'SET' && second?.upper === 'STATEMENT') {
    const marker = topLevel(tokens).find((token) => token.upper === 'FOR');
    return marker ? mainClause(tokens.slice(tokens.indexOf(marker) + 1)) : tokens;
  }
  const analyses = (first?.upper === 'ANALYZE' && second?.upper !== 'TABLE') || second?.upper === 'ANALYZE';
  if (first?.upper !== 'WITH' && !analyses) return tokens;
  const verb = topLevel(tokens).find((token) => MAIN_VERBS.has(token.upper));
  return verb ? tokens.slice(tokens.indexOf(verb)) : tokens;
}

/** The first word in capitals, past any opening parentheses. */
export function leadingWord(sql: string, options: LexOptions = {}): string {
  return tokenize(sql, options, HEAD_TOKENS).find((token) => token.upper !== '(')?.upper ?? '';
}

interface UnguardedWrite {
  verb: 'UPDATE' | 'DELETE';
  table: string;
}

/** An UPDATE or DELETE that has no WHERE of its own; one in a subquery does not count. */
export function unguardedWrite(sql: string, options: LexOptions): UnguardedWrite | undefined {
  if (['INSERT', 'REPLACE', 'SELECT', 'CREATE'].includes(leadingWord(sql, options))) return undefined;
  const tokens = mainClause(tokenize(sql, options));
  const verb = tokens[0]?.upper;
  if (verb !== 'UPDATE' && verb !== 'DELETE') return undefined;
  const outer = topLevel(tokens);
  if (outer.some((token, index) => token.upper === 'WHERE' && outer[index - 1]?.upper !== '.')) return undefined;
  return { verb, table: readTables(tokens).references[0]?.table ?? 'the table' };
}

const OBJECT_WORDS = new Set(
  'TABLE TABLES DATABASE SCHEMA VIEW TRIGGER PROCEDURE FUNCTION EVENT INDEX USER ROLE SEQUENCE'.split(' '),
);

function nameAfter(tokens: readonly Token[], from: number): string | undefined {
  let index = from;
  while (['IF', 'NOT', 'EXISTS', 'TABLE'].includes(tokens[index]?.upper ?? '')) index++;
  const token = tokens[tokens[index + 1]?.upper === '.' ? index + 2 : index];
  return token && (isName(token) || token.kind === 'string') ? tokenValue(token) : undefined;
}

/** The object that a statement drops, empties, deletes from or overwrites wholesale: production mode asks for it. */
export function destroyedObject(sql: string, options: LexOptions): string | undefined {
  if (['INSERT', 'REPLACE', 'SELECT'].includes(leadingWord(sql, options))) return undefined;
  const tokens = mainClause(tokenize(sql, options));
  const objectAt = tokens.findIndex((token) => OBJECT_WORDS.has(token.upper));
  const object = objectAt < 0 ? undefined : nameAfter(tokens, objectAt + 1);
  switch (tokens[0]?.upper) {
    case 'DROP':
      return object;
    case 'TRUNCATE':
      return nameAfter(tokens, 1);
    case 'DELETE':
      return readTables(tokens).references[0]?.table;
    case 'UPDATE':
      return unguardedWrite(sql, options)?.table;
    case 'ALTER':
      return topLevel(tokens).some((token) => token.upper === 'DROP' || token.upper === 'TRUNCATE')
        ? object
        : undefined;
    case 'CREATE':
      return objectAt === 3 && tokens[2]?.upper === 'REPLACE' ? object : undefined;
    default:
      return undefined;
  }
}

/** A query that only reads, so that stopping it half-way or running it again changes nothing. */
export function isPlainRead(sql: string, options: LexOptions): boolean {
  const leader = leadingWord(sql, options);
  if (leader === 'SHOW') return true;
  if (!['SELECT', 'WITH', 'TABLE', 'VALUES'].includes(leader)) return false;
  const tokens = tokenize(sql, options);
  const effects = ['UPDATE', 'DELETE', 'INTO', 'LOCK', 'SHARE', ':=', 'NEXTVAL', 'SQL_CALC_FOUND_ROWS'];
  return !tokens.some((token) => effects.includes(token.upper));
}

/** What a query selects from, if it returns tables' rows as they are, or else why it returns something else. */
export function sourceTables(sql: string, options: LexOptions): { sources: TableReference[] } | { refusal: string } {
  const tokens = tokenize(sql, options);
  if (tokens[0]?.upper !== 'SELECT') return { refusal: 'Only the result of a plain SELECT can be edited.' };
  const outer = topLevel(tokens);
  const merging = ['UNION', 'INTERSECT', 'EXCEPT', 'GROUP', 'DISTINCT', 'DISTINCTROW', 'SYSTEM_TIME'];
  const merged = outer.find((token) => merging.includes(token.upper));
  if (merged) return { refusal: `The query uses ${merged.upper}, so its rows are not a table's own.` };
  const sources = readTables(tokens).references.filter((reference) => reference.scope.start === 0);
  return sources.some(({ table }) => table) ? { sources } : { refusal: 'The result does not come from a table.' };
}

/** The file that `LOAD DATA LOCAL INFILE` or `LOAD XML LOCAL INFILE` names. */
export function localInfilePath(sql: string, options: LexOptions): string | undefined {
  const tokens = tokenize(sql, options, HEAD_TOKENS);
  const local = tokens.findIndex((token) => token.upper === 'LOCAL');
  const path = tokens[local + 2];
  const loads = tokens[0]?.upper === 'LOAD' && local > 0 && path?.kind === 'string';
  return loads ? tokenValue(path, options.mode) : undefined;
}
