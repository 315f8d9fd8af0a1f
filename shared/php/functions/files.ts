import { phpError } from '../errors';
import type { Machine, NativeFunction, NativeFunctions } from '../machine';
import { withVet } from '../native';
import { PhpArray, toIndex, toStr, type Value } from '../values';

function withoutLastSlashes(path: string): string {
  let end = path.length;
  while (end > 1 && path[end - 1] === '/') end--;
  return path.slice(0, end);
}

function baseName(path: string): string {
  const trimmed = withoutLastSlashes(path);
  return trimmed.slice(trimmed.lastIndexOf('/') + 1);
}

function folderName(path: string): string {
  const trimmed = withoutLastSlashes(path);
  return trimmed.includes('/') ? withoutLastSlashes(trimmed.slice(0, trimmed.lastIndexOf('/') + 1)) : '.';
}

function normalised(path: string): string {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '.' && (part !== '' || parts.length === 0)) parts.push(part);
  }
  return parts.join('/');
}

export function readFile(path: Value | undefined, machine: Machine): string {
  const content = machine.host.files.read(toStr(path));
  // PHP would warn and go on with nothing, and a migration that did so would be recorded as applied.
  if (content === undefined) throw phpError(`The file ${toStr(path).slice(0, 300)} is not there.`);
  machine.budget.spend(50 + (content.length >> 9));
  return content;
}

/** A path that is known before the run is checked then: one outside the project is refused. */
function onPath(native: NativeFunction): NativeFunction {
  return withVet(([path], { host }) => path !== undefined && host.files.kindOf(toStr(path)), native);
}

function pathIs(...kinds: string[]): NativeFunction {
  return onPath(([path], { host, budget }) => {
    budget.spend(50);
    return kinds.includes(host.files.kindOf(toStr(path)) ?? '');
  });
}

export const FILE_FLAGS = {
  FILE_IGNORE_NEW_LINES: 2,
  FILE_SKIP_EMPTY_LINES: 4,
  PATHINFO_DIRNAME: 1,
  PATHINFO_BASENAME: 2,
  PATHINFO_EXTENSION: 4,
  PATHINFO_FILENAME: 8,
};

export const FILE_FUNCTIONS: NativeFunctions = {
  file_get_contents: onPath(([path], machine) => readFile(path, machine)),
  file: onPath(([path, flags], machine) => {
    let lines: string[] = readFile(path, machine).match(/[^\n]*\n|[^\n]+/g) ?? [];
    if (toIndex(flags) & FILE_FLAGS.FILE_IGNORE_NEW_LINES) lines = lines.map((line) => line.replace(/\r?\n$/, ''));
    return PhpArray.list(toIndex(flags) & FILE_FLAGS.FILE_SKIP_EMPTY_LINES ? lines.filter(Boolean) : lines);
  }),
  file_exists: pathIs('file', 'folder'),
  is_readable: pathIs('file', 'folder'),
  is_file: pathIs('file'),
  is_dir: pathIs('folder'),
  realpath: onPath(([path], { host }) => host.files.kindOf(toStr(path)) !== undefined && normalised(toStr(path))),
  basename: ([path, suffix]) => {
    const [name, ending] = [baseName(toStr(path)), toStr(suffix)];
    return name !== ending && name.endsWith(ending) ? name.slice(0, name.length - ending.length) : name;
  },
  dirname: ([path, levels = 1n]) =>
    Array.from({ length: Math.min(toIndex(levels), 100) }).reduce<string>(folderName, toStr(path)),
  pathinfo: ([path, part]) => {
    const name = baseName(toStr(path));
    const dot = name.includes('.') ? name.lastIndexOf('.') : undefined;
    const parts: [string, string | undefined][] = [
      ['dirname', folderName(toStr(path))],
      ['basename', name],
      ['extension', dot === undefined ? dot : name.slice(dot + 1)],
      ['filename', name.slice(0, dot)],
    ];
    if (part !== undefined) return parts[Math.log2(toIndex(part))]?.[1] ?? '';
    return PhpArray.from(parts.flatMap(([key, value]) => (value === undefined ? [] : [[key, value] as const])));
  },
};
