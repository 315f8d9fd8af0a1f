import { isName, type Token, tokenize, tokenValue } from '../sql/lexer';
import type { SqlMode } from '../sql/quote';
import { readTables } from '../sql/table-references';
import { COMMON_PHRASES, FUNCTIONS, PLAIN_KEYWORDS, quoteIdIfNeeded, RESERVED_WORDS } from '../sql/vocabulary';
import { type Catalog, type ObjectName, type ResolvedTable, tableCalled, tablesInScope } from './catalog';
import { joinClauses, joinConditions } from './joins';
import { type OwnSnippet, snippetSource } from './own-snippets';
import { SNIPPETS } from './snippets';

export interface Suggestion {
  label: string;
  kind: ObjectName['kind'] | 'column' | 'alias' | 'database' | 'join' | 'builtin' | 'keyword' | 'snippet';
  /** For `builtin` and `snippet`, with tab stops. */
  insert: string;
  detail?: string;
}

export interface Completion {
  /** Best first. */
  suggestions: Suggestion[];
  /** The text that a suggestion replaces. */
  start: number;
  end: number;
}

type Candidate = Omit<Suggestion, 'label' | 'insert'> & { name: string; insert?: string };

/** The editor is handed only the best few, so a keystroke costs the same with any number of tables. */
const MAX_SUGGESTIONS = 100;

const KEYWORDS = [...new Set([...COMMON_PHRASES, ...RESERVED_WORDS, ...PLAIN_KEYWORDS])].map(
  (name): Candidate => ({ name, kind: 'keyword', insert: name }),
);
const BUILTINS = [...FUNCTIONS].map(
  ([name, parameters]): Candidate => ({
    name,
    kind: 'builtin',
    insert: parameters ? `${name}($0)` : `${name}()`,
    detail: `(${parameters})`,
  }),
);
const TEMPLATES = SNIPPETS.map(
  ({ label, detail, body }): Candidate => ({ name: label, kind: 'snippet', insert: body, detail }),
);

/** Names that start with what was typed, then those with a later part that does, each in the order given. */
function rank(groups: readonly (readonly Candidate[])[], typed: string): Suggestion[] {
  const wanted = typed.toLowerCase();
  const wantedPart = `_${wanted}`;
  const leading: Candidate[] = [];
  const inner: Candidate[] = [];
  for (const group of groups) {
    for (const candidate of group) {
      const name = candidate.name.toLowerCase();
      // A word typed in full must come first, or Tab would replace it with a longer one.
      if (name === wanted) leading.unshift(candidate);
      else if (name.startsWith(wanted)) leading.push(candidate);
      else if (candidate.kind !== 'keyword' && name.includes(wantedPart)) inner.push(candidate);
    }
  }
  return [...leading, ...inner]
    .slice(0, MAX_SUGGESTIONS)
    .map(({ name, kind, insert, detail }) => ({ label: name, kind, detail, insert: insert ?? quoteIdIfNeeded(name) }));
}

function columnsOf({ reference, facts }: ResolvedTable, qualify = (_name: string): boolean => false): Candidate[] {
  const columns = facts?.columns ?? reference.columns?.map((name) => ({ name, type: '' })) ?? [];
  return columns.map(({ name, type }) => ({
    name,
    kind: 'column',
    detail: [reference.alias, type].filter(Boolean).join(' · '),
    insert: qualify(name) ? `${quoteIdIfNeeded(reference.alias)}.${quoteIdIfNeeded(name)}` : undefined,
  }));
}

function columnsOfAll(tables: readonly ResolvedTable[]): Candidate[] {
  const counts = new Map<string, number>();
  for (const { name } of tables.flatMap((table) => columnsOf(table))) counts.set(name, (counts.get(name) ?? 0) + 1);
  return tables.flatMap((table) => columnsOf(table, (name) => (counts.get(name) ?? 0) > 1));
}

async function objectsOf(catalog: Catalog, database: string | undefined, ...kinds: string[]): Promise<Candidate[]> {
  return database ? (await catalog.objects(database)).filter(({ kind }) => kinds.includes(kind)) : [];
}

async function afterDot(
  owner: Token,
  inTableSlot: boolean,
  tables: ResolvedTable[],
  catalog: Catalog,
): Promise<Candidate[]> {
  const name = tokenValue(owner);
  const table = inTableSlot ? undefined : tableCalled(tables, name);
  if (table) return columnsOf(table);
  if ((await catalog.databases()).includes(name))
    return objectsOf(catalog, name, 'table', 'view', 'function', 'procedure');
  const facts = catalog.database ? await catalog.table(catalog.database, name) : undefined;
  return facts?.columns.map((column) => ({ name: column.name, kind: 'column', detail: column.type })) ?? [];
}

