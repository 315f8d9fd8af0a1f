import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readSource } from './project-files';

/** Other people's code, and folders whose classes a migration cannot name. */
const PASSED_OVER =
  /^(?:\..*|vendor|node_modules|system|writable|cache|logs|tests?|views|controllers|language|assets|uploads|user_guide.*)$/i;
const TEMPLATE = /[._-](?:sample|example|dist|template|bak|old)\.php$/i;
const MAX_ENTRIES = 20_000;
const MAX_FILE_BYTES = 512 * 1024;

const DECLARATION =
  /(?:^|<\?php|;)[ \t]*(?:namespace\s+([\w\\]+)|(?:(?:abstract|final|readonly)\s+)*(?:class|trait|interface|enum)\s+(\w+)(?=\s*(?:[{:#/]|extends|implements)))/gim;

/** The lower-case full names of what a file declares. */
export function classesIn(path: string): string[] {
  let namespace = '';
  return [...readSource(path, true).matchAll(DECLARATION)].flatMap(([, space, name]) => {
    if (space) namespace = `${space}\\`;
    return name ? [(namespace + name).toLowerCase()] : [];
  });
}

/** The files that declare each class of a project, for those that no autoloading rule leads to. Links are not followed. */
export function indexClasses(root: string): Map<string, string[]> {
  const index = new Map<string, string[]>();
  const folders = [root];
  let seen = 0;
  for (const dir of folders) {
    try {
      for (const entry of seen < MAX_ENTRIES ? readdirSync(dir, { withFileTypes: true }) : []) {
        seen++;
        const path = join(dir, entry.name);
        if (entry.isDirectory() && !PASSED_OVER.test(entry.name)) folders.push(path);
        if (!entry.isFile() || !entry.name.endsWith('.php') || TEMPLATE.test(entry.name)) continue;
        if (statSync(path).size > MAX_FILE_BYTES) continue;
        for (const name of new Set(classesIn(path))) index.set(name, [...(index.get(name) ?? []), path]);
      }
    } catch {
      // The classes of a folder that cannot be read stay unknown, and a file that names one is refused.
    }
  }
  return index;
}
