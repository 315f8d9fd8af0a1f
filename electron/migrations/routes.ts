import { inspectDestination, saveMigrations } from '@shared/contract/migrations';
import { resolveUserPath } from '../core/paths';
import type { Router } from '../core/router';
import { findDestination } from './destination';
import { saveMigrationFiles } from './save';

export function register(router: Router): void {
  router.handle(inspectDestination, ({ dir }) => findDestination(dir));
  router.handle(saveMigrations, ({ dir, migrations, seenFileNames }) =>
    saveMigrationFiles(resolveUserPath(dir), migrations, seenFileNames),
  );
}
