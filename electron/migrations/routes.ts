import { inspectDestination, recordMigrations, rehearseMigrations, saveMigrations } from '@shared/contract/migrations';
import type { App } from '../core/app';
import { resolveUserPath } from '../core/paths';
import type { Router } from '../core/router';
import { recordAsRun } from '../projects/record';
import { findDestination } from './destination';
import { rehearseFiles } from './rehearse';
import { saveMigrationFiles } from './save';

export function register(router: Router, app: App): void {
  router.handle(inspectDestination, ({ dir }) => findDestination(app, dir));
  router.handle(rehearseMigrations, (input, context) => rehearseFiles(app, input, context));
  router.handle(saveMigrations, ({ dir, migrations, seenFileNames }) =>
    saveMigrationFiles(resolveUserPath(dir), migrations, seenFileNames),
  );
  router.handle(recordMigrations, ({ projectDir, paths, target }) =>
    recordAsRun(app, { dir: projectDir, paths, target }),
  );
}
