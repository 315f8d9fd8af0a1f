import { applyRows, compareAllRows } from '@shared/contract/compare-rows';
import {
  compareRows,
  copyTables,
  dumpDatabase,
  exportRows,
  importRows,
  inspectImport,
  previewCopy,
  previewDump,
  previewExport,
  restoreDump,
} from '@shared/contract/transfer';
import type { App } from '../connections/app';
import type { Router } from '../core/router';
import { applyDifferences } from './compare/apply-rows';
import { compareDatabases, compareTables } from './compare/compare-rows';
import { copyDatabase, copyScript } from './dump/copy';
import { dumpToFile } from './dump/dump-database';
import { dumpPreview } from './dump/dump-text';
import { restoreFile } from './dump/restore/restore';
import { exportFile } from './export/export-rows';
import { firstRows } from './export/first-rows';
import { importFile } from './import/import-file';
import { inspectFile } from './import/inspect';

export function register(router: Router, app: App): void {
  router.handle(inspectImport, ({ file, into }, job) => inspectFile(app, file, into, job));
  router.handle(importRows, (request, job) => importFile(app, request, job));
  router.handle(previewExport, (place, { signal }) => firstRows(app, place, signal));
  router.handle(exportRows, (request, job) => exportFile(app, request, job));
  router.handle(dumpDatabase, (request, job) => dumpToFile(app, request, job));
  router.handle(previewDump, ({ path }) => dumpPreview(path));
  router.handle(restoreDump, (request, job) => restoreFile(app, request, job));
  router.handle(previewCopy, (request, { signal }) => copyScript(app, request, signal));
  router.handle(copyTables, (request, job) => copyDatabase(app, request, job));
  router.handle(compareRows, (request, job) => compareTables(app, request, job));
  router.handle(compareAllRows, (request, job) => compareDatabases(app, request, job));
  router.handle(applyRows, (request, job) => applyDifferences(app, request, job));
}
