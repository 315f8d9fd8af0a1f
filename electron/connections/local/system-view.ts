import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { printedBy } from '../../core/programs';

export interface RunningProgram {
  path: string;
  args: string[];
  /** Known only where the system says which process has which port. */
  ports?: number[];
}

/** What runs on this machine, as far as any user may see. */
export interface SystemView {
  programs: RunningProgram[];
  /** The TCP ports that 127.0.0.1 reaches. */
  listening: number[];
}

function outputOf(program: string, ...args: string[]): Promise<string> {
  return printedBy(program, args).catch(() => '');
}

function portsIn(text: string, pattern: RegExp, radix = 10): number[] {
  return [...text.matchAll(pattern)].map(([, port = '']) => Number.parseInt(port, radix));
}

async function viewOfProc(root: string): Promise<SystemView> {
  const read = (...parts: string[]): Promise<string> => readFile(join(root, 'proc', ...parts), 'utf8').catch(() => '');
  const programs: RunningProgram[] = [];
  // One at a time, so that this never holds up the files that the window is loading.
  for (const name of await readdir(join(root, 'proc')).catch(() => [])) {
    if (!/^\d+$/.test(name)) continue;
    const [path = '', ...args] = (await read(name, 'cmdline')).split('\0');
    programs.push({ path, args });
  }
  const sockets = (await read('net', 'tcp')) + (await read('net', 'tcp6'));
  return { programs, listening: portsIn(sockets, /^ *\d+: (?:0+|(?:0+FFFF0000)?0100007F):(\w{4}) \S+ 0A /gm, 16) };
}

/** `ps` joins the arguments with spaces, which paths have too, so they are parted where an option begins. */
export function viewOfMacOs(ps: string, netstat: string): SystemView {
  const programs = ps.split('\n').map((line) => {
    const [path = '', ...args] = line.trim().split(/ (?=--\w)/);
    return { path, args };
  });
  return { programs, listening: portsIn(netstat, /^tcp\d*\s+\d+\s+\d+\s+(?:\*|127\.0\.0\.1)\.(\d+)\s.*LISTEN/gm) };
}

/** Windows translates the word LISTENING, so a listener is told by its having no other end. */
export function viewOfWindows(tasklist: string, netstat: string): SystemView {
  const listeners = [
    ...netstat.matchAll(/^\s*TCP\s+(?:0\.0\.0\.0|127\.0\.0\.1|\[::\]):(\d+)\s+\S+:0\s.*\s(\d+)\s*$/gm),
  ];
  const programs = [...tasklist.matchAll(/^"([^"]+)","(\d+)"/gm)].map(([, path = '', pid]) => ({
    path,
    args: [],
    ports: listeners.filter(([, , owner]) => owner === pid).map(([, port]) => Number(port)),
  }));
  return { programs, listening: listeners.map(([, port]) => Number(port)) };
}

/** With a `root`, reads the `proc` folder there instead of asking the system. */
export async function viewSystem(root?: string): Promise<SystemView> {
  if (root || !['darwin', 'win32'].includes(process.platform)) return viewOfProc(root ?? '/');
  if (process.platform === 'darwin') {
    const lists = [outputOf('/bin/ps', '-axwwo', 'command='), outputOf('/usr/sbin/netstat', '-anp', 'tcp')] as const;
    return viewOfMacOs(...(await Promise.all(lists)));
  }
  const tool = (name: string): string => join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', name);
  const lists = [outputOf(tool('tasklist.exe'), '/fo', 'csv', '/nh'), outputOf(tool('netstat.exe'), '-ano')] as const;
  return viewOfWindows(...(await Promise.all(lists)));
}
