import { namesInPartitioning, type Partition, type Partitioning, type Table } from '../schema/model';
import { freeName, type TableDraft, withTable } from './draft';
import { commentFault, error, expressionFault, type Finding } from './problem';

export const COUNTED_METHODS = ['HASH', 'LINEAR HASH', 'KEY', 'LINEAR KEY'];
export const PARTITION_METHODS = ['RANGE', 'RANGE COLUMNS', 'LIST', 'LIST COLUMNS', ...COUNTED_METHODS];
const MOST_PARTITIONS = 8192;

/** Whether each partition says which values it holds. */
export function hasBounds(method: string): boolean {
  return /^(RANGE|LIST)/.test(method);
}

/** The values of a bound, without the words around them. */
export function boundText({ bound = '' }: Partition): string {
  return bound.replace(/^VALUES (?:LESS THAN|IN) (?:\((.*)\)|(.*))$/s, '$1$2');
}

export function boundOf(method: string, typed: string): string {
  const text = typed.trim();
  if (method.startsWith('LIST')) return /^default$/i.test(text) ? 'DEFAULT' : `VALUES IN (${text})`;
  return method === 'RANGE' && /^maxvalue$/i.test(text) ? 'VALUES LESS THAN MAXVALUE' : `VALUES LESS THAN (${text})`;
}

function withMethod(old: Partitioning | undefined, method: string): Partitioning {
  const expression = old?.expression ?? '';
  if (!hasBounds(method))
    return { method, expression, count: old?.partitions.length || old?.count || 4, partitions: [] };
  const kept = old && hasBounds(old.method) ? old : undefined;
  const partitions = (kept?.partitions ?? [{ name: 'p0' }]).map((each) => ({
    ...each,
    bound: boundOf(method, boundText(each)),
  }));
  return { method, expression, sub: kept?.sub, partitions };
}

/** With no method the table is not partitioned. Going back to the original method brings its partitions back. */
export function setPartitionMethod(entry: TableDraft, method: string): TableDraft {
  const [now, original] = [entry.table.partitioning, entry.original?.partitioning];
  if (method === '') return withTable(entry, { partitioning: undefined });
  const restores = original?.method === method && !(now && hasBounds(now.method) && hasBounds(method));
  return withTable(entry, { partitioning: restores ? original : withMethod(now, method) });
}

export function editPartitioning(entry: TableDraft, patch: Partial<Partitioning>): TableDraft {
  const { partitioning } = entry.table;
  return partitioning ? withTable(entry, { partitioning: { ...partitioning, ...patch } }) : entry;
}

export function editPartition(entry: TableDraft, at: number, patch: Partial<Partition>): TableDraft {
  const partitions = entry.table.partitioning?.partitions.map((each, n) => (n === at ? { ...each, ...patch } : each));
  return editPartitioning(entry, { partitions });
}

/** The new partition goes last, but before one that takes all remaining values. */
export function addPartition(entry: TableDraft): TableDraft {
  if (!entry.table.partitioning) return setPartitionMethod(entry, 'RANGE');
  const { method, partitions } = entry.table.partitioning;
  const last = partitions.at(-1);
  const at = partitions.length - Number(/^(MAXVALUE|DEFAULT)/i.test(last ? boundText(last) : ''));
  const name = freeName(`p${at}`, partitions);
  const subpartitions = last?.subpartitions?.map(({ engine }, n) => ({ name: `${name}sp${n}`, engine }));
  const added = { name, bound: boundOf(method, ''), engine: last?.engine, subpartitions };
  return editPartitioning(entry, { partitions: partitions.toSpliced(at, 0, added) });
}

function schemeFault({ method, expression }: Pick<Partitioning, 'method' | 'expression'>): string | undefined {
  // KEY with no columns means the primary key.
  if (method === 'SYSTEM_TIME' || (method.includes('KEY') && expression.trim() === '')) return undefined;
  return expressionFault(expression, { commas: /KEY|COLUMNS/.test(method) });
}

function countFault(count: number | undefined): string | false {
  return count !== undefined && (count < 1 || count > MOST_PARTITIONS) && `Choose from 1 to ${MOST_PARTITIONS}.`;
}

function uniqueKeyFault(table: Table): string | undefined {
  const used = namesInPartitioning(table.partitioning);
  const columns = table.columns.filter(({ name }) => used.has(name.toLowerCase()));
  for (const { kind, name, parts } of table.indexes) {
    const missing = columns.find((column) => !parts.some((part) => part.column === column.name));
    if (missing && (kind === 'primary' || kind === 'unique')) {
      return `Every unique key must hold the partitioning columns. Add ${missing.name} to ${name}.`;
    }
  }
  return undefined;
}

export function partitioningFindings(table: Table): Finding[] {
  const { partitioning } = table;
  if (!partitioning) return [];
  const { method, sub, partitions } = partitioning;
  return [
    ...error('expression', schemeFault(partitioning)),
    ...error('count', countFault(partitioning.count)),
    ...error('subExpression', sub && schemeFault(sub)),
    ...error('subCount', countFault(sub?.count)),
    ...error('list', hasBounds(method) && partitions.length === 0 && 'Add a partition.'),
    ...error('list', uniqueKeyFault(table)),
    ...error('list', table.foreignKeys.length > 0 && 'A partitioned table cannot have foreign keys.'),
  ];
}

export function partitionFindings({ method, partitions }: Partitioning, partition: Partition): Finding[] {
  const comment = error('comment', commentFault(partition.comment, 1024));
  if (!hasBounds(method)) return comment;
  const text = boundText(partition);
  const before = partitions[partitions.indexOf(partition) - 1];
  const floor = before && method.startsWith('RANGE') ? boundText(before) : '';
  const isWhole = (value: string): boolean => /^-?\d+$/.test(value);
  const tooLow = /^MAXVALUE$/i.test(floor) || (isWhole(floor) && isWhole(text) && BigInt(text) <= BigInt(floor));
  const fault = text === '' ? 'Write the values that it holds.' : expressionFault(text, { commas: method !== 'RANGE' });
  return [...error('bound', fault ?? (tooLow && `The limit must be above ${floor}, the one before it.`)), ...comment];
}
