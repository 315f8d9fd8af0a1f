import { has } from '../../sql/capabilities';
import { quoteId } from '../../sql/quote';
import type { Partition, Partitioning, PartitionScheme } from '../model';
import { printText, type SqlOptions, words } from './sql-options';

function printScheme({ method, expression, count }: PartitionScheme, keyword: string): string {
  let scheme = `${method} (${expression})`;
  if (method === 'SYSTEM_TIME') scheme = words(method, expression);
  // Both servers print two spaces here.
  else if (method.endsWith(' COLUMNS')) scheme = `${method.replace(' ', '  ')}(${expression})`;
  return `${keyword} BY ${scheme}${count === undefined ? '' : `\n${keyword}S ${count}`}`;
}

function printPartition(partition: Partition, keyword: string, options: SqlOptions): string {
  // MySQL leaves a partition's name bare unless it needs quotes; `p` and digits never make a keyword.
  const bare = has(options.vendor, 'versionCommentedClauses') && /^p(_?\d\w*|_\w+)?$/.test(partition.name);
  const line = words(
    keyword,
    bare ? partition.name : quoteId(partition.name),
    partition.bound,
    ...(partition.verbatim ?? []),
    partition.comment && `COMMENT = ${printText(partition.comment, options)}`,
    partition.engine && `ENGINE = ${partition.engine}`,
  );
  const subpartitions = partition.subpartitions?.map((sub) => printPartition(sub, 'SUBPARTITION', options));
  return subpartitions ? `${line}\n (${subpartitions.join(',\n  ')})` : line;
}

export function printPartitions(partitions: readonly Partition[], options: SqlOptions): string {
  return `(${partitions.map((partition) => printPartition(partition, 'PARTITION', options)).join(',\n ')})`;
}

export function printPartitioning(partitioning: Partitioning, options: SqlOptions = {}): string {
  const lines = [printScheme(partitioning, 'PARTITION')];
  if (partitioning.sub) lines.push(printScheme(partitioning.sub, 'SUBPARTITION'));
  if (partitioning.partitions.length > 0) lines.push(printPartitions(partitioning.partitions, options));
  return lines.join('\n');
}
