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
    () =>
      (cursor.sees('WITH') && /^(CHECK|CASCADED|LOCAL)$/.test(cursor.peek(1)?.upper ?? '')) ||
      // For want of a semicolon, the next statement has begun.
      (/^(CREATE|ALTER|DROP|RENAME)$/.test(cursor.next) && cursor.peek(-1)?.text !== '.'),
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
  if (!cursor.acceptOne(['LONG VARCHAR', 'LONG VARBINARY', 'NCHAR VARCHAR'])) {
    cursor.accept('NATIONAL');
    cursor.name('a type');
  }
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
  readCharacteristics(cursor, routine);
  return { ...routine, body: readBody(cursor) };
}

function readCharacteristics(cursor: Cursor, routine: Mutable<Routine>): void {
  for (;;) {
    const dataAccess = cursor.acceptOne(DATA_ACCESS);
    if (dataAccess) routine.dataAccess = dataAccess;
    else if (cursor.accept('DETERMINISTIC')) routine.deterministic = true;
    else if (cursor.accept('SQL', 'SECURITY')) routine.security = cursor.expectOne(SECURITIES);
    else if (cursor.peek(1)?.kind === 'string' && cursor.accept('COMMENT'))
      routine.comment = cursor.string('a comment');
    else if (!cursor.acceptOne(['NOT DETERMINISTIC', 'LANGUAGE SQL'])) return;
  }
}

/** In ALTER EVENT any of the clauses may be left out. */
function readEventClauses(cursor: Cursor, existing: ScheduledEvent): ScheduledEvent {
  const event: Mutable<ScheduledEvent> = { ...existing };
  if (cursor.accept('ON', 'SCHEDULE')) {
    if (!cursor.sees('AT') && !cursor.sees('EVERY')) cursor.expected('AT or EVERY');
    event.schedule = cursor.until(() => /^(ON|RENAME|ENABLE|DISABLE|COMMENT|DO|CREATE)$/.test(cursor.next));
  }
  if (cursor.accept('ON', 'COMPLETION')) {
    if (cursor.expectOne(['NOT PRESERVE', 'PRESERVE']) === 'PRESERVE') event.preserve = true;
    else delete event.preserve;
  }
  if (cursor.accept('RENAME', 'TO')) event.name = cursor.qualifiedName('a name').name;
  const status = cursor.acceptOne(['ENABLE', 'DISABLE ON SLAVE', 'DISABLE ON REPLICA', 'DISABLE']);
  if (status) event.status = status === 'DISABLE ON REPLICA' ? 'DISABLE ON SLAVE' : status;
  if (cursor.accept('COMMENT')) event.comment = cursor.string('a comment');
  return cursor.accept('DO') ? { ...event, body: readBody(cursor) } : event;
}

function readEvent(cursor: Cursor, name: string): ScheduledEvent {
  if (!cursor.sees('ON', 'SCHEDULE')) cursor.expect('ON', 'SCHEDULE');
  const event = readEventClauses(cursor, { kind: 'event', name, schedule: '', body: '' });
  return event.body ? event : cursor.expected('"DO"');
}

/** Reads what follows the name in an ALTER of `object`. */
export function readObjectChange(cursor: Cursor, object: SchemaObject, preamble: Preamble): SchemaObject {
  switch (object.kind) {
    case 'view':
      return readView(cursor, object.name, { algorithm: object.algorithm, security: object.security, ...preamble });
    case 'sequence':
      return readSequence(cursor, object.name, object);
    case 'event':
      return readEventClauses(cursor, object);
    case 'trigger':
      return cursor.fail('A trigger cannot be altered');
    default: {
      const routine = { ...object };
      readCharacteristics(cursor, routine);
      return routine;
    }
  }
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
