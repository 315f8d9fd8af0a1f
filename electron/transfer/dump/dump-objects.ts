import { inDependencyOrder, withoutDatabase } from '@shared/schema/model';
import { tokenize, tokenValue } from '@shared/sql/lexer';
import { parseSqlMode, qualifiedName, quoteId, quoteString } from '@shared/sql/quote';
import { namesDatabase, portableTrigger, withoutDefiner } from '@shared/transfer/definitions';
import { LOADING_MODE } from '@shared/transfer/dump-format';
import { coversDatabase } from '@shared/transfer/restore/privileges';
import { unlessDenied } from '../../connections/refusals';
import type { Session } from '../../connections/session';

/** A sequence, view, trigger, routine or event. */
export interface DumpObject {
  /** As SQL spells it: `VIEW`, `PACKAGE BODY`. */
  kind: string;
  database: string;
  name: string;
  /** The mode that `create` is to be read in. */
  sqlMode?: string;
  /** Restores the settings that it was made under, which it keeps. */
  setup?: string;
  create: string;
  after?: string;
}

interface Scope {
  database: string;
  views: string[];
  /** A table has the database's name. */
  namesake: boolean;
  /** The tables whose triggers are wanted. */
  owners: ReadonlySet<string>;
  /** When some tables are chosen, routines and events are left out. */
  tables?: string[];
  keepDefiners: boolean;
}

type Named = [kind: string, name: string];

export function dropStatement({ kind, name }: Pick<DumpObject, 'kind' | 'name'>): string {
  return `DROP ${kind} IF EXISTS ${quoteId(name)}`;
}

export async function readSequences(
  session: Session,
  database: string,
  names: readonly string[],
): Promise<DumpObject[]> {
  const results = await session.batch(
    names
      .map(quoteId)
      .flatMap((name) => [`SHOW CREATE SEQUENCE ${name}`, `SELECT next_not_cached_value, cycle_count FROM ${name}`]),
  );
  return names.map((name, index) => {
    const [next, cycles] = results[index * 2 + 1]?.rows[0] ?? [];
    const create = results[index * 2]?.rows[0]?.[1] ?? '';
    return { kind: 'SEQUENCE', database, name, create, after: `DO SETVAL(${quoteId(name)}, ${next}, 0, ${cycles})` };
  });
}

async function readObject(session: Session, [kind, name]: Named, scope: Scope, notes: string[]): Promise<DumpObject[]> {
  const [shown] = (await unlessDenied(session.records(`SHOW CREATE ${kind} ${quoteId(name)}`))) ?? [];
  const text = Object.entries(shown ?? {}).find(([key]) => /^(?:Create |SQL Original)/.test(key))?.[1];
  const label = `The ${kind.toLowerCase()} ${name}`;
  if (!shown || !text) {
    notes.push(`${label} is left out: the account may not read its definition.`);
    return [];
  }
  // MySQL 8 refuses this mode, which has no effect on a stored program.
  const sqlMode = shown.sql_mode?.replace(/,NO_AUTO_CREATE_USER|NO_AUTO_CREATE_USER,?/, '') ?? LOADING_MODE;
  const mode = parseSqlMode(sqlMode);
  let create = scope.keepDefiners ? text : withoutDefiner(text, mode);
  if (kind === 'VIEW')
    create = withoutDatabase(create, scope.database, undefined, scope.namesake, session.flavor).replace(
      ` VIEW ${quoteId(scope.database)}.`,
      () => ' VIEW ',
    );
  if (kind === 'TRIGGER') create = portableTrigger(create, scope.database, mode, session.flavor);
  if (kind !== 'VIEW' && namesDatabase(create, scope.database, mode, session.flavor)) {
    notes.push(`${label} names ${scope.database} in its body, and will do so wherever it is loaded.`);
  }
  const settings = { sql_mode: sqlMode, collation_connection: shown.collation_connection, time_zone: shown.time_zone };
  const assignments = Object.entries(settings).flatMap(([key, value]) =>
    typeof value === 'string' ? [`${key} = ${quoteString(value)}`] : [],
  );
  return [{ kind, database: scope.database, name, sqlMode, setup: `SET ${assignments.join(', ')}`, create }];
}

