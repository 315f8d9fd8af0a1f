import {
  type Check,
  effectiveEncoding,
  type ForeignKey,
  findNamed,
  type Index,
  type IndexPart,
  isOfFamily,
  type Partition,
  type Partitioning,
  type PartitionScheme,
  type Period,
  sameEncoding,
  sameName,
  type Table,
  type TableOptions,
} from '../model';
import { sameComment, sameVerbatim } from './columns';
import { sameExpression } from './sql-text';

export function samePairs<Item>(a: readonly Item[], b: readonly Item[], same: (a: Item, b: Item) => boolean): boolean {
  return a.length === b.length && a.every((item, at) => same(item, b[at] as Item));
}

/** A prefix as long as its column is no prefix. */
function prefixOf(part: IndexPart, index: Index, table: Table): number | undefined {
  if (part.length === undefined || index.kind === 'spatial' || index.kind === 'fulltext') return undefined;
  const type = findNamed(table.columns, part.column ?? '')?.type;
  return type && isOfFamily(type.name, 'char', 'binary') && type.length === part.length ? undefined : part.length;
}

/** MariaDB adds USING HASH by itself to a unique key that is too long for a tree. */
function methodOf(index: Index): string | undefined {
  return index.kind === 'unique' && index.using === 'HASH' ? undefined : index.using;
}

/** Compares all but the names. */
export function sameIndex(a: Index, tableA: Table, b: Index, tableB: Table): boolean {
  const samePart = (x: IndexPart, y: IndexPart): boolean =>
    sameName(x.column ?? '', y.column ?? '') &&
    sameExpression(x.expression, y.expression) &&
    prefixOf(x, a, tableA) === prefixOf(y, b, tableB) &&
    !x.descending === !y.descending;
  return (
    a.kind === b.kind &&
    samePairs(a.parts, b.parts, samePart) &&
    methodOf(a) === methodOf(b) &&
    a.parser === b.parser &&
    (a.keyBlockSize ?? 0) === (b.keyBlockSize ?? 0) &&
    !a.invisible === !b.invisible &&
    sameComment(a.comment, b.comment) &&
    sameVerbatim(a.verbatim, b.verbatim)
  );
}

/** RESTRICT and NO ACTION are one thing in InnoDB, and each server leaves a different one unsaid. */
function actionOf(action: ForeignKey['onDelete']): string {
  return action === undefined || action === 'NO ACTION' ? 'RESTRICT' : action;
}

export function sameForeignKey(a: ForeignKey, b: ForeignKey): boolean {
  return (
    sameName(a.name, b.name) &&
    a.referencedDatabase === b.referencedDatabase &&
    a.referencedTable === b.referencedTable &&
    samePairs(a.columns, b.columns, sameName) &&
    samePairs(a.referencedColumns, b.referencedColumns, sameName) &&
    actionOf(a.onDelete) === actionOf(b.onDelete) &&
    actionOf(a.onUpdate) === actionOf(b.onUpdate)
  );
}

export function sameCheck(a: Check, b: Check): boolean {
  return sameName(a.name, b.name) && !a.notEnforced === !b.notEnforced && sameExpression(a.expression, b.expression);
}

export function samePeriod(a: Period, b: Period): boolean {
  return sameName(a.name, b.name) && sameName(a.start, b.start) && sameName(a.end, b.end);
}

function optionName(name: string): string {
  return name.replaceAll('`', '').toUpperCase();
}

/** The value that takes an option away again. */
function resetValueOf(name: string): string {
  if (/^(M.._ROWS|AVG_ROW_LENGTH|CHECKSUM|DELAY_KEY_WRITE|KEY_BLOCK_SIZE|AUTOEXTEND_SIZE)$/.test(name)) return '0';
  if (/^(COMPRESSION|CONNECTION|\w*ENGINE_ATTRIBUTE)$/.test(name)) return "''";
  return (
    { ENCRYPTION: "'N'", INSERT_METHOD: 'NO', UNION: '()', TABLESPACE: 'innodb_file_per_table' }[name] ?? 'DEFAULT'
  );
}

/** The options that say something, by name. Aria adds PAGE_CHECKSUM=1 by itself. */
function statedOptions({ other = [] }: TableOptions): Map<string, { name: string; value: string }> {
  const stated = other.filter(
    ({ name, value }) => !sameName(value, resetValueOf(optionName(name))) && `${name}=${value}` !== 'PAGE_CHECKSUM=1',
  );
  return new Map(stated.map((option) => [optionName(option.name), option]));
}

/** The options to set, and those to reset, as they are to be written. */
export function changedOtherOptions(before: TableOptions, after: TableOptions): { name: string; value: string }[] {
  const [was, is] = [statedOptions(before), statedOptions(after)];
  const unquoted = (value = ''): string => value.replace(/['`]/g, '');
  return [
    ...[...is]
      .filter(([key, { value }]) => !sameName(unquoted(was.get(key)?.value), unquoted(value)))
      .map(([, option]) => option),
    ...[...was].filter(([key]) => !is.has(key)).map(([key, { name }]) => ({ name, value: resetValueOf(key) })),
  ];
}

export type OptionAspect = 'engine' | 'collation' | 'row format' | 'comment' | 'system versioning' | 'storage options';

export function changedOptions(a: TableOptions, b: TableOptions): OptionAspect[] {
  if (a === b) return [];
  const same: Record<OptionAspect, boolean> = {
    engine: sameName(a.engine || 'InnoDB', b.engine || 'InnoDB'),
    collation: sameEncoding(effectiveEncoding(a), effectiveEncoding(b)),
    'row format': sameName(a.rowFormat || 'DEFAULT', b.rowFormat || 'DEFAULT'),
    comment: sameComment(a.comment, b.comment),
    'system versioning': !a.systemVersioned === !b.systemVersioned,
    'storage options': changedOtherOptions(a, b).length === 0,
  };
  return (Object.keys(same) as OptionAspect[]).filter((aspect) => !same[aspect]);
}

function sameScheme(a: PartitionScheme | undefined, b: PartitionScheme | undefined): boolean {
  return a?.method === b?.method && sameExpression(a?.expression, b?.expression);
}

function samePartition(a: Partition, b: Partition): boolean {
  const bound = (partition: Partition): string | undefined => partition.bound?.replace(/\(MAXVALUE\)$/i, 'MAXVALUE');
  return (
    sameName(a.name, b.name) &&
    sameExpression(bound(a), bound(b)) &&
    sameComment(a.comment, b.comment) &&
    sameVerbatim(a.verbatim, b.verbatim) &&
    samePairs(a.subpartitions ?? [], b.subpartitions ?? [], samePartition)
  );
}

export function samePartitioning(a: Partitioning | undefined, b: Partitioning | undefined): boolean {
  if (!a || !b) return a === b;
  return (
    sameScheme(a, b) &&
    sameScheme(a.sub, b.sub) &&
    (a.partitions.length || a.count || 1) === (b.partitions.length || b.count || 1) &&
    a.sub?.count === b.sub?.count &&
    samePairs(a.partitions, b.partitions, samePartition)
  );
}
