import { AppError } from '@shared/base/error';
import type { FileSource, LoadedSchema } from '@shared/contract/catalog';
import { applyRenames, type Rename, type Schema, withoutHistory } from '@shared/schema/model';
import { readSchemaFile } from '../catalog/read-file';
import type { App } from '../connections/app';
import { judgeFile, type ScratchLender } from './judge-file';

export interface FileLoadOptions {
  signal?: AbortSignal;
  /** The schema of what the file is compared with. */
  other?: Schema;
  /** What the file calls by another name than `other` does. */
  renames?: (file: Schema) => readonly Rename[];
}

/** Nobody is asked: a comparison only reads, so it takes a server that needs no consent, or none. */
function scratchLender(app: App, source: FileSource, other: Schema, signal: AbortSignal | undefined): ScratchLender {
  return async (work) => {
    const [{ withScratchDatabase }, { withoutKeyRules }] = await Promise.all([
      import('../changes/scratch/database'),
      import('../changes/scratch/settings'),
    ]);
    const target = source.against?.kind === 'database' ? source.against : undefined;
    const request = { connectionId: source.scratchConnectionId, target, vendor: other.vendor, signal };
    return withScratchDatabase(app, { ...request, onlyAlike: true, asking: 'never' }, (scratch) =>
      withoutKeyRules(scratch.session, () => work(scratch)),
    );
  };
}

function refuseCutGoal(path: string): never {
  throw new AppError('dump-cut-short', `${path} is cut short: it stops before the end of the dump.`, {
    hint: 'What the cut lost would be dropped. Make the dump again, or if it is whole, end it with the line "-- Dump completed".',
  });
}

/** Reads a file. Beside another schema, it is read as that one's server would read it. */
export async function loadFile(app: App, source: FileSource, options: FileLoadOptions): Promise<LoadedSchema> {
  const { signal, other } = options;
  const { path, encoding, database, against } = source;
  const target = against?.kind === 'database' ? against : undefined;
  const flavor = target && (await app.connections.link(target.connectionId)).flavor;
  const script = await readSchemaFile(path, { encoding, database, flavor, signal });
  if (script.isCutShort && source.isGoal) refuseCutGoal(path);
  const { schema, warnings, databases } = script;
  if (!other) return { schema, warnings, databases };

  const live = applyRenames(other, options.renames?.(schema) ?? []);
  const judged = await judgeFile({
    script: { ...script, schema: withoutHistory(schema) },
    live,
    database: target?.database,
    withScratch: scratchLender(app, source, other, signal),
  });
  return { ...judged, warnings: [...warnings, ...judged.warnings], databases };
}
