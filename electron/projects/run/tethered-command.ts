import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex, Readable } from 'node:stream';

interface Place {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

interface RunningCommand {
  outputs: Readable[];
  /** The exit code, or null after a signal. */
  ended: Promise<number | null>;
  stop(): void;
}

/**
 * Runs `$1` beside a watcher of descriptor 3, whose other end only we hold. If that closes without a line, as it does
 * however we die, the watcher ends its own process group. So no process id is ever stored or signalled from outside.
 */
const WATCHED = `{ read -r line <&3 || { trap '' TERM; kill -s TERM 0; sleep 2; kill -s KILL 0; }; } >/dev/null 2>&1 &
exec /bin/sh -c "$1" 3<&-`;

function startInGroup(command: string, place: Place): RunningCommand {
  const child = spawn('/bin/sh', ['-c', WATCHED, 'sh', command], {
    ...place,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const outputs = [child.stdout, child.stderr] as Readable[];
  // The watcher is gone already if the command signalled its own group.
  const tether = (child.stdio[3] as Duplex).on('error', () => undefined).resume();
  const ended = Promise.all([once(child, 'exit'), ...outputs.map((output) => once(output, 'close'))]).then(
    ([[code]]) => {
      tether.end('\n');
      return code as number | null;
    },
  );
  return { outputs, ended, stop: () => void (tether.writableEnded || tether.destroy()) };
}

function startOnWindows(command: string, place: Place): RunningCommand {
  const child = spawn(command, { ...place, shell: true, windowsHide: true, stdio: ['ignore', 'pipe', 'pipe'] });
  function stop(): void {
    if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
    spawn('taskkill', ['/pid', String(child.pid), '/t', '/f'], { windowsHide: true }).on('error', () => child.kill());
  }
  const ended = once(child, 'close').then(([code]) => code as number | null);
  return { outputs: [child.stdout, child.stderr], ended, stop };
}

/** Starts a shell command. Stopping it stops what it has started too, and so, except on Windows, does our own death. */
export function startTethered(command: string, place: Place): RunningCommand {
  return (process.platform === 'win32' ? startOnWindows : startInGroup)(command, place);
}
