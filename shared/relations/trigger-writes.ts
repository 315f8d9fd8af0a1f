import { findNamed, namesIn, type Schema, type Table, type Trigger } from '../schema/model';
import { isName, type Token, tokenize, tokenValue } from '../sql/lexer';
import { parseSqlMode } from '../sql/quote';
import { findTable } from '../sql/table-names';

export type RowEvent = 'INSERT' | 'UPDATE' | 'DELETE';

/** A change to rows that `trigger` may make. With `outside`, `table` is a qualified name in another database. */
export interface TriggerWrite {
  readonly trigger: string;
  readonly table: string;
  readonly event: RowEvent;
  readonly outside: boolean;
}

type Write = Omit<TriggerWrite, 'trigger'>;

const MODIFIERS = new Set(['LOW_PRIORITY', 'HIGH_PRIORITY', 'DELAYED', 'QUICK', 'IGNORE', 'INTO', 'FROM']);
const BEFORE_TABLE = new Set(['JOIN', 'FROM', 'USING', ',']);

export function canRollBack({ options }: Table): boolean {
  return /^(innodb|rocksdb|tokudb|ndb)/i.test(options.engine ?? 'InnoDB');
}

export function triggersOn(schema: Schema, table: string, event: RowEvent): Trigger[] {
  return schema.triggers.filter((trigger) => trigger.table === table && trigger.event.includes(event));
}

/** What the statement that opens at `at` does to the rows of its tables. */
function eventsAt(tokens: readonly Token[], at: number): RowEvent[] {
  const word = tokens[at]?.upper;
  if (tokens[at + 1]?.text === '(' || ['KEY', 'FOR', '.'].includes(tokens[at - 1]?.upper ?? '')) return [];
  if (word === 'REPLACE') return ['INSERT', 'DELETE'];
  if (word === 'UPDATE' || word === 'DELETE') return [word];
  if (word !== 'INSERT') return [];
  const end = tokens.findIndex(({ text }, index) => index > at && text === ';');
  const updates = tokens.slice(at, end < 0 ? undefined : end).some(({ upper }) => upper === 'DUPLICATE');
  return updates ? ['INSERT', 'UPDATE'] : ['INSERT'];
}

/** Where that statement names tables. Each one of a join counts, since any may be the one that changes. */
function tablePositions(tokens: readonly Token[], at: number): number[] {
  let first = at + 1;
  while (MODIFIERS.has(tokens[first]?.upper ?? '')) first++;
  const positions = [first];
  if (!['UPDATE', 'DELETE'].includes(tokens[at]?.upper ?? '')) return positions;
  for (let index = first; !['SET', 'WHERE', ';'].includes(tokens[index]?.upper ?? ';'); index++) {
    if (BEFORE_TABLE.has(tokens[index]?.upper ?? '')) positions.push(index + 1);
  }
  return positions;
}

/** A view stands for the tables that it reads. */
function tablesBehind(schema: Schema, name: string): string[] {
  const table = findTable(schema, schema.tables, name);
  if (table) return [table.name];
  const view = findTable(schema, schema.views, name);
  const names = namesIn(view?.body ?? '');
  return schema.tables.map((each) => each.name).filter((each) => names.has(each.toLowerCase()));
}

function writesOf(schema: Schema, program: { body: string; sqlMode?: string }, seen: Set<object>): Write[] {
  if (seen.has(program)) return [];
  seen.add(program);
  const tokens = tokenize(program.body, { mode: parseSqlMode(program.sqlMode ?? '') });
  const nameAt = (at: number): string => (isName(tokens[at]) ? tokenValue(tokens[at]) : '');
  const outsideAt = (at: number): string | undefined =>
    tokens[at + 1]?.text === '.' ? `${nameAt(at)}.${nameAt(at + 2)}` : undefined;
  return tokens.flatMap((token, at): Write[] => {
    const isCalled = tokens[at - 1]?.upper === 'CALL';
    const foreign = isCalled && outsideAt(at);
    if (foreign) return [{ table: foreign, event: 'UPDATE', outside: true }];
    const routine = (isCalled || tokens[at + 1]?.text === '(') && findNamed(schema.routines, nameAt(at));
    if (routine) return writesOf(schema, routine, seen);
    if (token.kind !== 'word') return [];
    return eventsAt(tokens, at).flatMap((event) =>
      tablePositions(tokens, at).flatMap((position): Write[] => {
        const outside = outsideAt(position);
        if (outside) return [{ table: outside, event, outside: true }];
        return tablesBehind(schema, nameAt(position)).map((table) => ({ table, event, outside: false }));
      }),
    );
  });
}

/** What may be written when rows of `table` meet `event`, through routines and further triggers too. */
export function triggerWrites(
  schema: Schema,
  table: string,
  event: RowEvent,
  seen = new Set<object>(),
): TriggerWrite[] {
  return triggersOn(schema, table, event).flatMap((trigger) =>
    writesOf(schema, trigger, seen).flatMap((write) => [
      { ...write, trigger: trigger.name },
      ...triggerWrites(schema, write.table, write.event, seen),
    ]),
  );
}
