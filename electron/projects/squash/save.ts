import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { AppError, toErrorInfo } from '@shared/base/error';
import { countOf } from '@shared/base/format';
import type { Squash } from '@shared/contract/project-squash';
import { labelOf, type MigrationFile } from '@shared/projects/history';
import type { MigrationSet } from '@shared/projects/model';
import { isReplacedBy } from '@shared/projects/squashed';
import { renamePatiently, writeAtomically } from '../../core/files';
import { idOf, isFile, type Project } from '../detect';
import { archiveOf, downPathOf, type Listing, listMigrations } from '../files';
import { cannotSquash, setOf } from './choose';

/** The one that the runner lists is last, so that a half-moved pair is still found. */
function pathsOf({ kind }: Project, file: MigrationFile): string[] {
  return kind === 'sql' && isFile(downPathOf(file)) ? [downPathOf(file), file.path] : [file.path];
}

export function hashOf(project: Project, file: MigrationFile): string {
  const hash = createHash('sha256');
  for (const path of pathsOf(project, file)) hash.update(readFileSync(path));
  return hash.digest('hex');
}

function leftoversOf({ files, leftovers }: Listing, set: MigrationSet): [MigrationFile, MigrationFile[]] | undefined {
  const squashed = files.find((file) => file.set === set.name && leftovers.some((left) => isReplacedBy(file, left)));
  return squashed && [squashed, leftovers.filter((left) => isReplacedBy(squashed, left))];
}

/** What remains to be done of a squash that was interrupted after its file was written. */
export function unfinishedSquash(project: Project, listing: Listing, set: MigrationSet): Squash | undefined {
  const [squashed, left] = leftoversOf(listing, set) ?? [];
  if (!squashed || !left) return undefined;
  return {
    set: set.name,
    files: [],
    replaced: left.map((file) => ({ id: file.id, hash: hashOf(project, file) })),
    archive: idOf(project.dir, archiveOf(project, set.name, labelOf(squashed))),
    verdict: `${labelOf(squashed)} is already written. This only moves ${countOf(left.length, 'file')} that it replaces.`,
    warnings: [],
  };
}

/**
 * Writes the new file and then moves the old ones, each in one step and oldest first. Wherever that is interrupted,
 * every file is whole in one place or the other, and squashing again finishes it.
 */
export async function commitSquash(project: Project, squash: Squash): Promise<void> {
  const set = setOf(project, squash.set);
  const listing = await listMigrations(project);
  const present = [...listing.files, ...listing.leftovers];
  const replaced = squash.replaced.map(({ id, hash }) => {
    const file = present.find((each) => each.id === id && each.set === set.name);
    if (file && hashOf(project, file) === hash) return file;
    throw cannotSquash(`${id} has changed since the rehearsal.`, 'Rehearse again.');
  });
  const [earlier] = leftoversOf(listing, set) ?? [];
  const fileName = squash.files.at(-1)?.fileName ?? (earlier && labelOf(earlier));
  if (!fileName) throw cannotSquash('There is no squashed file.');
  // With one number for a history, a file that arrived below the new one would pass for applied.
  const last = replaced.at(-1)?.number ?? 0n;
  const arrived = listing.files.find(
    (file) => file.set === set.name && file.number <= last && !replaced.includes(file),
  );
  if (arrived && !project.hasBatches && !earlier)
    throw cannotSquash(`${arrived.id} has arrived since the rehearsal.`, 'Rehearse again.');

  const archive = archiveOf(project, set.name, fileName);
  const moves = replaced
    .flatMap((file) => pathsOf(project, file))
    .map((from) => ({ from, to: join(archive, relative(set.dir, from)) }));
  const taken = moves.find(({ from, to }) => isFile(to) && !readFileSync(to).equals(readFileSync(from)));
  if (taken)
    throw cannotSquash(`${idOf(project.dir, taken.to)} exists, with other contents.`, 'Move or delete one of the two.');
  if (squash.files.length > 0 && isFile(set.dir, fileName)) throw cannotSquash(`${fileName} exists already.`);

  for (const dir of new Set(moves.map(({ to }) => dirname(to)))) await mkdir(dir, { recursive: true });
  for (const file of squash.files) await writeAtomically(join(set.dir, file.fileName), file.text);
  for (const { from, to } of moves) {
    await renamePatiently(from, to).catch((error: unknown) => {
      const message = `${fileName} is written, but ${idOf(project.dir, from)} could not be moved. ${toErrorInfo(error).message}`;
      throw new AppError('squash-unfinished', message, { hint: 'Correct the cause, and squash again to finish.' });
    });
  }
}
