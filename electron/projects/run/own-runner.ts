import { stripVTControlCharacters } from 'node:util';
import { cancelledError } from '@shared/base/error';
import type { Profile } from '@shared/connections/profile';
import { schemaChanged } from '@shared/contract/app';
import type { DatabaseRef } from '@shared/contract/catalog';
import { ownRunnerReach } from '@shared/projects/wording';
import type { App } from '../../connections/app';
import type { Project } from '../detect';
import { isSameServer } from './own-database';
import { phpEnvironment } from './php-environment';
import { startTethered } from './tethered-command';

const MAX_OUTPUT = 200_000;

interface OwnRun {
  command: string;
  /** The database that the user is looking at, to tell them if the command goes elsewhere. */
  target?: DatabaseRef;
  signal: AbortSignal;
  onOutput(text: string): void;
}

async function confirmRun(app: App, project: Project, { command, target }: OwnRun): Promise<void> {
  const { login } = project.groups[0];
  const chosen: Profile | undefined = target && (await app.connections.profile(target.connectionId));
  const isChosen = login && chosen && isSameServer(login, chosen) && login.database === target?.database;
  // Through a tunnel the addresses cannot be compared, so a database of the same name is taken to be the same.
  const mayBeChosen = !login || login.database === target?.database;
  if (chosen && mayBeChosen && chosen.readOnly) (await app.connections.link(chosen.id)).assertWritable();
  const elsewhere =
    login && chosen && !isChosen ? `\nThat is not what is chosen here: ${target?.database} on ${chosen.name}.` : '';
  const agreed = await app.platform.ask({
    kind: 'confirm',
    title: "Run the project's own runner?",
    message: `${ownRunnerReach(project)}${elsewhere}\nIt runs the project's PHP with your account's rights, in ${project.dir}.`,
    detail: command,
    confirmLabel: 'Run command',
    danger: true,
    typeToConfirm:
      login?.production || (chosen?.production && mayBeChosen) ? (login?.database ?? target?.database) : undefined,
  });
  if (!agreed) throw cancelledError();
}

/** Runs a command of the user's in the project's folder, once they have agreed. */
export async function runOwn(
  app: App,
  project: Project,
  run: OwnRun,
): Promise<{ exitCode: number | null; output: string }> {
  await confirmRun(app, project, run);
  const env = await phpEnvironment(app.platform.dataDir);
  const { outputs, ended, stop } = startTethered(run.command, { cwd: project.dir, env });
  run.signal.addEventListener('abort', stop);
  app.onShutdown(stop);

  let output = '';
  for (const stream of outputs) {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      const text = stripVTControlCharacters(chunk);
      output = (output + text).slice(-MAX_OUTPUT);
      run.onOutput(text);
    });
  }
  const exitCode = await ended;
  if (run.target) app.emit(schemaChanged, run.target);
  return { exitCode, output };
}
