import { commaSeparated } from './comma-separated';
import { isName, type LexOptions, type Token, tokenize, tokenValue } from './lexer';
import { quoteId } from './quote';

/** What has to be known of an ALTER TABLE in order to run it on a copy of the table. */
export interface AlterStatement {
  database?: string;
  table: string;
  /** The new name of each renamed column, and null for a dropped one, by its old name in lower case. */
  columnFates: Map<string, string | null>;
  /** It names its own ALGORITHM or LOCK, only renames the table, or works on partitions or the table's file. */
  runsAsWritten: boolean;
  ignoresErrors: boolean;
  renamesTable: boolean;
  /** It names an engine or a partitioning, for which MariaDB copies the table whatever it promises. */
  movesRows: boolean;
  /** The same statement for another table. `constraints` has new names, by the old ones in lower case. */
  on(table: string, constraints: ReadonlyMap<string, string>, firstClause?: string): string;
}

const AS_WRITTEN =
  /^(?:ALGORITHM|LOCK|DISCARD|IMPORT|CONVERT TABLE|(?:DIS|EN)ABLE KEYS|(?!ALTER)\w+ PARTITION(?! BY))\b/;
const DROPS_NO_COLUMN = /^DROP (?:PRIMARY|INDEX|KEY|FOREIGN|CHECK|CONSTRAINT|PARTITION|SYSTEM VERSIONING|PERIOD FOR)\b/;

function opening(clause: readonly Token[]): string {
  return clause
    .slice(0, 3)
    .map(({ upper }) => upper)
    .join(' ');
}

/** The tokens after a clause's verb, without its optional words. */
function operands(clause: readonly Token[]): Token[] {
  const rest = clause.slice(clause[1]?.upper === 'COLUMN' ? 2 : 1);
  return rest.slice(rest[0]?.upper === 'IF' ? 2 : 0);
}

function columnFateIn(clause: readonly Token[]): [string, string | null][] {
  const words = opening(clause);
  const [old, second, third] = operands(clause).map((token) => tokenValue(token));
  if (old === undefined) return [];
  if (words.startsWith('CHANGE ') && second !== undefined) return [[old.toLowerCase(), second]];
  if (words.startsWith('RENAME COLUMN ') && third !== undefined) return [[old.toLowerCase(), third]];
  return words.startsWith('DROP ') && !DROPS_NO_COLUMN.test(words) ? [[old.toLowerCase(), null]] : [];
}

function constraintNameIn(clause: readonly Token[]): Token[] {
  const lead = /^(?:(?:ADD|DROP|ALTER) CONSTRAINT|(?:DROP|ALTER) CHECK|DROP FOREIGN KEY)\b/.exec(opening(clause));
  if (!lead) return [];
  const name = clause.slice(lead[0].split(' ').length).find(({ upper }) => !/^(?:IF|NOT|EXISTS)$/.test(upper));
  return isName(name) ? [name] : [];
}

/** Undefined for any other statement. */
export function readAlterStatement(sql: string, options: LexOptions = {}): AlterStatement | undefined {
  if (tokenize(sql, options, 1)[0]?.upper !== 'ALTER') return undefined;
  const tokens = tokenize(sql, options);
  const keyword = tokens.findIndex(({ upper }) => !/^(?:ALTER|ONLINE|IGNORE)$/.test(upper));
  if (tokens[keyword]?.upper !== 'TABLE') return undefined;
  const first = keyword + (tokens[keyword + 1]?.upper === 'IF' ? 3 : 1);
  const last = tokens[first + 1]?.text === '.' ? first + 2 : first;
  const [start, name] = [tokens[first], tokens[last]];
  if (!isName(start) || !isName(name)) return undefined;
  const waiting = ['NOWAIT', 'WAIT'].indexOf(tokens[last + 1]?.upper ?? '') + 1;
  const body = tokens.slice(last + 1 + waiting);
  const clauses = commaSeparated(body);
  const renames = clauses.filter((clause) => /^RENAME (?!(?:COLUMN|INDEX|KEY) )/.test(opening(clause)));
  const modifiers = tokens.slice(1, keyword).map(({ upper }) => upper);

  return {
    database: start === name ? undefined : tokenValue(start),
    table: tokenValue(name),
    columnFates: new Map(clauses.flatMap(columnFateIn)),
    runsAsWritten:
      body.length === 0 ||
      renames.length === clauses.length ||
      modifiers.includes('ONLINE') ||
      clauses.some((clause) => AS_WRITTEN.test(opening(clause))),
    ignoresErrors: modifiers.includes('IGNORE'),
    renamesTable: renames.length > 0,
    movesRows: body.some(({ upper }) => /^(?:ENGINE|PARTITION|PARTITIONING)$/.test(upper)),
    on(table, constraints, firstClause): string {
      let text = `${sql.slice(0, start.start)}${table} ${firstClause ? `${firstClause}, ` : ''}`;
      let from = (tokens[last + waiting] ?? name).end;
      for (const token of clauses.flatMap(constraintNameIn)) {
        const renamed = constraints.get(tokenValue(token).toLowerCase());
        if (renamed === undefined) continue;
        text += sql.slice(from, token.start) + quoteId(renamed);
        from = token.end;
      }
      return text + sql.slice(from);
    },
  };
}
