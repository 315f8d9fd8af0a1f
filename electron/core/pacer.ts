import { setImmediate as nextTurn } from 'node:timers/promises';
import { cancelledError } from '@shared/base/error';

const SLICE_MS = 15;

/** Call the result often during long work: it lets other work in now and then, and throws once cancelled. */
export function pacer(signal?: AbortSignal): () => Promise<void> {
  let since = performance.now();
  return async () => {
    if (performance.now() - since > SLICE_MS) {
      await nextTurn();
      since = performance.now();
    }
    if (signal?.aborted) throw cancelledError();
  };
}
