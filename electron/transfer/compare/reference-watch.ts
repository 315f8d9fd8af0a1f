import { AppError } from '@shared/base/error';
import { groupBy } from '@shared/base/group-by';
import { newOrphan, orphansSql } from '@shared/relations/orphans';
import { qualifiedName } from '@shared/sql/quote';
import type { Session } from '../../connections/session';

interface KeyColumn {
  name: string;
  childDatabase: string;
  child: string;
  own: string;
  parentDatabase: string;
  parent: string;
  referenced: string;
}

/**
 * Notes the orphans of each foreign key from or to these tables, in whichever database. The function that it gives
 * throws if there are new ones, which the server does not see while its own checks are off.
 */
export async function watchReferences(
  session: Session,
  database: string,
  tables: ReadonlySet<string>,
): Promise<() => Promise<void>> {
  const here = session.quote(database);
  const parts = await session.records<KeyColumn>(
    `SELECT CONSTRAINT_NAME AS name, TABLE_SCHEMA AS childDatabase, TABLE_NAME AS child, COLUMN_NAME AS own,
       REFERENCED_TABLE_SCHEMA AS parentDatabase, REFERENCED_TABLE_NAME AS parent, REFERENCED_COLUMN_NAME AS referenced
     FROM information_schema.KEY_COLUMN_USAGE
     WHERE REFERENCED_TABLE_NAME IS NOT NULL AND (TABLE_SCHEMA = ${here} OR REFERENCED_TABLE_SCHEMA = ${here})
     ORDER BY ORDINAL_POSITION`,
  );
  const isHere = (name: string): boolean => name.toLowerCase() === database.toLowerCase();
  const touched = parts.filter(
    (part) =>
      (isHere(part.childDatabase) && tables.has(part.child)) ||
      (isHere(part.parentDatabase) && tables.has(part.parent)),
  );
  const keys = [
    ...groupBy(touched, ({ childDatabase, child, name }) => JSON.stringify([childDatabase, child, name])).values(),
  ].map((columns) => {
    const { childDatabase, child, parentDatabase, parent } = columns[0] as KeyColumn;
    const own = columns.map((column) => column.own);
    const sql = orphansSql({
      child: qualifiedName(childDatabase, child),
      columns: own,
      parent: qualifiedName(parentDatabase, parent),
      parentColumns: columns.map(({ referenced }) => referenced),
    });
    return { sql, own, parent, child: isHere(childDatabase) ? child : `${childDatabase}.${child}` };
  });
  const queries = keys.map(({ sql }) => sql);
  const before = await session.batch(queries);
  return async () => {
    const after = await session.batch(queries);
    keys.forEach(({ child, own, parent }, at) => {
      const value = newOrphan(before[at]?.rows ?? [], after[at]?.rows ?? []);
      if (value === undefined) return;
      throw new AppError(
        'would-orphan',
        `Rows of ${child} with ${own.join(', ')} = ${value} would point at no row of ${parent}.`,
        {
          hint: `Choose the differences of ${child} and ${parent} that belong together, or neither. Nothing cascades to a row that was not chosen.`,
        },
      );
    });
  };
}
