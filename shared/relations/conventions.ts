import { type Column, familyOf, findNamed, primaryKeyOf, sameName, type Table } from '../schema/model';
import { referenceStem, singular, wordsOf } from './inflect';

interface Reference {
  readonly column: string;
  readonly parent: Table;
  readonly parentColumn: string;
}

/** As in `parent_has_child`. */
const JOINERS = new Set(['has', 'to']);

function nounOf(words: readonly string[]): string {
  return singular(words).join('_');
}

function soleKey(table: Table): Column | undefined {
  const parts = primaryKeyOf(table)?.parts;
  if (parts && parts.length > 1) return undefined;
  return findNamed(table.columns, parts?.[0]?.column ?? 'id');
}

function comparable(a: Column, b: Column): boolean {
  return familyOf(a.type.name) === familyOf(b.type.name);
}

/**
 * The nouns that a column may mean, best first: with the prefix of its own table (`blog_posts.tag_id` means
 * `blog_tags` before `tags`), as written, and without a role in front (`billing_address_id`). A prefix that is itself
 * a table comes last, because `posts_tags` is then a table about posts rather than the tags of a module.
 */
function candidateNouns(table: Table, stem: readonly string[], tables: ReadonlyMap<string, Table>): string[] {
  const own = singular(wordsOf(table.name));
  const prefixes = own.map((_, at) => own.slice(0, own.length - at));
  const isTable = (prefix: readonly string[]): boolean =>
    tables.has(nounOf(prefix.filter((word) => !JOINERS.has(word))));
  const modules = [...prefixes.filter((prefix) => !isTable(prefix)), []];
  return stem.flatMap((_, at) =>
    (at === 0 ? [...modules, ...prefixes.filter(isTable)] : modules).map((prefix) =>
      nounOf([...prefix, ...stem.slice(at)]),
    ),
  );
}

/** MySQL Workbench names a reference after the table and its key together: `user_iduser`. */
function workbenchStem(column: string): string[] | undefined {
  const match = /^(.+)_id\1$/i.exec(column);
  return match?.[1] ? wordsOf(match[1]) : undefined;
}

/** Gives the function that finds the references which a table's column names imply. */
export function conventionalReferences(tables: readonly Table[]): (table: Table) => Reference[] {
  const byNoun = new Map<string, Table>();
  for (const table of tables) {
    const noun = nounOf(wordsOf(table.name));
    // Where `user` and `users` both exist, the plural is the usual convention.
    if (!byNoun.has(noun) || noun !== table.name.toLowerCase()) byNoun.set(noun, table);
  }

  function referenceOf(table: Table, column: Column): Reference[] {
    const stem = referenceStem(column.name) ?? workbenchStem(column.name);
    if (!stem || column.autoIncrement || column.generated) return [];
    if (table.foreignKeys.some(({ columns }) => columns.some((name) => sameName(name, column.name)))) return [];
    const named = candidateNouns(table, stem, byNoun).map((noun) => byNoun.get(noun));
    const parent = named.find(Boolean) ?? (stem.join() === 'parent' ? table : undefined);
    const key = parent && soleKey(parent);
    if (!parent || !key || key === column || !comparable(key, column)) return [];
    // `stripe_customer_id` in `customers` is somebody else's name for the row, not a link to another row.
    if (parent === table && stem.length > 1 && !column.nullable) return [];
    return [{ column: column.name, parent, parentColumn: key.name }];
  }

  return (table) => table.columns.flatMap((column) => referenceOf(table, column));
}

/** True for `posts_tags`, `article_tag` and `parent_has_child`, in either order and after any shared prefix. */
export function namesBothTables(pivot: string, first: string, second: string): boolean {
  const nouns = (name: string): string[] =>
    wordsOf(name)
      .filter((word) => !JOINERS.has(word))
      .flatMap((word) => singular([word]));
  const own = nouns(pivot);
  const [a, b] = [nouns(first), nouns(second)];
  const expected = new Set([...a, ...b]);
  return (
    own.length > 1 && own.every((word) => expected.has(word)) && [a, b].every((each) => own.includes(each.at(-1) ?? ''))
  );
}
