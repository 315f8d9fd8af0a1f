import { byNumber, type History, labelOf, type MigrationFile, type RunPlan, refusal } from '@shared/projects/history';
import type { RunCommand } from '@shared/projects/model';
import { isReplacedBy, lackingOf } from '@shared/projects/squashed';
import { idOf, type Project } from '../detect';
import { archiveOf, findSeeder, listMigrations } from '../files';

/** A plan with the command's seeder as its last step. The history says nothing of seeders. */
export function withSeeder(project: Project, plan: RunPlan, { action, seed, group }: RunCommand): RunPlan {
  if (seed === undefined && action !== 'seed') return plan;
  if (group !== undefined)
    throw refusal('A seeder cannot be given a database group.', 'It works on the default one, or on its own $DBGroup.');
  return { ...plan, steps: [...plan.steps, { file: findSeeder(project, seed), direction: 'up' }] };
}

async function archivedFiles(project: Project, squashed: MigrationFile, history: History): Promise<MigrationFile[]> {
  const dir = archiveOf(project, squashed.set, labelOf(squashed));
  const { files } = await listMigrations({ ...project, sets: [{ name: squashed.set, dir }] });
  const isThere = (entry: { version: string; identity: string }): boolean =>
    files.some(
      (file) =>
        (file.version === entry.version && file.identity === entry.identity) ||
        isReplacedBy(file, { ...entry, set: squashed.set }),
    );
  const gone = lackingOf(squashed, history).find((entry) => !isThere(entry));
  if (!gone) return files.filter((file) => isReplacedBy(squashed, file));
  throw refusal(
    `${gone.version} ${gone.identity} is not in ${idOf(project.dir, dir)}, so nothing was run.`,
    'Restore that folder, or migrate with the code from before the squash.',
  );
}

/** The files to catch up with: each squashed one that the database is part-way through gives way to its archive. */
export async function withArchivedFiles(
  project: Project,
  files: MigrationFile[],
  readHistory: (files: MigrationFile[]) => Promise<History>,
): Promise<MigrationFile[]> {
  const history = await readHistory(files);
  const squashed = files.find((file) => lackingOf(file, history).length > 0);
  if (!squashed) return files;
  const opened = [...files.filter((file) => file !== squashed), ...(await archivedFiles(project, squashed, history))];
  return withArchivedFiles(project, opened.sort(byNumber), readHistory);
}
