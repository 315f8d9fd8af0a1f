import { type ForeignKey, type Index, type IndexPart, ReferenceAction } from '../model';
import type { Cursor } from './cursor';
import type { Mutable, TableDraft } from './draft';

function readPart(cursor: Cursor): IndexPart {
  const part: Mutable<IndexPart> = cursor.sees('(')
    ? { expression: cursor.expression() }
    : { column: cursor.name('a column name') };
  if (cursor.accept('(')) {
    part.length = cursor.integer('a prefix length');
    cursor.expect(')');
  }
  if (cursor.acceptOne(['ASC', 'DESC']) === 'DESC') part.descending = true;
  // A period is not a column, and `periods` says which names are periods.
  cursor.accept('WITHOUT', 'OVERLAPS');
  return part;
}

function readIndexOptions(cursor: Cursor, index: Mutable<Index>): void {
  for (;;) {
    if (cursor.acceptOne(['USING', 'TYPE'])) index.using = cursor.expectOne(['BTREE', 'HASH', 'RTREE']);
    else if (cursor.accept('WITH', 'PARSER')) index.parser = cursor.name('a parser');
    else if (cursor.accept('COMMENT')) index.comment = cursor.string('a comment');
    else if (cursor.acceptOne(['INVISIBLE', 'IGNORED'])) index.invisible = true;
    else if (cursor.acceptOne(['KEY_BLOCK_SIZE =', 'KEY_BLOCK_SIZE'])) index.keyBlockSize = cursor.integer('a size');
    else if (cursor.peek(1)?.text === '=' || /^\w*ENGINE_ATTRIBUTE$/.test(cursor.next)) {
      const from = cursor.at++;
      cursor.accept('=');
      cursor.take('a value');
      index.verbatim = [...(index.verbatim ?? []), cursor.text(from)];
    } else if (!cursor.acceptOne(['VISIBLE', 'NOT IGNORED'])) return;
  }
}

/** Reads from the index type, if there is one, to the last option. `between` reads the `ON table` of CREATE INDEX. */
export function readIndexBody(cursor: Cursor, name: string, kind: Index['kind'], between?: () => void): Index {
  const index: Mutable<Index> = { name, kind, parts: [] };
  readIndexOptions(cursor, index);
  between?.();
  index.parts = cursor.list(() => readPart(cursor));
  readIndexOptions(cursor, index);
  return index;
}

export function readIndexKind(cursor: Cursor): Index['kind'] {
  const written = cursor.acceptOne(['PRIMARY', 'UNIQUE', 'FULLTEXT', 'SPATIAL', 'VECTOR']);
  return written ? (written.toLowerCase() as Index['kind']) : 'plain';
}

export function readReference(cursor: Cursor, name: string, columns: string[]): ForeignKey {
  cursor.expect('REFERENCES');
  const target = cursor.qualifiedName('the referenced table');
  const referencedColumns = cursor.sees('(') ? cursor.list(() => cursor.name('a column name')) : columns;
  const key: Mutable<ForeignKey> = { name, columns, referencedTable: target.name, referencedColumns };
  if (target.database !== undefined) key.referencedDatabase = target.database;
  // Both servers read MATCH and ignore it.
  if (cursor.accept('MATCH')) cursor.expectOne(['FULL', 'PARTIAL', 'SIMPLE']);
  for (;;) {
    if (cursor.accept('ON', 'DELETE')) key.onDelete = cursor.expectOne(ReferenceAction.options);
    else if (cursor.accept('ON', 'UPDATE')) key.onUpdate = cursor.expectOne(ReferenceAction.options);
    else return key;
  }
}

const OPENERS = new Set(['CONSTRAINT', 'PRIMARY', 'UNIQUE', 'KEY', 'INDEX', 'FULLTEXT', 'SPATIAL', 'FOREIGN', 'CHECK']);

export function seesKeyOrConstraint(cursor: Cursor): boolean {
  return (
    OPENERS.has(cursor.next) ||
    cursor.sees('PERIOD', 'FOR') ||
    cursor.sees('VECTOR', 'KEY') ||
    cursor.sees('VECTOR', 'INDEX')
  );
}

function readOptionalName(cursor: Cursor): string {
  cursor.accept('IF', 'NOT', 'EXISTS');
  return cursor.sees('(') || cursor.sees('USING') ? '' : cursor.name();
}

export function readKeyOrConstraint(cursor: Cursor, table: TableDraft): void {
  if (cursor.accept('PERIOD', 'FOR')) {
    const name = cursor.accept('SYSTEM_TIME') ? 'SYSTEM_TIME' : cursor.name();
    const [start = '', end = ''] = cursor.list(() => cursor.name('a column name'));
    table.periods = [...(table.periods ?? []), { name, start, end }];
    return;
  }
  const constraint = cursor.accept('CONSTRAINT') && !OPENERS.has(cursor.next) ? readOptionalName(cursor) : '';
  if (cursor.accept('CHECK')) {
    const expression = cursor.expression();
    const notEnforced = cursor.acceptOne(['NOT ENFORCED', 'ENFORCED']) === 'NOT ENFORCED';
    table.checks.push({ name: constraint, expression, ...(notEnforced && { notEnforced }) });
  } else if (cursor.accept('FOREIGN', 'KEY')) {
    const indexName = readOptionalName(cursor);
    const columns = cursor.list(() => cursor.name('a column name'));
    table.foreignKeys.push(readReference(cursor, constraint || indexName, columns));
  } else {
    const kind = readIndexKind(cursor);
    if (!cursor.acceptOne(['KEY', 'INDEX']) && (kind === 'plain' || kind === 'primary')) cursor.expected('KEY');
    table.indexes.push(readIndexBody(cursor, readOptionalName(cursor) || constraint, kind));
  }
}