function asJoins(texts: readonly string[]): Candidate[] {
  return texts.map((name) => ({ name, kind: 'join', insert: name, detail: 'foreign key' }));
}

async function candidates(tokens: Token[], index: number, offset: number, catalog: Catalog): Promise<Candidate[][]> {
  const previous = tokens[index - 1];
  if (!previous || previous.upper === ';')
    return [KEYWORDS.slice(0, COMMON_PHRASES.length), TEMPLATES, KEYWORDS.slice(COMMON_PHRASES.length)];

  const { references, slots } = readTables(tokens);
  // The name that is being typed is not a table yet, so the server is not asked about it.
  const typing = previous.upper === '.' ? tokens[index - 2] : tokens[index];
  const tables = await tablesInScope(
    references.filter(({ start }) => start !== typing?.start),
    offset,
    catalog,
  );
  const owner = tokens[index - 2];
  if (previous.upper === '.')
    return isName(owner) ? [await afterDot(owner, slots.has(index - 2), tables, catalog)] : [];
  if (previous.upper === 'AS' || previous.upper === ':') return [];
  if (previous.upper === 'CALL') return [await objectsOf(catalog, catalog.database, 'procedure')];

  const databases = async (): Promise<Candidate[]> =>
    (await catalog.databases()).map((name) => ({ name, kind: 'database' }));
  if (previous.upper === 'USE' || previous.upper === 'DATABASE') return [await databases()];
  if (slots.has(index)) {
    const earlier = tables.filter(({ reference }) => reference.start < offset);
    const joins = previous.upper === 'JOIN' ? await joinClauses(earlier, catalog) : [];
    return [asJoins(joins), await objectsOf(catalog, catalog.database, 'table', 'view'), await databases()];
  }

  // After a name or a value comes a keyword; after a keyword or an operator comes an expression.
  const afterValue =
    previous.kind === 'word'
      ? !RESERVED_WORDS.has(previous.upper)
      : previous.kind !== 'symbol' || previous.text === ')' || (previous.text === '*' && owner?.upper === 'SELECT');
  if (afterValue) return [KEYWORDS];
  const aliases = tables.map(
    ({ reference }): Candidate => ({ name: reference.alias, kind: 'alias', detail: reference.table }),
  );
  return [
    asJoins(previous.upper === 'ON' ? joinConditions(tables, offset) : []),
    columnsOfAll(tables),
    aliases.filter(({ name }) => name),
    KEYWORDS.slice(0, COMMON_PHRASES.length),
    BUILTINS,
    await objectsOf(catalog, catalog.database, 'function'),
    KEYWORDS.slice(COMMON_PHRASES.length),
  ];
}

/** The user's own follow the likeliest group, and replace a built-in snippet of the same name. */
function withOwnSnippets(groups: Candidate[][], snippets: readonly OwnSnippet[]): Candidate[][] {
  if (snippets.length === 0) return groups;
  const own = snippets.map(
    ({ name, body }): Candidate => ({ name, kind: 'snippet', insert: snippetSource(body), detail: body.slice(0, 60) }),
  );
  const kept = TEMPLATES.filter((template) => !own.some(({ name }) => name === template.name));
  return groups.map((group) => (group === TEMPLATES ? kept : group)).toSpliced(1, 0, own);
}

/** What could be typed at `offset` in one statement. */
export async function complete(
  sql: string,
  offset: number,
  mode: SqlMode,
  catalog: Catalog,
  snippets: readonly OwnSnippet[] = [],
): Promise<Completion> {
  const all = tokenize(sql, { mode, comments: true });
  const current = all.find(({ start, end }) => start < offset && offset <= end);
  const closed = current?.end === offset && !current.unterminated && current.text.endsWith('*/');
  if (current && !isName(current) && current.kind !== 'symbol' && !closed)
    return { suggestions: [], start: offset, end: offset };

  const word = isName(current) ? current : undefined;
  const start = word?.start ?? offset;
  // An unclosed backtick would swallow the rest of the statement, and with it the FROM clause.
  const text = word?.unterminated ? `${sql.slice(0, offset)}\`${sql.slice(offset)}` : sql;
  const tokens = tokenize(text, { mode });
  const index = tokens.filter((token) => token.start < start).length;
  const typed = sql.slice(start, offset).replace(/^[`"]|[`"]$/g, '');
  const end = word?.kind === 'identifier' && !word.unterminated ? word.end : offset;
  const groups = await candidates(tokens, index, offset, catalog);
  const takesSnippet = tokens[index - 1]?.upper !== '.' && word?.kind !== 'identifier';
  return { suggestions: rank(takesSnippet ? withOwnSnippets(groups, snippets) : groups, typed), start, end };
}
