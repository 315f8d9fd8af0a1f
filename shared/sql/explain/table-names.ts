import { type LexOptions, tokenize } from '../lexer';
import { readTables } from '../table-references';
import type { PlanStep } from './plan';

/** Servers name a table in a plan by its alias alone. This makes `f` into `film (f)`, wherever the alias means one table. */
export function withTableNames(plan: PlanStep, sql: string, options: LexOptions): PlanStep {
  const tables = new Map<string, string | undefined>();
  for (const { alias, table } of readTables(tokenize(sql, options)).references) {
    const key = alias.toLowerCase();
    tables.set(key, tables.has(key) && tables.get(key) !== table ? undefined : table);
  }
  const named = (alias: string): string => {
    const table = tables.get(alias.toLowerCase());
    return table && table.toLowerCase() !== alias.toLowerCase() ? `${table} (${alias})` : alias;
  };
  const rename = (step: PlanStep): PlanStep => ({
    ...step,
    title:
      step.access === undefined ? step.title.replace(/(?<= on ).+?(?= using | over |$)/, named) : named(step.title),
    children: step.children.map(rename),
  });
  return rename(plan);
}
