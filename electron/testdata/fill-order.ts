import { AppError } from '@shared/contract/error';
import type { Relationship } from '@shared/relations/relationships';
import type { Table } from '@shared/schema/model';

/** Parents first. In a circle of references, a table goes first whose own may be NULL or can point at existing rows. */
export function fillOrder(
  tables: readonly Table[],
  relationships: readonly Relationship[],
  hasRows: (table: string) => boolean,
): Table[] {
  const waiting = new Map(tables.map((table) => [table.name, table]));
  const needs = ({ name }: Table): Relationship[] =>
    relationships.filter(({ child, parent }) => child === name && parent !== name && waiting.has(parent));
  const ordered: Table[] = [];
  while (waiting.size > 0) {
    const left = [...waiting.values()];
    const ready = left.filter((table) => needs(table).length === 0);
    const breaker = (): Table[] =>
      left.filter((table) => needs(table).every(({ optional, parent }) => optional || hasRows(parent))).slice(0, 1);
    const next = ready.length > 0 ? ready : breaker();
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
