import { AppError } from '@shared/base/error';
import type { DatabaseRef } from '@shared/contract/catalog';
import { findFile, type Step } from '@shared/projects/history';
import { withOutcome } from '@shared/projects/outcome';
import { namesIn, objectsOf, type Schema } from '@shared/schema/model';
import { sameTableName } from '@shared/sql/table-names';
import { buildInScratch } from '../../changes/scratch';
import type { App } from '../../connections/app';
import type { Session } from '../../connections/session';
import type { Project } from '../detect';
import { listMigrations } from '../files';
import { historyTableNames } from '../history';
import { Decisions } from '../run';
import { withWorkbench } from './build';

/** The scratch database may be on the real server, where a trigger that a file sets off could write to real tables. */
export async function refuseReachingOut(session: Session, schema: Schema): Promise<void> {
  const named = objectsOf(schema).flatMap(({ kind, body }) => (kind === 'view' ? [] : [namesIn(body)]));
  if (named.length === 0) return;
  const outside = [
    ...(await session.rows('SHOW DATABASES')).map(([name]) => name?.toLowerCase() ?? ''),
    'prepare',
    'execute',
  ];
  if (named.some((names) => outside.some((name) => names.has(name))))
    throw new AppError('reaches-out', 'A stored program may reach another database.');
}

/** What a database's schema becomes when these files run, by running them on an empty copy. It asks no question. */
export async function schemaAfterFiles(
  app: App,
  project: Project,
  { live, ids, target, signal }: { live: Schema; ids: string[]; target: DatabaseRef; signal?: AbortSignal },
): Promise<Schema> {
  const { files } = await listMigrations(project);
  const steps = ids.map((id): Step => ({ file: findFile(files, id), direction: 'up' }));
  const decided = await new Decisions(project, steps, signal).all();
  const tables = live.tables.filter(
    ({ name }) => !historyTableNames(project).some((own) => sameTableName(live, own, name)),
  );
  return withWorkbench(app, project, { target, signal, unasked: true }, async (bench) => {
    await refuseReachingOut(bench.session, live);
    await buildInScratch(bench.session, { ...live, tables }, () => true);
    const before = await bench.read();
    await bench.startAfresh();
    for (const step of decided) {
      const { failure } = await bench.run(step);
      if (failure) throw new AppError('cannot-build', failure.error.message);
    }
    return withOutcome(live, before.schema, (await bench.read()).schema);
  });
}
