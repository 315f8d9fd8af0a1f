import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fromText, toText } from '@shared/php/bytes';
import { beyond, overLimit } from '@shared/php/errors';
import type { ProjectFiles } from '@shared/php/machine';
import { decodeText } from '../../core/text-file';

// Project files are small and are read as the evaluator meets them, so these calls are synchronous.

const MAX_FILE_MB = 32;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isFile(...parts: string[]): boolean {
  return statOf(join(...parts))?.isFile() ?? false;
}

export function isFolder(...parts: string[]): boolean {
  return statOf(join(...parts))?.isDirectory() ?? false;
}

/** Sorted, without hidden ones; none where the folder is not there. */
export function namesIn(dir: string): string[] {
  return isFolder(dir)
    ? readdirSync(dir)
        .filter((name) => !name.startsWith('.'))
        .sort()
    : [];
}

export function foldersIn(dir: string): string[] {
  return namesIn(dir).filter((name) => isFolder(dir, name));
}

function readBounded(path: string): Buffer {
  if (statSync(path).size > MAX_FILE_MB * 1024 * 1024) throw overLimit(`${MAX_FILE_MB} MB in one file`);
  return readFileSync(path);
}

export function readText(path: string): string {
  return decodeText(readBounded(path), { name: path }).text;
}

/**
 * A file as the evaluator wants it: bytes. One that is not UTF-8 is converted, unless `keepEncoding` says that the
 * project's connection is not UTF-8 either.
 */
export function readSource(path: string, keepEncoding = false): string {
  const bytes = readBounded(path);
  const asItIs = (keepEncoding || isUtf8(bytes)) && !bytes.includes(0);
  const source = asItIs
    ? bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '')
    : fromText(decodeText(bytes, { name: path }).text);
  // Old Mac line ends. CRLF is left alone, since PHP keeps it inside strings.
  return source.includes('\n') ? source : source.replaceAll('\r', '\n');
}

/** A path as PHP code sees it. */
export function phpPath(path: string): string {
  return fromText(path.split(sep).join('/'));
}

export function isInside(root: string, path: string): boolean {
  const route = relative(root, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

export function idOf(root: string, path: string): string {
  return relative(root, path).split(sep).join('/');
}

/** Read-only access to what is inside `root`. A link that leads out of it counts as outside. */
export function filesInside(root: string, keepEncoding: () => boolean): ProjectFiles {
  const realRoot = realpathSync(root);
  function locate(given: string): string {
    const path = resolve(root, toText(given));
    const inside = isInside(root, path) && (!statOf(path) || isInside(realRoot, realpathSync(path)));
    if (!inside || /^[a-z][a-z\d.+-]+:/i.test(given))
      throw beyond(`${given.slice(0, 200)}, outside the project's folder`);
    return path;
  }
  return {
    read(given): string | undefined {
      const path = locate(given);
      if (!isFile(path)) return undefined;
      return /\.(?:php|sql|json|csv|txt)$/i.test(path)
        ? readSource(path, keepEncoding())
        : readBounded(path).toString('latin1');
    },
    kindOf(given): 'file' | 'folder' | undefined {
      const path = locate(given);
      return isFile(path) ? 'file' : isFolder(path) ? 'folder' : undefined;
    },
  };
}
