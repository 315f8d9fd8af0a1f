import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Writes a file, with the folders that lead to it. */
export function put(path: string, content = '', mode = 0o755) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode });
  return path;
}

/** A shell script that prints one line, whatever it is asked. */
export const programSaying = (path: string, line: string) => put(path, `#!/bin/sh\necho "${line}"\n`);

/** Makes `root` look like a Linux system on which these commands run and these ports are listened on. */
export function pretendRunning(root: string, commands: string[][], ports: number[]) {
  for (const [at, command] of commands.entries()) put(join(root, `proc/${at + 1}/cmdline`), `${command.join('\0')}\0`);
  const hex = (port: number) => port.toString(16).toUpperCase().padStart(4, '0');
  const lines = ports.map((port, at) => `   ${at}: 0100007F:${hex(port)} 00000000:0000 0A 00000000:00000000\n`);
  put(join(root, 'proc/net/tcp'), lines.join(''));
}
