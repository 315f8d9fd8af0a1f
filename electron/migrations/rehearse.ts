import { EE_COLLATION } from '@shared/codegen/migrations/forge/table-attributes';
import { FORMATS } from '@shared/codegen/migrations/formats/all';
import type { MigrationFile } from '@shared/codegen/migrations/formats/format';
import type { MigrationSettings } from '@shared/codegen/migrations/settings';
import type { DatabaseRef } from '@shared/contract/catalog';
import type { Rehearsal, RehearsalStage } from '@shared/contract/changes';
import type { Encoding, Plan } from '@shared/schema/model';
import { ResolvedPlan } from '@shared/schema/plan';
import { splitStatements } from '@shared/sql/splitter';
import { type Runner, rehearsePlan } from '../changes/rehearsal';
import { adoptTargetSettings, runStatements } from '../changes/scratch';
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

function runner({ settings, migrations }: FilesToRehearse, direction: 'up' | 'down'): Runner {
  const framework = FORMATS[settings.format].forge;
  const files = (direction === 'up' ? migrations : migrations.toReversed()).flatMap((migration) => migration.files);
  return async ({ session, server }) => {
    // A runner starts from the server's own settings, not from those with which we apply a plan.
    await adoptTargetSettings(server, session);
    if (!framework) {
      const scripts = files.filter(({ fileName }) => fileName.endsWith(`.${direction}.sql`));
      return runStatements(
        session,
        scripts.flatMap(({ text }) => splitStatements(text).map(({ sql }) => sql)),
      );
    }
    const [own] = await session.rows('SELECT @@character_set_database, @@collation_database');
    const { charset = own?.[0] ?? undefined, collation = own?.[1] ?? undefined } = configuredEncoding(settings);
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
