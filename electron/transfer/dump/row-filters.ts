import { AppError, toErrorInfo } from '@shared/base/error';
import { tokenize } from '@shared/sql/lexer';
import { quoteId } from '@shared/sql/quote';
import { findTable } from '@shared/sql/table-names';
import { isRefusal } from '../../connections/refusals';
import type { Session } from '../../connections/session';

export interface RowFilter {
  table: string;
  condition: string;
}

interface Filtered {
  name: string;
  columns: readonly unknown[];
  where?: string;
}

/** What follows the list of a SELECT that reads the rows of a dump. */
export function rowSource({ name, where }: Filtered): string {
  return `FROM ${quoteId(name)}${where ? ` WHERE ${where}` : ''}`;
}

/** In parentheses, which it cannot leave. The line end closes a comment. */
function enclosed({ table, condition }: RowFilter): string {
  const tokens = tokenize(condition, { comments: true });
  const start = tokens[0]?.upper === 'WHERE' ? tokens[0].end : 0;
  let depth = 0;
  const isBroken = tokens.some(({ text, unterminated }) => {
    depth += text === '(' ? 1 : text === ')' ? -1 : 0;
    return unterminated || text === ';' || depth < 0;
  });
  if (!isBroken && depth === 0) return `(${condition.slice(start)}\n)`;
  throw new AppError('bad-condition', `The condition on ${table} is not one whole expression.`, {
    hint: 'Close its quotes and parentheses, and leave out any semicolon.',
  });
}

/** Gives each table its conditions, once the server has accepted them. */
export async function applyFilters(
  session: Session,
  plan: { tables: Filtered[]; notes: string[] },
  filters: readonly RowFilter[],
): Promise<void> {
  for (const filter of filters) {
    const table = findTable(session.flavor, plan.tables, filter.table);
    if (!table?.columns.length) {
      throw new AppError('no-such-table', `There is a condition on ${filter.table}, whose rows are not in the dump.`, {
        hint: 'Check the name, and that it is among the tables that are dumped.',
      });
    }
    table.where = [table.where, enclosed(filter)].filter(Boolean).join(' AND ');
    await session.run(`SELECT 1 ${rowSource(table)} LIMIT 0`).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      throw new AppError('bad-condition', `The condition on ${table.name} was refused: ${toErrorInfo(error).message}`, {
        hint: 'Write it as it would stand after WHERE.',
      });
    });
    plan.notes.push(`${table.name} has only the rows where ${filter.condition.trim()}.`);
  }
}
