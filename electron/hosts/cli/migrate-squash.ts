import { countOf } from '@shared/base/format';
import type { Project } from '../../projects/detect';
import { commitSquash, prepareSquash } from '../../projects/squash';
import type { Cli } from './cli';

type SquashOptions = Parameters<typeof prepareSquash>[2] & { dryRun?: boolean; json?: boolean };

/** `tablesmith migrate squash`. A dry run prints the file instead of saving it. */
export async function squashCommand(
  cli: Cli,
  project: Project,
  { dryRun, json, ...options }: SquashOptions,
): Promise<void> {
  const squash = await prepareSquash(await cli.app(), project, options);
  const { files, replaced, archive, verdict, warnings } = squash;
  for (const warning of warnings) cli.warn(`Warning: ${warning}`);
  cli.warn(verdict);
  if (!dryRun) await commitSquash(project, squash);
  if (json) {
    const report = { ...squash, replaced: replaced.map(({ id }) => id), saved: !dryRun };
    cli.out(`${JSON.stringify(report, null, 2)}\n`);
  } else if (dryRun) cli.out(files.at(-1)?.text ?? '');
  else {
    for (const { fileName } of files) cli.out(`wrote ${fileName}\n`);
    cli.out(`moved ${countOf(replaced.length, 'migration')} to ${archive}\n`);
  }
}
