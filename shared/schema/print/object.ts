import { quoteId } from '../../sql/quote';
import {
  mapTableNames,
  type Routine,
  type ScheduledEvent,
  type SchemaObject,
  type Sequence,
  type Trigger,
  type View,
} from '../model';
import { printTableName, printText, type SqlOptions, words } from './sql-options';

function printBody({ body, sqlMode }: SchemaObject, { tableName, knownTables }: SqlOptions): string {
  if (!tableName || !knownTables) return body;
  return mapTableNames(body, sqlMode, (name) => (knownTables.has(name) ? tableName(name) : undefined));
}

export function printObjectName({ kind, name }: SchemaObject, options: SqlOptions): string {
  return kind === 'view' ? printTableName(name, options) : quoteId(name);
}

function printView(view: View, definer: string | false, options: SqlOptions): string {
  return words(
    view.algorithm && view.algorithm !== 'UNDEFINED' && `ALGORITHM=${view.algorithm}`,
    definer,
    view.security === 'INVOKER' && 'SQL SECURITY INVOKER',
    `VIEW ${printObjectName(view, options)}`,
    view.columns && `(${view.columns.map(quoteId).join(', ')})`,
    `AS ${printBody(view, options)}`,
    view.checkOption && `WITH ${view.checkOption} CHECK OPTION`,
  );
}

function printTrigger(trigger: Trigger, options: SqlOptions): string {
  return words(
    `TRIGGER ${quoteId(trigger.name)} ${trigger.timing} ${trigger.event}`,
    `ON ${printTableName(trigger.table, options)} FOR EACH ROW`,
    trigger.order && `${trigger.order.position} ${quoteId(trigger.order.trigger)}`,
    printBody(trigger, options),
  );
}

function printRoutine(routine: Routine, options: SqlOptions): string {
  const head = words(
    routine.aggregate && 'AGGREGATE',
    `${routine.kind.toUpperCase()} ${quoteId(routine.name)}(${routine.parameters})`,
    routine.kind === 'function' && `RETURNS ${routine.returns}`,
  );
  const characteristics = [
    routine.dataAccess !== 'CONTAINS SQL' && routine.dataAccess,
    routine.deterministic && 'DETERMINISTIC',
    routine.security === 'INVOKER' && 'SQL SECURITY INVOKER',
    routine.comment && `COMMENT ${printText(routine.comment, options)}`,
  ];
  return `${[head, ...characteristics].filter(Boolean).join('\n    ')}\n${printBody(routine, options)}`;
}

function printEvent(event: ScheduledEvent, options: SqlOptions): string {
  return words(
    `EVENT ${quoteId(event.name)} ON SCHEDULE ${event.schedule}`,
    `ON COMPLETION ${event.preserve ? 'PRESERVE' : 'NOT PRESERVE'}`,
    event.status ?? 'ENABLE',
    event.comment && `COMMENT ${printText(event.comment, options)}`,
    `DO ${printBody(event, options)}`,
  );
}

function printSequence({ name, body, engine, comment }: Sequence, options: SqlOptions): string {
  return words(
    `CREATE SEQUENCE ${quoteId(name)} ${body}`,
    engine && `ENGINE=${engine}`,
    comment && `COMMENT=${printText(comment, options)}`,
  );
}

/** The CREATE statement of a sequence, view, trigger, routine or event. */
export function printObject(object: SchemaObject, options: SqlOptions = {}): string {
  if (object.kind === 'sequence') return printSequence(object, options);
  const definer = !!options.keepDefiner && !!object.definer && `DEFINER=${object.definer}`;
  if (object.kind === 'view') return `CREATE ${printView(object, definer, options)}`;
  if (object.kind === 'trigger') return words('CREATE', definer, printTrigger(object, options));
  if (object.kind === 'event') return words('CREATE', definer, printEvent(object, options));
  return words('CREATE', definer, printRoutine(object, options));
}
