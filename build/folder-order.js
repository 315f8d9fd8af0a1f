// The rules for imports between folders. The order itself is stated in docs/architecture.md.
import { posix } from 'node:path';

const ALIASES = { '@shared': 'shared', '@main': 'electron', '@renderer': 'renderer' };
const IMPORT = /(?:\bfrom |^import |\b(import\())'([^'\n]+)'/gm;

/** The first word of each line in the page's `folders` blocks, lowest folder first. */
export function folderOrder(page) {
  const blocks = [...page.matchAll(/^```folders\r?\n(.*?)^```/gms)].map(([, block]) => block);
  return blocks.flatMap((block) => block.match(/^\S+/gm) ?? []);
}

function targetOf(file, specifier) {
  if (specifier.startsWith('.')) return posix.join(posix.dirname(file), specifier);
  const [alias, ...rest] = specifier.split('/');
  return alias in ALIASES ? posix.join(ALIASES[alias], ...rest) : undefined;
}

function isInside(path, folder) {
  return `${path}/`.startsWith(`${folder}/`);
}

/** The innermost listed folder that holds this path. A top folder stands only for the files directly in it. */
function homeOf(path, order) {
  const holds = (folder) => (folder.includes('/') ? isInside(path, folder) : posix.dirname(path) === folder);
  return order.filter(holds).sort((a, b) => b.length - a.length)[0];
}

/** A sentence for each import that breaks a rule. `sources` has the text of each file, by its path. */
export function importFaults(sources, order) {
  const rooms = [...sources.keys()].filter((file) => file.endsWith('/index.ts')).map(posix.dirname);
  const faults = [];
  for (const [file, text] of sources) {
    const home = homeOf(file, order);
    if (!home) faults.push(`${file} is in no listed folder.`);
    for (const [, isLazy, specifier] of home ? text.matchAll(IMPORT) : []) {
      const target = targetOf(file, specifier);
      if (!target) continue;
      const other = homeOf(target, order);
      const room = rooms.find((folder) => isInside(target, folder) && !isInside(file, folder));
      if (order.indexOf(other) > order.indexOf(home))
        faults.push(`${file} imports ${target}, but ${other} comes after ${home}.`);
      else if (room && target !== room && !isLazy && !target.endsWith('.css'))
        faults.push(`${file} imports ${target}, instead of the entry of ${room}.`);
    }
  }
  return faults;
}
