import { readExisting, saveModels } from '@shared/contract/models';
import type { Router } from '../core/router';
import { readModelFiles, writeModelFiles } from './model-files';

export function register(router: Router): void {
  router.handle(readExisting, ({ dir, paths }) => readModelFiles(dir, paths));
  router.handle(saveModels, ({ dir, files }) => writeModelFiles(dir, files));
}
