import { isDeepEqual } from '@shared/base/deep-equal';
import { type ForeignKey, findNamed, type Table } from '@shared/schema/model';
import { printForeignKey } from '@shared/schema/print';
import { quoteId } from '@shared/sql/quote';
import { tableNameKey } from '@shared/sql/table-names';
import type { Session } from '../../connections/session';
import { type CopyNames, readTable, runPatiently } from './table-copy';

/** Goes before the name of a key that refers to the copy. The rest is its own name, so any later run can restore it. */
const MOVED = '_ts~';
const MAX_NAME = 64;

interface Child {
  child: Table;
  /** Those that refer to the table. */
  keys: ForeignKey[];
}

/** Why the keys that refer to a table could not be moved to its copy. */
export function referenceObstacle(
  original: Table,
  altered: Table,
  fates: ReadonlyMap<string, unknown>,
  children: Child[],
): string | undefined {
  if ([original, altered].some(({ foreignKeys }) => foreignKeys.some((key) => key.referencedTable === original.name)))
    return 'it refers to itself, and that key would stay with the old table';
  const definition = (owner: Table, name: string): unknown => {
    const { type, collation = type?.name.endsWith('char') && owner.options.collation } =
      findNamed(owner.columns, name) ?? {};
    return [type, collation];
  };
  for (const { child, keys } of children) {
    if (keys.some(({ name }) => (MOVED + name).length > MAX_NAME))
      return `a foreign key of ${child.name} has too long a name to be moved`;
    const changed = keys
      .flatMap(({ referencedColumns }) => referencedColumns)
      .find(
        (name) =>
          (fates.has(name.toLowerCase()) && fates.get(name.toLowerCase()) !== name) ||
          !isDeepEqual(definition(original, name), definition(altered, name)),
      );
    if (changed) return `${child.name} refers to ${changed}, which changes`;
  }
  return undefined;
}

/**
 * The foreign keys of other tables. A key follows its parent through a rename, so each is moved to the finished copy
 * before the swap. The triggers keep the copy in step, so the key is enforced all the while.
 */
export class Children {
  readonly #session: Session;
  readonly #names: CopyNames;

  constructor(session: Session, names: CopyNames) {
    this.#session = session;
    this.#names = names;
  }

  async #list(): Promise<{ database: string; name: string }[]> {
    const { database, table, copy, retired } = this.#names;
    const quoted = (...names: string[]): string => names.map((name) => this.#session.quote(name)).join();
    return this.#session.records(
      `SELECT DISTINCT CONSTRAINT_SCHEMA AS \`database\`, TABLE_NAME AS name FROM information_schema.REFERENTIAL_CONSTRAINTS
        WHERE UNIQUE_CONSTRAINT_SCHEMA = ${quoted(database)} AND REFERENCED_TABLE_NAME IN (${quoted(table, copy)})
        AND TABLE_NAME NOT IN (${quoted(copy, retired)})`,
    );
  }

  #isSame(a: string, b: string): boolean {
    return tableNameKey(this.#session.flavor, a) === tableNameKey(this.#session.flavor, b);
  }

  async #keys(): Promise<Child[]> {
    const { database, table, copy } = this.#names;
    const found = [];
    for (const { name } of (await this.#list()).filter((child) => this.#isSame(child.database, database))) {
      const child = await readTable(this.#session, database, name);
      const keys = child.foreignKeys.filter(
        (key) => !key.referencedDatabase && [table, copy].some((parent) => this.#isSame(parent, key.referencedTable)),
      );
      found.push({ child, keys });
    }
    return found;
  }

  async obstacle(original: Table, altered: Table, fates: ReadonlyMap<string, unknown>): Promise<string | undefined> {
    const { database } = this.#names;
    const foreign = (await this.#list()).find((child) => !this.#isSame(child.database, database));
    if (foreign) return `${foreign.database}.${foreign.name}, in another database, refers to it`;
    return referenceObstacle(original, altered, fates, await this.#keys());
  }

  /** One statement for each table, so that it is never without the key. Unchecked, that reads no row. */
  async #replace(replacement: (key: ForeignKey) => ForeignKey | undefined, signal?: AbortSignal): Promise<void> {
    const session = this.#session;
    for (const { child, keys } of await this.#keys()) {
      const clauses = keys.flatMap((key) => {
        const other = replacement(key);
        return other ? [`DROP FOREIGN KEY ${quoteId(key.name)}, ADD ${printForeignKey(other, session.flavor)}`] : [];
      });
      if (clauses.length === 0) continue;
      // The server would rename an index that it made for a key after the new key, unless it has been named.
      const named = child.indexes
        .filter(({ kind, parts }) => kind === 'plain' && keys.some(({ columns }) => parts[0]?.column === columns[0]))
        .map(({ name }) => `RENAME KEY ${quoteId(name)} TO ${quoteId(name)}`);
      const alter = `ALTER TABLE ${quoteId(child.name)} ${[...named, ...clauses].join(', ')}, ALGORITHM=INPLACE`;
      await session.run('SET foreign_key_checks = 0');
      await runPatiently(session, alter, signal).finally(() => session.run('SET foreign_key_checks = 1'));
    }
  }

  moveToCopy(signal: AbortSignal): Promise<void> {
    return this.#replace((key) => ({ ...key, name: MOVED + key.name, referencedTable: this.#names.copy }), signal);
  }

  /** Before the swap this undoes the move, and after it this gives the keys their names back. */
  restore(): Promise<void> {
    return this.#replace((key) =>
      key.name.startsWith(MOVED)
        ? { ...key, name: key.name.slice(MOVED.length), referencedTable: this.#names.table }
        : undefined,
    );
  }
}
