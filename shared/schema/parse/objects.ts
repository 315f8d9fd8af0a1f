import type { Routine, ScheduledEvent, SchemaObject, Trigger, View } from '../model';
import type { Cursor } from './cursor';
import type { Mutable } from './draft';
import { readSequence } from './sequence';

/** What may stand between CREATE and the kind of object. */
export type Preamble = Pick<View, 'definer' | 'algorithm' | 'security'> & Pick<Routine, 'aggregate'>;

const KINDS = new Set(['VIEW', 'TRIGGER', 'PROCEDURE', 'FUNCTION', 'EVENT', 'SEQUENCE']);
const SECURITIES = ['DEFINER', 'INVOKER'] as const;
const DATA_ACCESS = ['CONTAINS SQL', 'NO SQL', 'READS SQL DATA', 'MODIFIES SQL DATA'] as const;

export function seesObjectKind(cursor: Cursor): boolean {
  return KINDS.has(cursor.next);
}

export function readPreamble(cursor: Cursor): Preamble {
  const preamble: Mutable<Preamble> = {};
  for (;;) {
    if (cursor.accept('ALGORITHM', '=')) preamble.algorithm = cursor.expectOne(['UNDEFINED', 'MERGE', 'TEMPTABLE']);
    else if (cursor.accept('SQL', 'SECURITY')) preamble.security = cursor.expectOne(SECURITIES);
    else if (cursor.accept('AGGREGATE')) preamble.aggregate = true;
    else if (cursor.accept('DEFINER', '=')) {
      preamble.definer = cursor.until(() => seesObjectKind(cursor) || /^(SQL|AGGREGATE|PACKAGE)$/.test(cursor.next));
    } else return preamble;
  }
}

function readBody(cursor: Cursor, stop: () => boolean = () => false): string {
  return cursor.until(stop) || cursor.expected('a body');
}

function readView(cursor: Cursor, name: string, { algorithm, security }: Preamble): View {
  const columns = cursor.sees('(') && cursor.list(() => cursor.name('a column name'));
  cursor.expect('AS');
  const body = readBody(
    cursor,
    () => cursor.sees('WITH') && /^(CHECK|CASCADED|LOCAL)$/.test(cursor.peek(1)?.upper ?? ''),
  );
  const view: Mutable<View> = { kind: 'view', name, body, ...(columns && { columns }) };
  if (algorithm) view.algorithm = algorithm;
  if (security) view.security = security;
  if (cursor.accept('WITH')) {
    view.checkOption = cursor.acceptOne(['CASCADED', 'LOCAL']) ?? 'CASCADED';
    cursor.expect('CHECK', 'OPTION');
  }
  cursor.expectEnd();
  return view;
}

function readTrigger(cursor: Cursor, name: string): Trigger {
  const timing = cursor.expectOne(['BEFORE', 'AFTER']);
  const from = cursor.at;
  if (!/^(INSERT|UPDATE|DELETE)$/.test(cursor.next)) cursor.expected('INSERT, UPDATE or DELETE');
  const written = cursor.until(() => cursor.sees('ON'));
  const event = cursor.at === from + 1 ? written.toUpperCase() : written;
  cursor.expect('ON');
  const table = cursor.qualifiedName('a table name').name;
  cursor.expect('FOR', 'EACH', 'ROW');
  const position = cursor.acceptOne(['FOLLOWS', 'PRECEDES']);
  const order = position && { position, trigger: cursor.setting('a trigger name') };
  return { kind: 'trigger', name, table, timing, event, ...(order && { order }), body: readBody(cursor) };
}

const TYPE_WORDS = ['UNSIGNED', 'SIGNED', 'ZEROFILL', 'PRECISION', 'VARYING', 'BINARY', 'ASCII', 'UNICODE'];

function readReturnType(cursor: Cursor): string {
  const from = cursor.at;
  cursor.acceptOne(['NATIONAL', 'LONG']);
  cursor.name('a type');
  for (;;) {
    if (cursor.sees('(')) cursor.skip();
    else if (cursor.acceptOne(['CHARSET', 'CHARACTER SET', 'COLLATE'])) cursor.setting('a name');
    else if (!cursor.acceptOne(TYPE_WORDS)) return cursor.text(from);
  }
}

function readRoutine(cursor: Cursor, kind: Routine['kind'], name: string, { aggregate }: Preamble): Routine {
  const routine: Mutable<Routine> = { kind, name, parameters: cursor.parenthesisedAsTyped(), body: '' };
  if (aggregate) routine.aggregate = true;
  if (kind === 'function') {
    cursor.expect('RETURNS');
    routine.returns = readReturnType(cursor);
  }
  for (;;) {
    const dataAccess = cursor.acceptOne(DATA_ACCESS);
    if (dataAccess) routine.dataAccess = dataAccess;
    else if (cursor.accept('DETERMINISTIC')) routine.deterministic = true;
    else if (cursor.accept('SQL', 'SECURITY')) routine.security = cursor.expectOne(SECURITIES);
    else if (cursor.peek(1)?.kind === 'string' && cursor.accept('COMMENT'))
      routine.comment = cursor.string('a comment');
    else if (!cursor.acceptOne(['NOT DETERMINISTIC', 'LANGUAGE SQL'])) return { ...routine, body: readBody(cursor) };
  }
}

function readEvent(cursor: Cursor, name: string): ScheduledEvent {
  cursor.expect('ON', 'SCHEDULE');
  if (!cursor.sees('AT') && !cursor.sees('EVERY')) cursor.expected('AT or EVERY');
  const schedule = cursor.until(() => /^(ON|ENABLE|DISABLE|COMMENT|DO)$/.test(cursor.next));
  const event: Mutable<ScheduledEvent> = { kind: 'event', name, schedule, body: '' };
  if (cursor.accept('ON', 'COMPLETION') && cursor.expectOne(['NOT PRESERVE', 'PRESERVE']) === 'PRESERVE') {
    event.preserve = true;
  }
  const status = cursor.acceptOne(['ENABLE', 'DISABLE ON SLAVE', 'DISABLE ON REPLICA', 'DISABLE']);
  if (status) event.status = status === 'DISABLE ON REPLICA' ? 'DISABLE ON SLAVE' : status;
  if (cursor.accept('COMMENT')) event.comment = cursor.string('a comment');
  cursor.expect('DO');
  return { ...event, body: readBody(cursor) };
}

/** Reads from the kind of object to the end of the statement. */
export function readObject(cursor: Cursor, preamble: Preamble): SchemaObject {
  const kind = cursor.expectOne([...KINDS]);
  cursor.accept('IF', 'NOT', 'EXISTS');
  const { name } = cursor.qualifiedName('a name');
  if (kind === 'SEQUENCE') return readSequence(cursor, name);
  const definer = preamble.definer ? { definer: preamble.definer } : {};
  if (kind === 'VIEW') return { ...readView(cursor, name, preamble), ...definer };
  if (kind === 'TRIGGER') return { ...readTrigger(cursor, name), ...definer };
  if (kind === 'EVENT') return { ...readEvent(cursor, name), ...definer };
  return { ...readRoutine(cursor, kind === 'FUNCTION' ? 'function' : 'procedure', name, preamble), ...definer };
}
