import { parentPort } from 'node:worker_threads';
import { parsePhp } from '@shared/php/parse';

// JSON crosses to the main thread several times faster than the tree itself would.
parentPort?.on('message', (source: string) => {
  try {
    parentPort?.postMessage(JSON.stringify(parsePhp(source), (key, value) => (key === 'raw' ? undefined : value)));
  } catch {
    parentPort?.postMessage(null);
  }
});