/** The server lists no trigger or routine that the account has no right to, and gives no sign that it hid any. */
async function hiddenKinds(session: Session, { database, tables }: Scope): Promise<string[]> {
  const covers = (pattern: string): boolean => coversDatabase(session.flavor, pattern, database);
  const granted = (await session.rows('SHOW GRANTS')).flatMap(([grant]) => {
    const [, privileges, pattern] = /^GRANT (.+?) ON (?:\*|`(.*)`)\.\* TO /.exec(grant ?? '') ?? [];
    if (!privileges || (pattern !== undefined && !covers(pattern.replaceAll('``', '`')))) return [];
    return [pattern === undefined ? privileges.replace(/\bSELECT\b/, 'SHOW_ROUTINE') : privileges];
  });
  const has = (privilege: RegExp): boolean =>
    granted.some((list) => list.includes('ALL PRIVILEGES') || privilege.test(list));
  return [...(has(/TRIGGER/) ? [] : ['triggers']), ...(tables || has(/ROUTINE|EXECUTE/) ? [] : ['routines'])];
}

/** Only a name after FROM or JOIN is a use: a column named like a view would make a false cycle. */
function inViewOrder(views: readonly DumpObject[]): DumpObject[] {
  const byName = new Map(views.map((view) => [qualifiedName(view.database, view.name), view]));
  return inDependencyOrder(views, ({ database, create }) => {
    const tokens = tokenize(create).filter(({ text }) => text !== '(');
    return tokens.flatMap((token, at) => {
      if (!/^(?:FROM|(?:STRAIGHT_)?JOIN)$/.test(tokens[at - 1]?.upper ?? '')) return [];
      const second = tokens[at + 1]?.text === '.' ? tokens[at + 2] : undefined;
      return byName.get(qualifiedName(second ? tokenValue(token) : database, tokenValue(second ?? token))) ?? [];
    });
  });
}

/** Routines, which views may call, then views, then the rest, whichever database each is in. */
export function inObjectOrder(objects: readonly DumpObject[]): DumpObject[] {
  return [
    ...objects.filter(({ kind }) => !/^(?:VIEW|TRIGGER|EVENT)$/.test(kind)),
    ...inViewOrder(objects.filter(({ kind }) => kind === 'VIEW')),
    ...objects.filter(({ kind }) => kind === 'TRIGGER' || kind === 'EVENT'),
  ];
}

export async function readObjects(session: Session, scope: Scope, notes: string[]): Promise<DumpObject[]> {
  const read = async (list: Named[]): Promise<DumpObject[]> => {
    const objects: DumpObject[] = [];
    for (const named of list) objects.push(...(await readObject(session, named, scope, notes)));
    return objects;
  };
  const routines = scope.tables
    ? []
    : await session.rows(
        'SELECT ROUTINE_TYPE, ROUTINE_NAME FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = DATABASE() ORDER BY ROUTINE_TYPE, ROUTINE_NAME',
      );
  const triggers = await session.rows(
    `SELECT TRIGGER_NAME, EVENT_OBJECT_TABLE FROM information_schema.TRIGGERS WHERE EVENT_OBJECT_SCHEMA = DATABASE()
     ORDER BY EVENT_OBJECT_TABLE, ACTION_TIMING, EVENT_MANIPULATION, ACTION_ORDER`,
  );
  const events = scope.tables ? [] : await unlessDenied(session.rows('SHOW EVENTS'));
  const hidden = [...(await hiddenKinds(session, scope)), ...(events ? [] : ['events'])];
  if (hidden.length > 0)
    notes.push(`The account lacks the privileges to see ${hidden.join(' or ')}; any that exist may be left out.`);
  return [
    ...(await read(routines as Named[])),
    ...inViewOrder(await read(scope.views.map((name) => ['VIEW', name]))),
    ...(await read(
      triggers.filter(([, table]) => scope.owners.has(table ?? '')).map(([name]) => ['TRIGGER', name ?? '']),
    )),
    ...(await read((events ?? []).map(([, name]) => ['EVENT', name ?? '']))),
  ];
}
