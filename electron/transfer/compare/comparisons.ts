import { AppError } from '@shared/base/error';
import { throttled } from '@shared/base/throttle';
import type { RowsRequest } from '@shared/contract/compare-rows';
import { EMPTY_SCHEMA, findNamed, type Schema, storedColumns, type Table } from '@shared/schema/model';
import { findTable } from '@shared/sql/table-names';
import { readColumnFacts } from '../../catalog/column-facts';
import { readSchema } from '../../catalog/read-schema';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import type { Job } from '../job';
import { readTable } from '../read-table';
import { startSnapshot } from '../snapshot';
import { type OpenTable, pairTables } from './pair-tables';
import { parentsFirst } from './steps';
import { TableComparison } from './table-comparison';

export interface Comparisons {
  /** The target's. */
  readonly schema: Schema;
  /** Parents first. */
  readonly tables: readonly TableComparison[];
  readonly unpaired: string[];
  readonly notes: string[];
}

interface Pairing {
  /** The target's table, then the source's. */
  pairs: [Table, Table][];
  unpaired: string[];
  notes: string[];
}

function pairByName(target: Schema, source: Schema, skipped: readonly string[]): Pairing {
  const unknown = skipped.find((name) => ![target, source].some((side) => findTable(side, side.tables, name)));
  if (unknown)
    throw new AppError('no-such-table', `Neither database has a table named ${unknown}.`, { hint: 'Check the name.' });
  const rule = target.lowerCaseTableNames ? target : source;
  const skips = skipped.map((name) => ({ name }));
  const kept = ({ tables }: Schema): Table[] => tables.filter(({ name }) => !findTable(rule, skips, name));
  const [own, others] = [kept(target), kept(source)];
  const place = new Map(parentsFirst(target).map((name, at) => [name, at]));
  const pairs = own
    .toSorted((a, b) => (place.get(a.name) ?? 0) - (place.get(b.name) ?? 0))
    .flatMap((table): [Table, Table][] => {
      const other = findTable(rule, others, table.name);
      return other && storedColumns(table).some(({ name }) => findNamed(storedColumns(other), name))
        ? [[table, other]]
        : [];
    });
  const paired = new Set(pairs.flat());
  const lone = [others, own].map((tables) => tables.filter((table) => !paired.has(table)).map(({ name }) => name));
  const notes = lone.flatMap((names, at) =>
    names.length > 0
      ? `Not compared, since the ${at === 0 ? 'target' : 'source'} has no such table: ${names.join(', ')}.`
      : [],
  );
  return { pairs, unpaired: lone.flat(), notes };
}

async function openSnapshot(session: Session, database: string, only?: string): Promise<(table: Table) => OpenTable> {
  const facts = await readColumnFacts(session, database, only);
  await startSnapshot(session);
  return (table) => ({ session, table, facts: facts.get(only ?? table.name) ?? [] });
}

async function compare(target: Session, source: Session, request: RowsRequest, job: Job): Promise<Comparisons> {
  const { table: named, chosen } = request;
  const [{ schema }, sourceSchema] = await Promise.all([
    readSchema(target, request.target.database),
    named ? EMPTY_SCHEMA : readSchema(source, request.source.database).then((loaded) => loaded.schema),
  ]);
  const { pairs, unpaired, notes }: Pairing = named
    ? {
        pairs: [
          await Promise.all([
            readTable(target, { ...request.target, table: named.target }),
            readTable(source, { ...request.source, table: named.source }),
          ]),
        ],
        unpaired: [],
        notes: [],
      }
    : pairByName(schema, sourceSchema, request.skipTables ?? []);
  const missing = chosen?.find(({ table }) => !pairs.some(([{ name }]) => name === table));
  if (missing)
    throw new AppError('no-such-table', `${missing.table} is not a table of both sides.`, { hint: 'Compare again.' });
  const [inTarget, inSource] = await Promise.all([
    openSnapshot(target, request.target.database, named?.target),
    openSnapshot(source, request.source.database, named?.source),
  ]);

  const progress = throttled(job.progress);
  const tables: TableComparison[] = [];
  let done = 0;
  for (const [at, [own, other]] of pairs.entries()) {
    const choice = chosen?.find(({ table }) => table === own.name);
    if (chosen && !choice) continue;
    const pair = await pairTables(inTarget(own), inSource(other), { key: named?.key, orWholeRows: !named });
    const comparison = new TableComparison(pair, request.actions, choice);
    await comparison.scan((rows) => {
      done += rows;
      progress({
        step: named ? 'Comparing' : `Comparing ${own.name}`,
        done,
        unit: 'row',
        fraction: named ? undefined : at / pairs.length,
      });
    });
    tables.push(comparison);
    notes.push(...pair.notes.map((note) => (named ? note : `${own.name}: ${note}`)));
  }
  return { schema, tables, unpaired, notes };
}

/** Finds the differences, and keeps a snapshot of each side open while `use` reads their rows. */
export async function withComparisons<Result>(
  app: App,
  request: RowsRequest,
  job: Job,
  use: (comparisons: Comparisons) => Promise<Result>,
): Promise<Result> {
  const { signal } = job;
  const targetLink = await app.connections.link(request.target.connectionId);
  const sourceLink = await app.connections.link(request.source.connectionId);
  return targetLink.withSession({ database: request.target.database, signal }, (target) =>
    sourceLink.withSession({ database: request.source.database, signal }, async (source) =>
      use(await compare(target, source, request, job)),
    ),
  );
}
