import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Mention, Mentions } from '@shared/contract/refactor';
import { holdsWord, type OldName } from '@shared/refactor';
import type { App } from '../connections/app';
import { decodeText } from '../core/text-file';
import { idOf, loadProject } from '../projects/detect';

const MOST_MENTIONS = 200;
const LARGEST_FILE = 2 * 1024 * 1024;
const SHOWN_LENGTH = 160;
const FOREIGN_FOLDERS = /^(\..*|vendor|node_modules)$/;
/** From the root: the frameworks' own code, and what they generate. */
const FRAMEWORK_FOLDERS =
  /^(writable|system\/ee|system\/(core|database|helpers|language|libraries))$|(^|\/)(application|user)\/(cache|logs)$/;

async function* phpFiles(root: string, dir: string, skipped: ReadonlySet<string>): AsyncGenerator<string> {
  const entries = await readdir(dir, { withFileTypes: true }).catch(() => []);
  // CodeIgniter 4, where it was unpacked instead of installed.
  if (dir !== root && entries.some(({ name }) => name === 'CodeIgniter.php')) return;
  for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name, 'en'))) {
    const path = join(dir, entry.name);
    if (entry.isFile() && /\.(php|phtml)$/i.test(entry.name)) yield path;
    const isOwn = !FOREIGN_FOLDERS.test(entry.name) && !FRAMEWORK_FOLDERS.test(idOf(root, path)) && !skipped.has(path);
    if (entry.isDirectory() && isOwn) yield* phpFiles(root, path, skipped);
  }
}

async function textOf(path: string): Promise<string> {
  if ((await stat(path)).size > LARGEST_FILE) return '';
  const bytes = await readFile(path);
  try {
    return decodeText(bytes, { name: path }).text;
  } catch {
    return bytes.toString('latin1');
  }
}

/** `$title` and `title()` are PHP's own names; `'title'` and `->title` may be the column. */
function namesIt(line: string, name: string): boolean {
  return holdsWord(line, name) && holdsWord(line.replace(/(->|::|function\s+)\w+(?=\s*\()|<\/?\w+/g, ''), name);
}

/** Where a project's PHP has these names, apart from its migrations. Files that also name the table come first. */
export async function mentionsIn(
  app: App,
  projectDir: string,
  names: readonly OldName[],
  signal?: AbortSignal,
): Promise<Mentions> {
  const { dir, sets, prefix = '' } = await loadProject(app, projectDir);
  const unprefixed = (table: string): string => (table.startsWith(prefix) ? table.slice(prefix.length) : table);
  const [likely, possible]: [Mention[], Mention[]] = [[], []];
  const skipped = new Set(sets.map((set) => set.dir));
  for await (const path of skipped.has(dir) ? [] : phpFiles(dir, dir, skipped)) {
    signal?.throwIfAborted();
    const whole = await textOf(path).catch(() => '');
    for (const { table, column } of names) {
      const spellings = [table, unprefixed(table)].filter(Boolean);
      const words = (column === undefined ? spellings : [column]).filter((word) => holdsWord(whole, word));
      if (words.length === 0) continue;
      const list = spellings.some((word) => holdsWord(whole, word)) ? likely : possible;
      for (const [at, line] of whole.split(/\r\n?|\n/).entries()) {
        if (words.some((word) => namesIt(line, word)))
          list.push({
            name: column ?? table,
            file: idOf(dir, path),
            line: at + 1,
            text: line.trim().slice(0, SHOWN_LENGTH),
          });
      }
    }
  }
  const all = [...likely, ...possible];
  return { mentions: all.slice(0, MOST_MENTIONS), more: Math.max(0, all.length - MOST_MENTIONS) };
}
