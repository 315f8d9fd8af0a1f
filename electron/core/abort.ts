import { cancelledError } from '@shared/base/error';

/** Stops waiting for `work` when `signal` aborts. A result that comes after that goes to `discard`. */
export function unlessAborted<T>(
  work: Promise<T>,
  signal: AbortSignal | undefined,
  discard: (late: T) => void,
): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(cancelledError());
    if (signal.aborted) stop();
    signal.addEventListener('abort', stop);
    work
      .then((value) => (signal.aborted ? discard(value) : resolve(value)))
      .catch(reject)
      .finally(() => signal.removeEventListener('abort', stop));
  });
}
