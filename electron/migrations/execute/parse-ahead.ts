import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { isParsed, keepTree } from '@shared/php/parse';
import { workerPath } from '../../core/paths';

const LARGE_SOURCE = 16 * 1024;
const IDLE_MS = 5000;

let worker: Worker | undefined;
let idle: NodeJS.Timeout | undefined;
let queue: Promise<void> = Promise.resolve();

function dismiss(): void {
  void worker?.terminate();
  worker = undefined;
}

async function parseInWorker(source: string): Promise<void> {
  if (isParsed(source)) return;
  clearTimeout(idle);
  worker ??= new Worker(workerPath('php-parse'));
  worker.ref();
  worker.postMessage(source);
  const [json] = (await once(worker, 'message')) as [string | null];
  worker.unref();
  idle = setTimeout(dismiss, IDLE_MS).unref();
  if (json !== null) keepTree(source, JSON.parse(json));
}

/** Parses a large file off the main thread. Where that fails, the ordinary parse follows and gives the reason. */
export async function parseAhead(source: string): Promise<void> {
  if (source.length < LARGE_SOURCE) return;
  queue = queue.then(() => parseInWorker(source)).catch(dismiss);
  await queue;
}
