import { fillTables, previewFill, readFillSettings, saveFillSettings } from '@shared/contract/testdata';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { fill, preview } from './fill';
import { readSettingsFile, writeSettingsFile } from './settings-file';

export function register(router: Router, app: App): void {
  router.handle(previewFill, (request, context) => preview(app, request, context));
  router.handle(fillTables, (request, context) => fill(app, request, context));
  router.handle(readFillSettings, ({ path }) => readSettingsFile(path));
  router.handle(saveFillSettings, ({ path, settings }) => writeSettingsFile(path, settings));
}
