import { comparableText, withoutGeneratedKey } from '@shared/schema/compare';
import { type Mismatch, type ObjectName, objectKey } from '@shared/schema/model';
import { tableNameKey } from '@shared/sql/table-names';
import { fetchDefinitions, inPlainMode } from '../../catalog/definitions';
import type { Session } from '../../connections/session';

/** Definitions as a server words them, by their keys. */
export type ServerTexts = Map<string, { object: ObjectName; text: string; comparable: string; unkeyed: string }>;

/** Reads the definitions that have one of `keys`. */
export async function readServerTexts(
  { session, database }: { session: Session; database: string },
  keys: ReadonlySet<string>,
): Promise<ServerTexts> {
  const { flavor } = session;
  const wanted = new Set([...keys].map((key) => tableNameKey(flavor, key)));
  const keyOf = (object: ObjectName): string => tableNameKey(flavor, objectKey(object));
  const only = (object: ObjectName): boolean => wanted.has(keyOf(object));
  const { items } = await inPlainMode(session, () => fetchDefinitions(session, database, { only }));
  const charsets = await session.rows('SHOW CHARACTER SET');
  const collations = new Map(charsets.map(([charset, , collation]) => [charset ?? '', collation ?? '']));
  const setting = { database, collations, ignoresCase: flavor.lowerCaseTableNames !== undefined };
  return new Map(
    items.map(({ kind, name, text = '', sqlMode }) => [
      keyOf({ kind, name }),
      {
        object: { kind, name },
        text,
        comparable: comparableText({ kind, text, sqlMode }, setting),
        unkeyed: comparableText({ kind, text: withoutGeneratedKey(text), sqlMode }, setting),
      },
    ]),
  );
}

/** What differs in the server's own words, whether or not our diff can see it. */
export function textMismatches(actual: ServerTexts, expected: ServerTexts): Mismatch[] {
  // The server may add a generated key, but one that was expected must be there.
  const agrees = (key: string): boolean =>
    [actual.get(key)?.comparable, actual.get(key)?.unkeyed].includes(expected.get(key)?.comparable);
  return [...new Map([...actual, ...expected])]
    .filter(([key]) => !agrees(key))
    .map(([key, { object }]) => ({ object, expected: expected.get(key)?.text, actual: actual.get(key)?.text }));
}
