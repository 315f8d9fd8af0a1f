import { loadNotes, saveExport, saveNotes } from '@shared/contract/diagram';
import type { App } from '../connections/app';
import { writeAtomically } from '../core/files';
import { resolveUserPath } from '../core/paths';
import type { Router } from '../core/router';
import { notesStore } from './notes';

export function register(router: Router, app: App): void {
  router.handle(loadNotes, ({ source }) => notesStore(app, source).read());
  router.handle(saveNotes, async ({ source, changes }) => {
    await notesStore(app, source).update((notes) => ({ ...notes, ...changes }));
  });
  router.handle(saveExport, ({ path, content, encoding }) =>
    writeAtomically(resolveUserPath(path), Buffer.from(content, encoding)),
  );
}
