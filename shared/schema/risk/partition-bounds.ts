import { tokenize } from '../../sql/lexer';
import type { Partitioning } from '../model';

/** The items within the first pair of parentheses. */
function itemsOf(bound: string): string[] {
  const items: string[] = [];
  let depth = 0;
  let start = 0;
  for (const token of tokenize(bound)) {
    if (depth === 1 && (token.text === ',' || token.text === ')')) items.push(bound.slice(start, token.start).trim());
    if (token.text === '(') depth++;
    if (token.text === ')') depth--;
    if (depth === 1 && (token.text === '(' || token.text === ',')) start = token.end;
  }
  return items;
}

/**
 * SQL that is true for a row that no partition takes; nothing where every row has one. A temporary table cannot be
 * partitioned, so the bounds are compared here.
 */
export function outsidePartitions(partitioning: Partitioning | undefined): string | undefined {
  if (!partitioning) return undefined;
  const { method, expression, partitions } = partitioning;
  const bounds = partitions.map(({ bound = '' }) => bound);
  if (method.startsWith('LIST')) {
    if (bounds.some((bound) => /^(VALUES IN )?\(?DEFAULT\)?$/i.test(bound))) return undefined;
    return `NOT (${bounds
      .flatMap(itemsOf)
      .map((item) => `(${expression}) <=> ${item}`)
      .join(' OR ')})`;
  }
  if (!method.startsWith('RANGE')) return undefined;
  const last = itemsOf(bounds.at(-1) ?? '');
  const open = last.findIndex((item) => /^MAXVALUE$/i.test(item));
  if (last.length === 0 || open === 0) return undefined;
  if (open < 0) return `(${expression}) >= (${last.join(', ')})`;
  return `(${itemsOf(`(${expression})`).slice(0, open).join(', ')}) > (${last.slice(0, open).join(', ')})`;
}
