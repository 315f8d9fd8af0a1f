import { toErrorInfo } from '@shared/base/error';
import { toText } from '@shared/php/bytes';
import type { Place, RanStatement } from '@shared/projects/lint/model';
import { type Alteration, readAlteration, readCopy } from '@shared/projects/lint/statements';
import { factsOf, verbOf } from '@shared/projects/statement-facts';
import { EMPTY_SCHEMA, findNamed, type Schema, withoutOwnName } from '@shared/schema/model';
import { has } from '@shared/sql/capabilities';
import { findTable } from '@shared/sql/table-names';
import { readTables } from '../../catalog/read-schema';
import { addsRequiredDate, copiesAlways, REQUIRED_DATE_BLOCKS, refusalToBeGentle } from '../../changes/predict-locks';
import { isRefusal } from '../../connections/refusals';
import type { Intercept } from '../../migrations/execute';
import { sharingTables, type Workbench } from '../scratch';

const CHANGES_SCHEMA = /^(CREATE|ALTER|DROP|RENAME|EXECUTE|CALL|BEGIN|IF)$/;
const CHANGES_ROWS = /^(UPDATE|DELETE|TRUNCATE|REPLACE)$/;

interface Watch {
  bench: Workbench;
  /** Where a statement is put whose own line is not known. */
  place: Place;
  statements: RanStatement[];
}

/** Notes what each statement of a file does to the scratch database, in the server's own words. */
export class Watcher {
  /** As the last statement left it. */
  schema: Schema = EMPTY_SCHEMA;
  #watch: Watch | undefined;

  async refresh(bench: Workbench): Promise<Schema> {
    this.schema = sharingTables((await bench.read()).schema, this.schema);
    return this.schema;
  }

  async during<T>(bench: Workbench, place: Place, work: () => Promise<T>): Promise<[T, RanStatement[]]> {
    const statements: RanStatement[] = [];
    this.#watch = { bench, place, statements };
    try {
      return [await work(), statements];
    } finally {
      this.#watch = undefined;
    }
  }

  readonly intercept: Intercept = async (bytes, line, send) => {
    if (!this.#watch) return send(bytes);
    const { bench, place, statements } = this.#watch;
    const sql = toText(bytes);
    const verb = verbOf(sql);
    if (!CHANGES_SCHEMA.test(verb) && !CHANGES_ROWS.test(verb) && !readCopy(sql)) return send(bytes);

    const before = this.schema;
    const alteration = readAlteration(bytes);
    const { reply, blocks } = await sendGently(bench, bytes, alteration, send);
    if (CHANGES_SCHEMA.test(verb)) await this.#readAfter(bench, sql);
    const ran = { ...place, line: line ?? place.line, sql, before, after: this.schema };
    statements.push({ ...ran, blocks: bench.server.weaker ? undefined : (blocks ?? unreportedBlock(bench, ran)) });
    return reply;
  };

  /** Most statements alter one table, and reading only that keeps a large schema quick. */
  async #readAfter(bench: Workbench, sql: string): Promise<unknown> {
    const { schema } = this;
    const name = factsOf(sql).renames.length === 0 ? readAlteration(sql)?.table : undefined;
    const old = findTable(schema, schema.tables, name ?? '');
    const database = bench.session.database ?? '';
    const [now] = old ? await readTables(bench.session, database, [old.name]) : [];
    if (!now) return this.refresh(bench);
    const [own = now] = withoutOwnName({ ...EMPTY_SCHEMA, tables: [now] }, database).tables;
    this.schema = { ...schema, tables: schema.tables.map((table) => (table === old ? own : table)) };
    return this.schema;
  }
}

/** Asks for the gentlest way first, on the file's own session, since its settings decide what the server allows. */
async function sendGently<T>(
  { server }: Workbench,
  sql: string,
  alteration: Alteration | undefined,
  send: (sql: string) => Promise<T>,
): Promise<{ reply: T; blocks?: string }> {
  if (!alteration || alteration.asksForLock) return { reply: await send(sql), blocks: alteration && '' };
  let blocks: string | undefined;
  for (const clause of alteration.mayCopy || copiesAlways(server)
    ? ['LOCK=NONE']
    : ['ALGORITHM=INSTANT', 'LOCK=NONE']) {
    try {
      return { reply: await send(alteration.withClause(clause)) };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      // Any other refusal is the statement's own, and comes again in its own words.
      blocks = refusalToBeGentle(toErrorInfo(error));
    }
  }
  return { reply: await send(sql), blocks: blocks?.replace(/^LOCK=NONE.* is not supported.*/, '') };
}

/** An empty table is let off a lock that one with rows is not. */
function unreportedBlock({ session }: Workbench, { sql, before, after }: RanStatement): string | undefined {
  const [old, now] = [before, after].map((schema) =>
    findTable(schema, schema.tables, readAlteration(sql)?.table ?? ''),
  );
  if (!old || !now || now.columns.length <= old.columns.length || !has(session.flavor, 'locksToAddRequiredDates'))
    return undefined;
  const added = now.columns.filter(({ name }) => !findNamed(old.columns, name));
  return added.some((column) => addsRequiredDate({ kind: 'add-column', column })) ? REQUIRED_DATE_BLOCKS : undefined;
}
