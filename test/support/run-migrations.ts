import { runMigrationText } from '@main/migrations/execute';
import { FORMATS } from '@shared/codegen/migrations/formats/all';
import type { MigrationSettings } from '@shared/codegen/migrations/settings';
import type { Migration } from '@shared/codegen/migrations/write';
import { splitStatements } from '@shared/sql/splitter';
import type { liveSchema } from './schemas';

/** Runs written migrations on a real database: PHP in the framework's lax mode, and plain SQL in the test's own session. */
export async function runMigrations(
  { db, host, target }: Awaited<ReturnType<typeof liveSchema>>,
  migrations: readonly Migration[],
  { format, prefix }: MigrationSettings,
  direction: 'up' | 'down',
) {
  const framework = FORMATS[format].forge;
  const link = await host.app.connections.link(target.connectionId);
  for (const { files } of direction === 'up' ? migrations : migrations.toReversed()) {
    const { text } = files.find(({ fileName }) => framework || fileName.endsWith(`.${direction}.sql`))!;
    const settings = { framework: framework!, prefix, charset: 'utf8mb4', collation: 'utf8mb4_general_ci' };
    if (framework) await link.withSession(target, (session) => runMigrationText(session, text, direction, settings));
    else for (const { sql } of splitStatements(text)) await db.run(sql);
  }
}
