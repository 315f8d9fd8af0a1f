import { AppError } from '@shared/base/error';
import type { Relationship } from '@shared/relations/relationships';
import type { Table } from '@shared/schema/model';

/**
 * Parents first. In a circle of references, a table goes first whose own may be NULL or can point at existing rows;
 * failing that, one that points only at ids which are known in advance.
 */
export function fillOrder(
  tables: readonly Table[],
  relationships: readonly Relationship[],
  hasRows: (table: string) => boolean,
  isForeseen: (relationship: Relationship) => boolean,
): Table[] {
  const waiting = new Map(tables.map((table) => [table.name, table]));
  const needs = ({ name }: Table): Relationship[] =>
    relationships.filter(({ child, parent }) => child === name && parent !== name && waiting.has(parent));
  const ordered: Table[] = [];
  while (waiting.size > 0) {
    const left = [...waiting.values()];
    const meeting = (met: (need: Relationship) => boolean): Table[] => left.filter((table) => needs(table).every(met));
    const canWait = ({ optional, parent }: Relationship): boolean => optional || hasRows(parent);
    const ready = meeting(() => false);
    const next =
      ready.length > 0
        ? ready
        : [...meeting(canWait), ...meeting((need) => canWait(need) || isForeseen(need))].slice(0, 1);
    if (next.length === 0) {
      throw new AppError(
        'circular-references',
        `${[...waiting.keys()].join(', ')} each need a row of another before they can have one.`,
        {
          hint: 'Allow NULL in one of their foreign keys, or insert a first row yourself. Nothing was inserted.',
        },
      );
    }
    for (const table of next) waiting.delete(table.name);
    ordered.push(...next);
  }
  return ordered;
}
