import { objectsOf, type Rename, type Schema, type SchemaObject, sameName, tableRenamesOf } from '../schema/model';
import { catalogOf, type Reading, readDefinition } from './definitions';
import { followMembers } from './member-literals';
import { type MemberChange, memberRenamer } from './members';
import type { Catalog } from './resolver';
import type { ColumnName } from './scope';

/** What is called otherwise afterwards. */
export interface Renaming {
  readonly renames: readonly Rename[];
  readonly members?: readonly MemberChange[];
  /** The tables as they will be, so that no column that goes is written into a definition. */
  readonly goal?: Schema;
}

export interface Followed {
  /** In the order given. One that needed no change is the same object. */
  readonly objects: SchemaObject[];
  /** What could not be followed, as sentences. */
  readonly unfollowed: string[];
}

/** A table's old name, with that of its column for a renamed column. */
export interface OldName {
  readonly table: string;
  readonly column?: string;
}

export function oldNamesOf(renames: readonly Rename[]): OldName[] {
  const formerNames = new Map([...tableRenamesOf(renames)].map(([from, to]) => [to, from]));
  return renames.map((rename) =>
    rename.kind === 'table'
      ? { table: rename.from }
      : { table: formerNames.get(rename.table) ?? rename.table, column: rename.from },
  );
}

/** Whether the text holds the name, and not as part of a longer one. */
export function holdsWord(text: string, name: string): boolean {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`(?<![\\p{L}\\p{N}_$])${escaped}(?![\\p{L}\\p{N}_])`, 'iu').test(text);
}

/** Cheap, and errs towards yes. */
function mayMention(object: SchemaObject, words: readonly string[]): boolean {
  const text = [object.body, 'table' in object && object.table, 'parameters' in object && object.parameters]
    .join('\n')
    .toLowerCase();
  return words.some((word) => text.includes(word.toLowerCase().split(/[`"'\\]/)[0] ?? ''));
}

function unfollowedNames({ resolver, unread }: Reading, names: readonly OldName[]): [at: number, what: string][] {
  const { sql } = resolver;
  const found = resolver.doubts.map((at): [number, string] => [
    at,
    `what ${sql.written({ from: at, to: at + 1 })} means there cannot be settled`,
  ]);
  const whole = sql.written(sql.whole);
  for (const [at, token] of sql.tokens.entries()) {
    const text = sql.string(at);
    const isUnread = unread.some(({ from, to }) => at >= from && at < to);
    if (text === undefined && !isUnread) continue;
    for (const { table, column } of names) {
      const name = column ?? table;
      if (text === undefined ? !sameName(sql.name(at) ?? '', name) : !holdsWord(text, name)) continue;
      if (!resolver.tables.has(table) && !holdsWord(whole, table)) continue;
      found.push([
        at,
        token.kind === 'string' ? `a string holds ${name}` : `${name} is in a statement that is not followed`,
      ]);
    }
  }
  for (const at of sql.tokens.keys()) {
    const prepares = sql.word(at) === 'PREPARE' && sql.word(at + 2) === 'FROM';
    if (names.length > 0 && (prepares || (sql.word(at) === 'EXECUTE' && sql.word(at + 1) === 'IMMEDIATE')))
      found.push([at, `${prepares ? 'PREPARE' : 'EXECUTE IMMEDIATE'} runs SQL that is only known at run time`]);
  }
  return found;
}

function unfollowedMembers({ resolver }: Reading, changes: readonly MemberChange[]): [at: number, what: string][] {
  const { sql } = resolver;
  return changes.flatMap((change) => {
    const uses = resolver.columns.filter(({ table, column }) => table === change.table && column === change.column);
    const followed = uses.flatMap(({ path }) => followMembers(sql, path, memberRenamer(change)));
    if (uses.length === 0 && !resolver.tables.has(change.table)) return [];
    return [...sql.tokens.keys()].flatMap((at): [number, string][] => {
      const text = followed.includes(at) ? undefined : sql.string(at);
      const move = change.moves.find(({ from }) => text !== undefined && from !== '' && holdsWord(text, from));
      return move ? [[at, `a string holds ${move.from}, a member of ${change.table}.${change.column}`]] : [];
    });
  });
}

/** Rewrites views and programs, which were written against `schema`, so that they do the same after the renaming. */
export function followRenaming(schema: Schema, objects: readonly SchemaObject[], renaming: Renaming): Followed {
  const { renames, members = [], goal } = renaming;
  if (renames.length + members.length === 0) return { objects: [...objects], unfollowed: [] };
  const catalog = catalogOf(schema, renames, goal);
  const names = oldNamesOf(renames);
  const tableNames = tableRenamesOf(renames);
  const words = [...names.map(({ table }) => table), ...members.flatMap(({ moves }) => moves.map(({ from }) => from))];
  const unfollowed: string[] = [];

  function follow(object: SchemaObject): SchemaObject {
    if (!mayMention(object, [...words, 'prepare', 'immediate'])) return object;
    const reading = readDefinition(object, catalog);
    const { sql } = reading.resolver;
    const left = [...unfollowedNames(reading, names), ...unfollowedMembers(reading, members)].sort(([a], [b]) => a - b);
    for (const [at, what] of left)
      unfollowed.push(`In the ${object.kind} ${object.name}, line ${sql.lineOf(at)}: ${what}.`);
    let result = sql.rewritten() === object.body ? object : { ...object, body: sql.rewritten() };
    if ('parameters' in result && reading.parameters !== undefined && reading.parameters !== result.parameters)
      result = { ...result, parameters: reading.parameters };
    const table = result.kind === 'trigger' ? tableNames.get(result.table) : undefined;
    return result.kind === 'trigger' && table !== undefined ? { ...result, table } : result;
  }

  return { objects: objects.map(follow), unfollowed: [...new Set(unfollowed)] };
}

function uses(object: SchemaObject, catalog: Catalog, { table, column }: OldName): boolean {
  if (!mayMention(object, [table])) return false;
  const { tables, columns } = readDefinition(object, catalog).resolver;
  const isIt = (use: ColumnName): boolean => use.table === table && use.column === column;
  return column === undefined ? tables.has(table) : columns.some(isIt);
}

/** The views and programs that name a table, or one of its columns. */
export function objectsUsing(schema: Schema, ...names: OldName[]): SchemaObject[] {
  const catalog = catalogOf(schema);
  return objectsOf(schema).filter((object) => names.some((name) => uses(object, catalog, name)));
}
