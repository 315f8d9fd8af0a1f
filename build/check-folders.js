// Fails on an import that runs against the order of the folders in docs/architecture.md.
import { readdirSync, readFileSync } from 'node:fs';
import { folderOrder, importFaults } from './folder-order.js';

const root = new URL('..', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');

const files = ['shared', 'electron', 'renderer']
  .flatMap((top) => readdirSync(new URL(top, root), { recursive: true }).map((name) => `${top}/${name}`))
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => /\.tsx?$/.test(path));
const order = folderOrder(read('docs/architecture.md'));
const faults = [
  ...order
    .filter((folder) => !files.some((file) => file.startsWith(`${folder}/`)))
    .map((folder) => `${folder} is listed, but has no files.`),
  ...importFaults(new Map(files.map((file) => [file, read(file)])), order),
];
if (faults.length > 0) {
  console.error(`${faults.join('\n')}\nThe order of the folders is in docs/architecture.md.`);
  process.exitCode = 1;
}
