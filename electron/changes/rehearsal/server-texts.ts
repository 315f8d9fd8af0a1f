import { comparableText, withoutGeneratedKey } from '@shared/schema/compare';
import { type Mismatch, type ObjectName, objectKey } from '@shared/schema/model';
import { tableNameKey } from '@shared/sql/table-names';
import type { Definitions } from '../../catalog/definitions';
import type { Link } from '../../connections/link';
import type { Scratch } from '../scratch';

/** Definitions as a server words them, by their keys. */
export type ServerTexts = Map<string, { object: ObjectName; text: string; comparable: string; unkeyed: string }>;

/** For each server, each character set's default collation. */
const defaultCollations = new WeakMap<Link, Map<string, string>>();

/** Asks, with the session's next call, for what `serverTextsOf` needs to know of the server. */
export function askForCollations({ session, server: { link } }: Scratch): void {
  if (defaultCollations.has(link)) return;
  session.defer('SHOW CHARACTER SET', {
    onResult: ({ rows }) =>
      defaultCollations.set(link, new Map(rows.map(([charset, , collation]) => [charset ?? '', collation ?? '']))),
  });
}

/** Those of a scratch database's definitions that have one of `keys`. */
export function serverTextsOf(scratch: Scratch, definitions: Definitions, keys: ReadonlySet<string>): ServerTexts {
  const {
    session: { flavor },
    database,
  } = scratch;
  const wanted = new Set([...keys].map((key) => tableNameKey(flavor, key)));
  const keyOf = (object: ObjectName): string => tableNameKey(flavor, objectKey(object));
  const items = definitions.items.filter((object) => wanted.has(keyOf(object)));
  const collations = defaultCollations.get(scratch.server.link) ?? new Map<string, string>();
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
