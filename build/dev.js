// Runs the app in the browser host and rebuilds as files change. Reload the page after a change to the window.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { join } from 'node:path';
import { bundle, root } from './bundle.js';

let host;
let work = Promise.resolve();
let timer;
let mainChanged = true;

async function rebuild() {
  const restart = mainChanged;
  mainChanged = false;
  if (restart && host?.kill()) await once(host, 'exit');
  await bundle({ ifStale: true });
  if (restart)
    host = spawn(process.execPath, [join(root, 'build/tablesmith.js'), 'open', '--browser'], { stdio: 'inherit' });
  else console.log('Rebuilt the window: reload the page.');
}

function schedule() {
  clearTimeout(timer);
  timer = setTimeout(() => {
    work = work.then(rebuild).catch((error) => {
      mainChanged = true;
      console.error(error.message);
    });
  }, 150);
}

for (const folder of ['shared', 'electron', 'renderer']) {
  watch(join(root, folder), { recursive: true }, () => {
    mainChanged ||= folder !== 'renderer';
    schedule();
  });
}
schedule();
