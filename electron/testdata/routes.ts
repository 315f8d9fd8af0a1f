import { fillTables, previewFill } from '@shared/contract/testdata';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { fill, preview } from './fill';

export function register(router: Router, app: App): void {
  router.handle(previewFill, (request, context) => preview(app, request, context));
  router.handle(fillTables, (request, context) => fill(app, request, context));
}
