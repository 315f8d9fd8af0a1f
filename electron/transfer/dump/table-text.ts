import { printTable } from '@shared/schema/print';
import { quoteId } from '@shared/sql/quote';
import { mayHideSomething } from '../../catalog/blind-spots';
import { readTables } from '../../catalog/read-schema';
import type { Session } from '../../connections/session';

export interface TableText {
  create: string;
  /** ENUM and SET columns with a member that the text may misspell. Their values must travel as positions. */
  byPosition: string[];
}

/** The server's own CREATE TABLE, except where that hides a default or a member: then it is printed afresh. */
export async function readCreateTables(
  session: Session,
  database: string,
  names: readonly string[],
  notes: string[],
): Promise<TableText[]> {
  const shown = await session.batch(names.map((name) => `SHOW CREATE TABLE ${quoteId(name)}`));
  const texts = shown.map(({ rows }) => rows[0]?.[1] ?? '');
  const suspects = names.filter((_, index) => mayHideSomething(texts[index] ?? ''));
  const models = new Map(
    (suspects.length > 0 ? await readTables(session, database, suspects) : []).map((table) => [table.name, table]),
  );
  return names.map((name, index) => {
    const create = texts[index] ?? '';
    const table = models.get(name);
    if (!table) return { create, byPosition: [] };
    if (table.unsupported)
      notes.push(`The server may show a default or an ENUM member of ${name} inexactly; check it after loading.`);
    for (const { name: column, blindSpot } of table.columns) {
      if (blindSpot) notes.push(`Check the definition of ${name}.${column} after loading: ${blindSpot}.`);
    }
    const hidden = table.columns.filter(({ type, blindSpot }) => type.values && (blindSpot || table.unsupported));
    return {
      create: table.unsupported ? create : printTable(table, { vendor: session.flavor.vendor }),
      byPosition: hidden.map((column) => column.name),
    };
  });
}
