import { createHash } from 'node:crypto';
import { AppError, isCancelled } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { StepReport } from '@shared/projects/model';
import { keysChangedBy } from '@shared/projects/outcome';
import { holdsAll, type Standing, type Unsaved } from '@shared/projects/standing';
import type { Plan, Schema } from '@shared/schema/model';
import { readSchema } from '../../catalog/read-schema';
import type { App } from '../../connections/app';
import { type LoadedProject, loadProject } from '../detect';
import { listMigrations } from '../files';
import { migrate } from '../run';
import { schemaAfterFiles } from '../scratch';
import { storedLink } from './store';

/** Copying a larger schema would keep the designer waiting. */
const MOST_TABLES_COPIED = 150;

const lastBuilt = new WeakMap<App, { key: string; schema: Schema }>();

export async function readLive(
  app: App,
  { connectionId, database }: DatabaseRef,
  signal?: AbortSignal,
): Promise<Schema> {
  const link = await app.connections.link(connectionId);
  return (await link.withSession({ signal }, (session) => readSchema(session, database))).schema;
}

/** The server is the judge where one can be had without a question. Otherwise the dry run's own reading stands in. */
async function schemaAfter(
  app: App,
  project: LoadedProject,
  { plan, pending, target, signal }: { plan: Plan; pending: StepReport[]; target: DatabaseRef; signal?: AbortSignal },
): Promise<Schema> {
  const live = plan.before;
  if (live.tables.length > MOST_TABLES_COPIED) return plan.after;
  const key = createHash('sha256')
    .update(JSON.stringify([target, live, pending]))
    .digest('hex');
  const known = lastBuilt.get(app);
  if (known?.key === key) return known.schema;
  const ids = pending.filter(({ outcome }) => outcome === 'done').map(({ id }) => id);
  const schema = await schemaAfterFiles(app, project, { live, ids, target, signal }).catch((error: unknown) => {
    if (signal?.aborted && isCancelled(error)) throw error;
    return plan.after;
  });
  lastBuilt.set(app, { key, schema });
  return schema;
}

function checked(unsaved: Plan[], live: Schema): Pick<Unsaved, 'unsaved' | 'overtaken'> {
  return holdsAll(unsaved, live) ? { unsaved, overtaken: false } : { unsaved: [], overtaken: true };
}

export async function readUnsaved(app: App, target: DatabaseRef, signal?: AbortSignal): Promise<Unsaved | null> {
  const link = await storedLink(app, target);
  if (!link?.unsaved?.length) return null;
  return { dir: link.dir, name: link.name, ...checked(link.unsaved, await readLive(app, target, signal)) };
}

/** A file's down knows nothing of what was applied after it, and would take that along or leave it without its base. */
export async function assertNothingUnsaved(
  app: App,
  target: DatabaseRef,
  dir: string,
  signal?: AbortSignal,
): Promise<void> {
  const found = await readUnsaved(app, target, signal);
  if (found?.dir !== dir || found.unsaved.length === 0) return;
  throw new AppError(
    'unsaved-changes',
    `Nothing was rolled back: ${target.database} has ${countOf(found.unsaved.length, 'applied change')} that no migration holds.`,
    { hint: 'Choose Save and record, or Leave out, and then roll back.' },
  );
}

export async function readStanding(
  app: App,
  { target, dir }: { target: DatabaseRef; dir?: string },
  signal?: AbortSignal,
): Promise<Standing | null> {
  const link = await storedLink(app, target);
  const path = dir ?? link?.dir;
  if (path === undefined) return null;
  const project = await loadProject(app, path);
  const command = { action: 'up', all: true } as const;
  const {
    steps,
    warnings,
    plan,
    narrowings = [],
  } = (await listMigrations(project)).files.length === 0
    ? { steps: [], warnings: [], plan: undefined, narrowings: [] }
    : await migrate(app, project, {
        target,
        command,
        dryRun: true,
        withPlan: true,
        groups: project.settings.groups,
        signal,
      });
  const pending = steps.filter(({ outcome, direction }) => outcome !== 'skipped' && direction === 'up');
  const live = plan?.before ?? (await readLive(app, target, signal));
  const schema = plan && pending.length > 0 ? await schemaAfter(app, project, { plan, pending, target, signal }) : live;
  const unsaved = (link?.dir === project.dir && link.unsaved) || [];
  return {
    dir: project.dir,
    name: project.name,
    hasBatches: project.hasBatches,
    pending,
    narrowings,
    schema,
    touched: schema === live ? [] : [...keysChangedBy({ before: live, after: schema, renames: [] })],
    ...checked(unsaved, live),
    warnings,
  };
}
