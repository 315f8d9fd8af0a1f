import { toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { DebugRequest } from '@shared/contract/debugger';
import { instrument } from '@shared/debugger/instrument';
import type { Legend } from '@shared/debugger/model';
import { objectKey, objectsOf, type SchemaObject } from '@shared/schema/model';
import { printObject } from '@shared/schema/print';
import { qualifiedName, quoteId } from '@shared/sql/quote';
import { LOADING_MODE, LOADING_SETUP } from '@shared/transfer/dump-format';
import { beginCreating, withoutKeyRules } from '../changes/scratch';
import type { Link } from '../connections/link';
import type { Session } from '../connections/session';
import { withDumpPlan } from '../transfer/dump/dump-plan';
import { streamInserts } from '../transfer/dump/insert-encoder';
import type { Preparation } from './prepare';

export interface Staging {
  /** In the empty scratch database. */
  session: Session;
  target: Link;
  request: DebugRequest;
  preparation: Preparation;
  signal: AbortSignal;
  progress(text: string): void;
}

/** Each goes on from where the real one's cache ends. */
async function copySequences({ session, target, request, preparation, signal }: Staging): Promise<void> {
  for (const sequence of preparation.reach.objects) {
    if (sequence.kind !== 'sequence') continue;
    const [[next] = []] = await target.withSession({ signal }, (source) =>
      source.rows(`SELECT next_not_cached_value FROM ${qualifiedName(request.database, sequence.name)}`),
    );
    await session.batch([printObject(sequence), `DO SETVAL(${quoteId(sequence.name)}, ${next}, 0)`]);
  }
}

/** From one snapshot. Resolves to notes about rows that were left out. */
async function copyTables({ session, target, request, preparation, signal, progress }: Staging): Promise<string[]> {
  const { database, mostRows } = request;
  const tables = [...preparation.reach.tables].map(({ name }) => name);
  if (tables.length === 0) return [];
  const selection = { database, tables, contents: 'all', keepDefiners: false } as const;
  return withDumpPlan(target, selection, signal, async (source, plan, finished) => {
    const cut: string[] = [];
    await withoutKeyRules(session, () => session.batch(plan.tables.map(({ create }) => create)));
    for (const table of plan.tables) {
      progress(`Copying ${table.name}…`);
      const where = mostRows === null ? undefined : `TRUE LIMIT ${mostRows}`;
      let writing: Promise<unknown> = Promise.resolve();
      const count = await streamInserts(source, { ...table, where }, table.name, (statement, _rows, release) => {
        const previous = writing;
        writing = previous.then(() => session.run(statement)).then(release);
        // Its failure is taken up by the next statement, or below.
        writing.catch(() => undefined);
        return previous;
      });
      await writing;
      const beyond = `SELECT 1 FROM ${quoteId(table.name)} LIMIT 1 OFFSET ${count}`;
      if (count === mostRows && (await source.rows(beyond)).length > 0) cut.push(table.name);
      await finished(table.name);
    }
    if (cut.length === 0) return [];
    return [
      `The copy has only the first ${countOf(mostRows ?? 0, 'row')} of ${cut.join(', ')}, so a plain call may give other results.`,
    ];
  });
}

/** A view under each table's name leads the programs to the real rows, with no change to their text. */
async function standInForTables({ session, request, preparation }: Staging): Promise<string[]> {
  await session.batch(
    [...preparation.reach.tables].map(
      ({ name }) =>
        `CREATE ALGORITHM = MERGE SQL SECURITY INVOKER VIEW ${quoteId(name)} AS SELECT * FROM ${qualifiedName(request.database, name)}`,
    ),
  );
  return [];
}

function recorded(object: SchemaObject, { session, preparation }: Staging, legend: Legend): SchemaObject {
  if (object.kind === 'view' || object.kind === 'event' || object.kind === 'sequence') return object;
  const { program, reach, outermost, notes } = preparation;
  const table = [...reach.tables].find(({ name }) => object.kind === 'trigger' && name === object.table);
  try {
    const copy = instrument(object, legend, {
      flavor: session.flavor,
      table,
      outermost: outermost && object === program,
    });
    // A server with a binary log wants this promise of a function, and does not check it.
    return copy.kind === 'function' ? { ...copy, dataAccess: 'READS SQL DATA' } : copy;
  } catch (error) {
    const { code, message } = toErrorInfo(error);
    if (code !== 'unread-program') throw error;
    notes.push(`The ${object.kind} ${object.name} was not recorded. ${message}`);
    return object;
  }
}

/** Fills the scratch database with what the run can reach, its programs made to record themselves. */
export async function stage(staging: Staging): Promise<Legend> {
  const { session, request, preparation } = staging;
  const { schema, reach, notes } = preparation;
  const onCopy = request.rows === 'copy';
  session.defer(LOADING_SETUP, { sqlMode: LOADING_MODE });
  await copySequences(staging);
  notes.push(...(await (onCopy ? copyTables(staging) : standInForTables(staging))));

  const legend: Legend = { programs: [], points: [], scopes: [] };
  // In the schema's order, which is the one in which triggers fire.
  const objects = objectsOf(schema)
    .filter(
      (object) => reach.objects.has(object) && object.kind !== 'sequence' && (onCopy || object.kind !== 'trigger'),
    )
    .map((object) => recorded(object, staging, legend));
  for (const object of objects.filter(({ kind }) => kind !== 'view')) {
    // A program keeps the collation of the session that made it.
    const collation = preparation.collations.get(`${object.kind} ${object.name}`);
    if (collation) session.defer(`SET collation_connection = ${session.quote(collation)}`);
    await beginCreating(session, [object], () => false);
  }
  for (const setting of preparation.settings) session.defer(setting);
  const views = objects.filter(({ kind }) => kind === 'view');
  const broken = await beginCreating(session, views, () => true);
  await session.settle();
  for (const view of views) if (broken.has(objectKey(view))) notes.push(`The view ${view.name} could not be copied.`);
  return legend;
}
