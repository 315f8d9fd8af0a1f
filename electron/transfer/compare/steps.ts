import { RowAction } from '@shared/contract/compare-rows';
import { type RowEvent, type TriggerWrite, triggersOn, triggerWrites } from '@shared/relations/trigger-writes';
import type { Schema } from '@shared/schema/model';
import { differenceCount } from '@shared/transfer/summaries';
import { deleteSql, insertSql, restateSql } from './row-statements';
import type { TableComparison } from './table-comparison';
import { updateStatements } from './update-order';

const EVENTS: Record<RowAction, RowEvent> = { insert: 'INSERT', update: 'UPDATE', delete: 'DELETE' };

export interface Step {
  readonly table: string;
  readonly sql: string;
}

/** The names of the tables, parents first, and each after the tables whose triggers insert into it. */
export function parentsFirst(schema: Schema): string[] {
  const needs = new Map(
    schema.tables.map(({ name, foreignKeys }) => [
      name,
      foreignKeys.flatMap((key) => (key.referencedDatabase ? [] : key.referencedTable)),
    ]),
  );
  function sorted(names: Iterable<string>): Set<string> {
    const [seen, order] = [new Set<string>(), new Set<string>()];
    function visit(name: string): void {
      if (seen.has(name) || !needs.has(name)) return;
      seen.add(name);
      for (const parent of needs.get(name) ?? []) visit(parent);
      order.add(name);
    }
    for (const name of names) visit(name);
    return order;
  }
  for (const feeder of new Set(schema.triggers.map(({ table }) => table))) {
    for (const { table, event } of Object.values(EVENTS).flatMap((each) => triggerWrites(schema, feeder, each))) {
      if (event === 'INSERT' && !sorted([feeder]).has(table)) needs.get(table)?.push(feeder);
    }
  }
  return [...sorted(needs.keys())];
}

export function eventsOf({ counts }: TableComparison): RowEvent[] {
  return RowAction.options.filter((action) => counts[action] > 0).map((action) => EVENTS[action]);
}

/** What the target's triggers may write while these differences are applied. */
export function sideEffects(schema: Schema, comparisons: readonly TableComparison[]): TriggerWrite[] {
  return comparisons.flatMap((each) => eventsOf(each).flatMap((event) => triggerWrites(schema, each.name, event)));
}

/** Every delete comes first, children before parents, so that the unique values it frees can be used again. */
export async function* stepsOf(schema: Schema, all: readonly TableComparison[]): AsyncGenerator<Step> {
  const comparisons = all.filter((each) => differenceCount(each) > 0);
  const effects = sideEffects(schema, comparisons);
  for (const each of comparisons.toReversed()) {
    for await (const change of each.changes('delete')) yield { table: each.name, sql: deleteSql(each.pair, change) };
  }
  for (const each of comparisons) {
    const { name: table, pair } = each;
    for await (const sql of updateStatements(each)) yield { table, sql };
    const isFed = pair.key.length > 0 && effects.some((write) => write.table === table && write.event === 'INSERT');
    for await (const change of each.changes('insert')) {
      // A trigger may have inserted its own version of the row by now.
      if (isFed) yield { table, sql: deleteSql(pair, change) };
      yield { table, sql: insertSql(pair, change) };
    }
  }
  for (const each of comparisons.filter(({ pair }) => pair.key.length > 0)) {
    const { name: table, pair } = each;
    const isWritten = effects.some((write) => write.table === table);
    const isRewritten = triggersOn(schema, table, 'INSERT').some(({ timing }) => timing === 'BEFORE');
    if (!isWritten && !isRewritten) continue;
    for await (const change of isWritten ? each.changes('insert', 'update') : each.changes('insert'))
      yield { table, sql: restateSql(pair, change) };
  }
}
