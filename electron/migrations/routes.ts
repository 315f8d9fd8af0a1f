import { rehearseMigrations, saveMigrations } from '@shared/contract/migrations';
import type { App } from '../connections/app';
import { resolveUserPath } from '../core/paths';
import type { Router } from '../core/router';
import { rehearseFiles } from './rehearse';
import { saveMigrationFiles } from './save';

export function register(router: Router, app: App): void {
  router.handle(rehearseMigrations, (input, context) => rehearseFiles(app, input, context));
  router.handle(saveMigrations, ({ dir, migrations, seenFileNames }) =>
    saveMigrationFiles(resolveUserPath(dir), migrations, seenFileNames),
  );
}
