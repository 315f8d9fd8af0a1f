import { AppError } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { TriggerWrite } from '@shared/relations/trigger-writes';
import { quoteId } from '@shared/sql/quote';
import { showColumns } from '../../catalog/column-facts';
import type { Session } from '../../connections/session';
import { ComparedTable, isLong } from './compared-table';
import { staleError, type TableComparison } from './table-comparison';

export const ALLOW_TRIGGERS = 'let triggers make their own changes (--allow-triggers)';

/** A row's share of its table's checksum. */
function weight(hash: string | undefined): bigint {
  return hash ? BigInt(`0x${hash.slice(0, 16)}`) : 0n;
}

/** Locks the chosen rows, and throws unless they are as they were compared. */
export async function lockChosenRows(session: Session, comparison: TableComparison): Promise<void> {
  for await (const some of comparison.differences('delete', 'update', 'insert')) {
    const keyed = comparison.pair.key.length > 0 ? some : some.filter(({ old }) => old);
    if (keyed.length === 0) continue;
    const now = await comparison.pair.from.lock(
      session,
      keyed.map(({ key }) => key),
    );
    if (keyed.some(({ key, old }) => now.get(key) !== old)) throw staleError(comparison.name);
  }
}

/** How the chosen rows have moved the table's checksum, and how many are not as the source has them. */
async function chosenOutcome(
  session: Session,
  comparison: TableComparison,
): Promise<{ shift: bigint; unlike: number }> {
  const { from, key: keyColumns } = comparison.pair;
  let [shift, unlike] = [0n, 0];
  for await (const some of comparison.differences('delete', 'update', 'insert')) {
    const now =
      keyColumns.length > 0
        ? await from.lock(
            session,
            some.map(({ key }) => key),
          )
        : undefined;
    for (const { key, old, wanted } of some) {
      const stored = now ? now.get(key) : wanted;
      shift += weight(stored) - weight(old);
      if (stored !== wanted) unlike++;
    }
  }
  return { shift, unlike };
}

async function wholeTable(session: Session, name: string): Promise<ComparedTable> {
  const columns = (await showColumns(session, quoteId(name))).filter(({ generated }) => !generated);
  return new ComparedTable(session, name, columns, { key: [], long: columns.map(isLong), byBytes: false });
}

/**
 * Takes a checksum of each table that may change. The function that it gives throws unless they have changed by the
 * chosen differences alone, or gives notes on what else happened where that is allowed.
 */
export async function watchRows(
  session: Session,
  comparisons: readonly TableComparison[],
  effects: readonly TriggerWrite[],
  allowTriggers: boolean,
): Promise<() => Promise<string[]>> {
  const sumOf = async (table: ComparedTable): Promise<bigint> => BigInt((await table.checksum({}, session)).sum || 0);
  const watched: { table: ComparedTable; comparison?: TableComparison; before: bigint }[] = [];
  for (const name of new Set([
    ...comparisons.map((each) => each.name),
    ...effects.filter(({ outside }) => !outside).map(({ table }) => table),
  ])) {
    const comparison = comparisons.find((each) => each.name === name);
    const table = comparison?.pair.from ?? (await wholeTable(session, name));
    watched.push({ table, comparison, before: await sumOf(table) });
  }

  return async () => {
    const notes: string[] = [];
    for (const { table, comparison, before } of watched) {
      const { name } = table;
      const { shift = 0n, unlike = 0 } = comparison ? await chosenOutcome(session, comparison) : {};
      const triggers = [...new Set(effects.filter((write) => write.table === name).map(({ trigger }) => trigger))].join(
        ', ',
      );
      const others = (await sumOf(table)) - before !== shift;
      const isConverted = comparison?.pair.typesDiffer;
      const rows = `${countOf(unlike, 'chosen row')} of ${name}`;
      if (others && !allowTriggers) {
        const message = `${triggers ? `The trigger ${triggers}` : 'The server'} would change rows of ${name} that were not chosen.`;
        throw new AppError('trigger-effects', message, { hint: `Choose those differences too, or ${ALLOW_TRIGGERS}.` });
      }
      if (unlike > 0 && !allowTriggers && !isConverted) {
        throw new AppError('trigger-effects', `A trigger would leave ${rows} unlike the source.`, {
          hint: `Leave that table out, or ${ALLOW_TRIGGERS}.`,
        });
      }
      if (others) notes.push(`Triggers changed other rows of ${name}.`);
      if (unlike > 0)
        notes.push(`${isConverted ? 'Different column types' : 'Triggers'} left ${rows} unlike the source.`);
    }
    return notes;
  };
}
