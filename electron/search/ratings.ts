import { cancelledError } from '@shared/base/error';
import type { RatingsFile, RatingsFormat, RatingsPreview, SearchSource } from '@shared/contract/search';
import { assemble, countGrades, proposeScale } from '@shared/search/tuning/files/assemble';
import type { App } from '../connections/app';
import { exists, writeAtomically } from '../core/files';
import { libraryOf } from './library';
import type { OpenSources } from './open-sources';
import { ratingsFiles, readRatingsFile, type TitlesOf, withSourceIds } from './ratings-file';

export interface RatingsContext {
  app: App;
  sources: OpenSources;
  source: SearchSource;
  signal: AbortSignal;
}

function titlesIn({ sources, source, signal }: RatingsContext): TitlesOf {
  return async (ids) => (await sources.worker(source)).call('titles', ids, signal);
}

/** With `propose`, grades that the file's options leave unsaid are fitted to the ratings, for the user to confirm. */
export async function loadRatings(
  context: RatingsContext,
  file: RatingsFile,
  propose: boolean,
): Promise<RatingsPreview> {
  const { judgements, notes } = await readRatingsFile(file);
  const counts = countGrades(judgements);
  const proposed = proposeScale(counts.map(([grade]) => grade));
  const read = assemble(judgements, { ...(propose && proposed), ...file.grades });
  const placed = await withSourceIds(read.rated, titlesIn(context));
  return {
    rated: placed.rated,
    grades: counts.map(([grade, count]) => ({ grade, count, rating: file.grades?.[grade] ?? proposed[grade] ?? 0 })),
    notes: [...notes, ...read.notes, ...placed.notes],
  };
}

/** Gives the paths that were written. `replacing` says that the user has agreed to replace the first. */
export async function saveRatings(
  context: RatingsContext,
  target: { path: string; format: RatingsFormat; replacing: boolean },
): Promise<string[]> {
  const { app, source } = context;
  const { rated } = await (await libraryOf(app, source)).read();
  const files = await ratingsFiles(rated, target, titlesIn(context));
  for (const [path] of files.slice(target.replacing ? 1 : 0)) {
    const question = { title: 'Replace this file?', message: `${path} exists.`, confirmLabel: 'Replace', danger: true };
    if ((await exists(path)) && !(await app.platform.ask({ kind: 'confirm', ...question }))) throw cancelledError();
  }
  for (const [path, text] of files) await writeAtomically(path, text);
  return files.map(([path]) => path);
}
