import { tokenize, tokenValue } from '../../sql/lexer';
import { quoteId } from '../../sql/quote';
import { sameSqlMode } from '../../sql/sql-modes';
import {
  type Routine,
  type ScheduledEvent,
  type Schema,
  type SchemaObject,
  type Sequence,
  sameName,
  type Trigger,
  type Vendor,
  type View,
} from '../model';
import { sameComment } from './columns';
import { sameExpression, sameProgram, sameSelect } from './sql-text';
import { samePairs } from './table-parts';

/** The server stores `SELECT * FROM t` as the columns that the table has at the time. */
export function withStarExpanded(object: SchemaObject, schema: Schema): SchemaObject {
  if (object.kind !== 'view' || !object.body.includes('*')) return object;
  const [select, star, from, name, next] = tokenize(object.body, {}, 5);
  const isSimple =
    select?.upper === 'SELECT' &&
    star?.text === '*' &&
    from?.upper === 'FROM' &&
    /^(|WHERE|ORDER|GROUP|LIMIT)$/.test(next?.upper ?? '');
  const table = isSimple && name && schema.tables.find((candidate) => candidate.name === tokenValue(name));
  if (!table) return object;
  const columns = table.columns.filter(({ invisible }) => !invisible).map((column) => quoteId(column.name));
  return { ...object, body: `SELECT ${columns.join()} ${object.body.slice(from.start)}` };
}

function sameView(a: View, b: View): boolean {
  return (
    (a.algorithm ?? 'UNDEFINED') === (b.algorithm ?? 'UNDEFINED') &&
    (a.security ?? 'DEFINER') === (b.security ?? 'DEFINER') &&
    a.checkOption === b.checkOption &&
    samePairs(a.columns ?? [], b.columns ?? [], Object.is) &&
    sameSelect(a.body, b.body)
  );
}

function sameTrigger(a: Trigger, b: Trigger): boolean {
  return a.table === b.table && a.timing === b.timing && a.event === b.event && a.order?.trigger === b.order?.trigger;
}

/** The server completes a return type with a width and the database's character set. */
function sameReturnType(a = '', b = ''): boolean {
  const encoding = /\s(CHARSET|CHARACTER SET|COLLATE)\s+\w+/gi;
  const bothEncoded = [a, b].every((type) => type.search(encoding) >= 0);
  const bothCollated = [a, b].every((type) => /\sCOLLATE\s/i.test(type));
  const spelled = (type: string): string =>
    (bothCollated ? type : type.replace(bothEncoded ? /\sCOLLATE\s+\w+/i : encoding, ''))
      .replace(/CHARACTER SET/i, 'CHARSET')
      .replace(/\butf8(?=_|\b)/gi, 'utf8mb3')
      .replace(/^bool(ean)?/i, 'tinyint')
      .replace(/^(\w*int(?:eger)?)\s*\(\d+\)/i, '$1');
  return sameExpression(spelled(a), spelled(b));
}

function sameRoutine(a: Routine, b: Routine): boolean {
  return (
    sameProgram(a.parameters, b.parameters) &&
    sameReturnType(a.returns, b.returns) &&
    !a.aggregate === !b.aggregate &&
    !a.deterministic === !b.deterministic &&
    (a.dataAccess ?? 'CONTAINS SQL') === (b.dataAccess ?? 'CONTAINS SQL') &&
    (a.security ?? 'DEFINER') === (b.security ?? 'DEFINER') &&
    sameComment(a.comment, b.comment)
  );
}

/** The server fills in a start that was left out, and works out one that was given as an expression. */
function sameSchedule(a: string, b: string): boolean {
  let [first, second] = [a, b];
  for (const keyword of ['AT', 'STARTS', 'ENDS']) {
    const clause = new RegExp(`\\b${keyword}\\s(?:(?!\\bENDS\\b).)*`, 'is');
    const clauses = [first, second].map((schedule) => clause.exec(schedule)?.[0].trim());
    const literals = clauses.filter((text) => /^\w+\s+'[^']*'$/.test(text ?? '')).length;
    const leftToServer = literals === 1 && (keyword === 'STARTS' || clauses.every(Boolean));
    if (leftToServer) [first, second] = [first.replace(clause, ''), second.replace(clause, '')];
  }
  return sameExpression(first, second);
}

function sameEvent(a: ScheduledEvent, b: ScheduledEvent): boolean {
  return (
    sameSchedule(a.schedule, b.schedule) &&
    !a.preserve === !b.preserve &&
    (a.status ?? 'ENABLE') === (b.status ?? 'ENABLE') &&
    sameComment(a.comment, b.comment)
  );
}

function sameSequence(a: Sequence, b: Sequence): boolean {
  return a.body === b.body && sameName(a.engine ?? 'InnoDB', b.engine ?? 'InnoDB') && sameComment(a.comment, b.comment);
}

/** DEFINER is no difference, and neither is a mode that one side leaves unsaid. `vendors` are those of the two sides. */
export function sameObject(a: SchemaObject, b: SchemaObject, vendors: readonly (Vendor | undefined)[] = []): boolean {
  if (a.kind === 'view' || b.kind === 'view') return a.kind === 'view' && b.kind === 'view' && sameView(a, b);
  if (a.kind === 'sequence' || b.kind === 'sequence')
    return a.kind === 'sequence' && b.kind === 'sequence' && sameSequence(a, b);
  if (a.sqlMode !== undefined && b.sqlMode !== undefined && !sameSqlMode(a.sqlMode, b.sqlMode, vendors)) return false;
  if (!sameProgram(a.body, b.body, a.sqlMode)) return false;
  if (a.kind === 'trigger' || b.kind === 'trigger')
    return a.kind === 'trigger' && b.kind === 'trigger' && sameTrigger(a, b);
  if (a.kind === 'event' || b.kind === 'event') return a.kind === 'event' && b.kind === 'event' && sameEvent(a, b);
  return a.kind === b.kind && sameRoutine(a, b);
}
