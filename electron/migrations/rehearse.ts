import { EE_COLLATION } from '@shared/codegen/migrations/forge/table-attributes';
import { FORMATS } from '@shared/codegen/migrations/formats/all';
import type { MigrationFile } from '@shared/codegen/migrations/formats/format';
import type { MigrationSettings } from '@shared/codegen/migrations/settings';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Rehearsal, RehearsalStage } from '@shared/contract/changes';
import type { Encoding, Plan } from '@shared/schema/model';
import { diffDefaults, ResolvedPlan } from '@shared/schema/plan';
import { splitStatements } from '@shared/sql/splitter';
import { type Runner, rehearsePlan } from '../changes/rehearsal';
import { adoptTargetSettings, runStatements, type Scratch } from '../changes/scratch';
import type { App } from '../connections/app';
import { runMigrationText } from './execute';

interface FilesToRehearse {
  plan: Plan;
  settings: MigrationSettings;
  migrations: readonly { files: readonly MigrationFile[] }[];
  scratchConnectionId?: string;
  target?: DatabaseRef;
}

/** What the framework would give to a table that states no encoding. */
function configuredEncoding({ format, charset, collation }: MigrationSettings): Encoding {
  if (!FORMATS[format].forge) return {};
  if (charset) return { charset, collation };
  return format === 'ee' ? { charset: 'utf8mb4', collation: EE_COLLATION } : {};
}

/** The database's own encoding at this point of the rehearsal. */
async function ownEncoding({ session, defaults }: Scratch, plan: Plan): Promise<Encoding> {
  if (defaults && diffDefaults(plan).length === 0) return defaults;
  const [[charset, collation] = []] = await session.rows('SELECT @@character_set_database, @@collation_database');
  return { charset: charset ?? undefined, collation: collation ?? undefined };
}

function runner({ plan, settings, migrations }: FilesToRehearse, direction: 'up' | 'down'): Runner {
  const framework = FORMATS[settings.format].forge;
  const files = (direction === 'up' ? migrations : migrations.toReversed()).flatMap((migration) => migration.files);
  return async (scratch) => {
    const { session, server } = scratch;
    // A runner starts from the server's own settings, not from those with which we apply a plan.
    adoptTargetSettings(server, session);
    if (!framework) {
      const scripts = files.filter(({ fileName }) => fileName.endsWith(`.${direction}.sql`));
      return runStatements(
        session,
        scripts.flatMap(({ text }) => splitStatements(text).map(({ sql }) => sql)),
      );
    }
    const own = await ownEncoding(scratch, plan);
    const { charset = own.charset, collation = own.collation } = configuredEncoding(settings);
    for (const { text } of files) {
      await runMigrationText(session, text, direction, {
        framework,
        prefix: settings.prefix,
        strict: settings.strict,
        charset,
        collation,
      });
    }
  };
}

/** Rehearses the text of migration files: PHP through the projects' reader, with the framework's own Forge. */
export function rehearseFiles(
  app: App,
  request: FilesToRehearse,
  { signal, progress }: { signal: AbortSignal; progress?: (stage: RehearsalStage) => void },
): Promise<Rehearsal> {
  const { plan, settings, scratchConnectionId, target } = request;
  // Where neither schema has a default, the goal is a database that has the framework's.
  const encoding = plan.before.charset || plan.after.charset ? {} : configuredEncoding(settings);
  const within = encoding.charset
    ? { ...plan, before: { ...plan.before, ...encoding }, after: { ...plan.after, ...encoding } }
    : plan;
  return rehearsePlan(app, ResolvedPlan.of(within), {
    scratchConnectionId,
    target,
    signal,
    onStage: progress,
    up: runner(request, 'up'),
    down: runner(request, 'down'),
  });
}
