import type { Partition, Partitioning, PartitionScheme } from '../model';
import { words } from '../print';
import type { Cursor } from './cursor';
import type { Mutable } from './draft';

const METHODS = ['RANGE COLUMNS', 'RANGE', 'LIST COLUMNS', 'LIST', 'LINEAR HASH', 'HASH', 'LINEAR KEY', 'KEY'];

function readScheme(cursor: Cursor, countKeyword: string): PartitionScheme {
  const scheme: Mutable<PartitionScheme> = { method: 'SYSTEM_TIME', expression: '' };
  if (cursor.accept('SYSTEM_TIME')) {
    scheme.expression = cursor.until(() => /^(\(|PARTITIONS|SUBPARTITION)$/.test(cursor.next));
  } else {
    const method = cursor.expectOne(METHODS);
    const algorithm = cursor.accept('ALGORITHM', '=') && `ALGORITHM = ${cursor.take('an algorithm').text}`;
    scheme.method = words(method, algorithm);
    scheme.expression = cursor.parenthesised();
  }
  if (cursor.accept(countKeyword)) scheme.count = cursor.integer('a number of partitions');
  return scheme;
}

function readBound(cursor: Cursor): string | undefined {
  if (cursor.accept('VALUES', 'IN')) return `VALUES IN (${cursor.expression()})`;
  if (!cursor.accept('VALUES', 'LESS', 'THAN')) return cursor.acceptOne(['DEFAULT', 'HISTORY', 'CURRENT']);
  return cursor.accept('MAXVALUE') ? 'VALUES LESS THAN MAXVALUE' : `VALUES LESS THAN (${cursor.expression()})`;
}

function readPartitionOptions(cursor: Cursor, partition: Mutable<Partition>): Mutable<Partition> {
  for (;;) {
    const from = cursor.at;
    const option = cursor.acceptOne([
      'ENGINE',
      'STORAGE ENGINE',
      'COMMENT',
      'DATA DIRECTORY',
      'INDEX DIRECTORY',
      'MAX_ROWS',
      'MIN_ROWS',
      'TABLESPACE',
      'NODEGROUP',
    ]);
    if (!option && cursor.peek(1)?.text !== '=') return partition;
    if (!option) cursor.at++;
    cursor.accept('=');
    if (option === 'COMMENT') partition.comment = cursor.string('a comment');
    else if (option?.endsWith('ENGINE')) partition.engine = cursor.setting('an engine');
    else {
      cursor.take('a value');
      partition.verbatim = [...(partition.verbatim ?? []), cursor.text(from)];
    }
  }
}

export function readPartitions(cursor: Cursor): Partition[] {
  return cursor.list(() => {
    cursor.expect('PARTITION');
    const name = cursor.name('a partition name');
    const bound = readBound(cursor);
    const partition = readPartitionOptions(cursor, { name, ...(bound && { bound }) });
    if (cursor.sees('(')) {
      partition.subpartitions = cursor.list(() => {
        cursor.expect('SUBPARTITION');
        return readPartitionOptions(cursor, { name: cursor.name('a subpartition name') });
      });
    }
    return partition;
  });
}

/** Reads what follows `PARTITION BY`. */
export function readPartitioning(cursor: Cursor): Partitioning {
  const scheme = readScheme(cursor, 'PARTITIONS');
  const sub = cursor.accept('SUBPARTITION', 'BY') && readScheme(cursor, 'SUBPARTITIONS');
  return { ...scheme, ...(sub && { sub }), partitions: cursor.sees('(') ? readPartitions(cursor) : [] };
}
