import { comparableText, withoutGeneratedKey } from '@shared/schema/compare';
import { type Mismatch, type ObjectName, objectKey } from '@shared/schema/model';
import type { Flavor } from '@shared/sql/flavor';
import { tableNameKey } from '@shared/sql/table-names';
import { type Definitions, fetchDefinitions, inPlainMode } from '../../catalog/definitions';
import type { Session } from '../../connections/session';

/** Definitions as a server words them, by their keys. */
export type ServerTexts = Map<string, { object: ObjectName; text: string; comparable: string; unkeyed: string }>;

/** Each character set's default collation. A link's sessions share one flavor, which stands for their server. */
const defaultCollations = new WeakMap<Flavor, Map<string, string>>();

/** Asks, with the session's next call, for what `serverTextsOf` needs to know of the server. */
export function askForCollations(session: Session): void {
  if (defaultCollations.has(session.flavor)) return;
  session.defer('SHOW CHARACTER SET', {
    onResult({ rows }): void {
      const pairs = rows.map(([charset, , collation]) => [charset ?? '', collation ?? ''] as const);
      defaultCollations.set(session.flavor, new Map(pairs));
    },
  });
}

/** Reads the definitions that have one of `keys`. */
export async function readServerTexts(
  { session, database }: { session: Session; database: string },
  keys: ReadonlySet<string>,
): Promise<ServerTexts> {
  askForCollations(session);
  return serverTextsOf(session, await inPlainMode(session, () => fetchDefinitions(session, database)), keys);
}

/** Those of the definitions that have one of `keys`. */
export function serverTextsOf({ flavor }: Session, definitions: Definitions, keys: ReadonlySet<string>): ServerTexts {
  const { database } = definitions;
  const wanted = new Set([...keys].map((key) => tableNameKey(flavor, key)));
  const keyOf = (object: ObjectName): string => tableNameKey(flavor, objectKey(object));
  const items = definitions.items.filter((object) => wanted.has(keyOf(object)));
  const collations = defaultCollations.get(flavor) ?? new Map<string, string>();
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
