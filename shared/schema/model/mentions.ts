import { namesIn } from './names-in-sql';
import type { Column, Index, Partitioning, Table } from './schema';

// Each gives names in lower case. Keywords come too, so they are good only for asking after a known column.

export function namesInColumn({ generated, check, default: value }: Column): Set<string> {
  return namesIn([generated?.expression, check, value.kind === 'expression' && value.sql].filter(Boolean).join('\n'));
}

/** A default is the one place where a table can name a sequence. */
export function namesInDefaults({ columns }: Table): Set<string> {
  return namesIn(columns.flatMap(({ default: value }) => (value.kind === 'expression' ? value.sql : [])).join('\n'));
}

export function namesInIndex({ parts }: Index): Set<string> {
  return new Set(parts.flatMap(({ column, expression }) => column?.toLowerCase() ?? [...namesIn(expression ?? '')]));
}

export function namesInPartitioning(partitioning: Partitioning | undefined): Set<string> {
  return namesIn(`${partitioning?.expression ?? ''}\n${partitioning?.sub?.expression ?? ''}`);
}

export function overlaps(a: Iterable<string>, b: ReadonlySet<string>): boolean {
  for (const name of a) if (b.has(name)) return true;
  return false;
}
