import { spawn } from 'node:child_process';
import { delimiter } from 'node:path';
import { childEnvironment } from './programs';

const PATIENCE_MS = 5000;
/** Start-up files print what they like, and shells differ in how they hold a PATH, so `sh` prints it between marks. */
const PRINT_PATH = `/bin/sh -c 'printf "<tablesmith-path>%s</tablesmith-path>" "$PATH"'`;
const PRINTED_PATH = /<tablesmith-path>(?!%s<)(.*?)<\/tablesmith-path>/;

/** The PATH that the user has in a terminal, or nothing if the shell fails or takes too long. */
export function readLoginPath(shell: string, patienceMs = PATIENCE_MS): Promise<string | undefined> {
  // The C shells take -l only as their sole argument.
  const flags = /csh$/.test(shell) ? ['-i', '-c'] : ['-i', '-l', '-c'];
  return new Promise((resolve) => {
    const child = spawn(shell, [...flags, PRINT_PATH], {
      // An interactive shell would otherwise take over the terminal that we were started from.
      detached: true,
      stdio: ['ignore', 'pipe', 'ignore'],
      env: childEnvironment(),
    });
    const timer = setTimeout(() => {
      child.kill('SIGKILL');
      finish();
    }, patienceMs);
    let printed = '';
    function finish(): void {
      clearTimeout(timer);
      child.stdout.destroy();
      resolve(PRINTED_PATH.exec(printed)?.[1]);
    }
    // An agent that the shell started may hold the pipe open for good, so its end is not waited for.
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      printed += text;
      if (PRINTED_PATH.test(printed)) finish();
    });
    child.on('error', finish).on('close', finish);
  });
}

let loginShell: string | undefined;
let adopting: Promise<void> | undefined;

/** For an app that the Dock or a desktop's menu started, which has only the system's PATH. */
export function takePathFrom(shell: string): void {
  loginShell = shell;
}

/** Await this before looking for a program or starting one. The shell is asked once. */
export async function pathIsKnown(): Promise<void> {
  if (!loginShell) return;
  adopting ??= readLoginPath(loginShell).then((path = '') => {
    const folders = [path, process.env.PATH ?? ''].flatMap((list) => list.split(delimiter));
    process.env.PATH = [...new Set(folders.filter(Boolean))].join(delimiter);
  });
  await adopting;
}
