import type { TableFacts } from '../rows/table-facts';
import { isName, tokenize, tokenValue } from '../sql/lexer';
import type { SqlMode } from '../sql/quote';
import { readTables } from '../sql/table-references';
import { FUNCTIONS } from '../sql/vocabulary';
import { type Catalog, tableCalled, tablesInScope } from './catalog';

interface Hover {
  /** SQL, to be shown as code. */
  text: string;
  start: number;
  end: number;
}

function describeColumn(facts: TableFacts | undefined, name: string): string | undefined {
  const column = facts?.columns.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  return column && `${facts?.name}.${column.name} ${column.definition}`;
}

/** The definition of the column, table or function at `offset` in one statement. */
export async function hover(sql: string, offset: number, mode: SqlMode, catalog: Catalog): Promise<Hover | undefined> {
  const tokens = tokenize(sql, { mode });
  const index = tokens.findIndex((token) => isName(token) && token.start <= offset && offset <= token.end);
  const token = tokens[index];
  if (!token) return undefined;
  const found = (text: string | undefined): Hover | undefined =>
    text ? { text, start: token.start, end: token.end } : undefined;
  if (tokens[index + 1]?.text === '(' && FUNCTIONS.has(token.upper))
    return found(`${token.upper}(${FUNCTIONS.get(token.upper)})`);

  const name = tokenValue(token);
  const tables = await tablesInScope(readTables(tokens).references, offset, catalog);
  const owner = tokens[index - 1]?.text === '.' ? tokens[index - 2] : undefined;
  const owners = owner ? [tableCalled(tables, tokenValue(owner))] : tables;
  const column = owners.map((table) => describeColumn(table?.facts, name)).find(Boolean);
  if (column) return found(column);
  const facts = (tableCalled(tables, name) ?? tables.find(({ reference }) => reference.table === name))?.facts;
  return found(
    facts && `${facts.name} (\n${facts.columns.map((each) => `  ${each.name} ${each.type}`).join(',\n')}\n)`,
  );
}
