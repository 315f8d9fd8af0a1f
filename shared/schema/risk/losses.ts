import {
  type AlterTable,
  type Change,
  type Column,
  findNamed,
  sameName,
  type Table,
  type TableEdit,
  type TableOptions,
} from '../model';
import { printType } from '../print';
import { type Hazard, hazardsOf, storedAs } from './conversions';

export function columnLosses(before: Column, after: Column, tables: { before: Table; after: Table }): string[] {
  const subject = `${tables.after.name}.${before.name}`;
  if (after.generated && !before.generated) return [`The values of ${subject} are replaced by computed ones.`];
  const [from, to] = [storedAs(before, tables.before), storedAs(after, tables.after)];
  const type = printType(after.type);
  const sentences: Record<Hazard, string> = {
    length: `Values of ${subject} that do not fit ${type} are cut or padded.`,
    characters: `Characters of ${subject} that ${to.encoding.charset ?? 'the new character set'} lacks are lost.`,
    range: `Values of ${subject} outside the range of ${type} are lost.`,
    digits: `Values of ${subject} are rounded to fit ${type}.`,
    members: `Values of ${subject} that are not in the new list are lost.`,
    reading: `Values of ${subject} can read differently as ${type}.`,
    conversion: `Values of ${subject} that do not convert to ${type} are lost.`,
  };
  const losses = hazardsOf(from, to).map((hazard) => sentences[hazard]);
  if (after.srid !== undefined && after.srid !== before.srid)
    losses.push(`Shapes in ${subject} with another SRID than ${after.srid} are refused.`);
  if (after.generated) return losses;
  if (before.nullable && !after.nullable)
    losses.push(`NULLs in ${subject} are refused, or overwritten outside strict mode.`);
  if (after.blindSpot) losses.push(`Restating ${subject} may change it: ${after.blindSpot}.`);
  return losses;
}

/** The engine that a table moves to, if that keeps no rows on disk. */
export function forgetfulEngine({ before, after }: Record<'before' | 'after', TableOptions>): string | undefined {
  const { engine = '' } = after;
  return /^(memory|heap|blackhole)$/i.test(engine) && !sameName(engine, before.engine ?? '') ? engine : undefined;
}

export function editLosses(edit: TableEdit, tables: Pick<AlterTable, 'before' | 'after' | 'settled'>): string[] {
  const { name } = tables.after;
  switch (edit.kind) {
    case 'drop-column':
      return edit.column.generated ? [] : [`The values of ${name}.${edit.column.name} are deleted.`];
    case 'modify-column':
      return columnLosses(findNamed(tables.settled ?? [], edit.before.name) ?? edit.before, edit.after, tables);
    case 'set-options': {
      const engine = forgetfulEngine(edit);
      return [
        ...(engine ? [`The ${engine} engine does not keep the rows of ${name} on disk.`] : []),
        ...(edit.before.systemVersioned && !edit.after.systemVersioned ? [`The history of ${name} is deleted.`] : []),
      ];
    }
    // These keep every row or fail. Each is listed so that a new kind of edit does not pass as safe.
    case 'add-column':
    case 'add-index':
    case 'drop-index':
    case 'rename-index':
    case 'set-index-visibility':
    case 'add-foreign-key':
    case 'drop-foreign-key':
    case 'add-check':
    case 'drop-check':
    case 'add-period':
    case 'drop-period':
    case 'set-partitioning':
      return [];
  }
}

/** How a change can lose data, as sentences; empty when it cannot. */
export function lossesOf(change: Change): string[] {
  if (change.kind === 'drop-table') return [`The rows of ${change.table.name} are deleted.`];
  if (change.kind === 'change-rows') return change.undoes ? [] : [...(change.losses ?? [])];
  if (change.kind === 'drop-object' && change.object.kind === 'sequence')
    return [`The position of the sequence ${change.object.name} is lost.`];
  return change.kind === 'alter-table' ? change.edits.flatMap((edit) => editLosses(edit, change)) : [];
}
