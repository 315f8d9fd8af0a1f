import { join } from 'node:path';
import { AppError } from '@shared/base/error';
import { formatLint } from '@shared/projects/lint/formats';
import { doesHarm, type LintFormat } from '@shared/projects/lint/model';
import { appVersion } from '../../core/paths';
import { idOf, type Project } from '../../projects/detect';
import { lintProject, repositoryRoot } from '../../projects/lint';
import type { BuildOptions } from '../../projects/scratch';
import type { Cli } from './cli';

export interface LintOptions {
  latest?: number;
  since?: string;
  namespace?: string;
  output?: LintFormat;
  json?: boolean;
}

/** `tablesmith migrate lint`. */
export async function lintCommand(
  cli: Cli,
  project: Project,
  options: LintOptions,
  build: BuildOptions,
): Promise<void> {
  const { latest, since, namespace: set, json, output = json ? 'json' : 'text' } = options;
  if (json && output !== 'json') throw new AppError('bad-option', `--json cannot be combined with --output ${output}.`);
  if (latest === 0) throw new AppError('bad-option', '--latest must be 1 or more.');
  if (since === '') throw new AppError('bad-option', '--since needs a branch, a tag or a commit.');
  const report = await lintProject(await cli.app(), project, { latest, since, set }, build);

  // A code host finds a file by its path in the repository, wherever the job ran.
  const here = process.cwd();
  const root = output === 'github' || output === 'sarif' ? await repositoryRoot(project.dir).catch(() => here) : here;
  for (const note of report.notes) cli.warn(`Warning: ${note}`);
  if (report.server && !build.target && !build.scratchConnectionId)
    cli.warn(`The files ran on ${report.server}. If yours is another kind, name one like it with --scratch or --db.`);
  cli.out(formatLint(report, output, { pathOf: (file) => idOf(root, join(project.dir, file)), version: appVersion() }));
  cli.setExitCode(report.findings.some(doesHarm) ? 1 : 0);
}
