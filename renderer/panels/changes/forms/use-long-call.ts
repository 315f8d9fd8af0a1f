import type { OnlineProgress } from '@shared/contract/online';
import { useEffect, useRef, useState } from 'react';

interface Progress {
  done: number;
  total: number;
  online?: OnlineProgress;
}

export interface LongCall {
  running?: Partial<Progress> & { stop(): void };
  /** False once the dialog has gone, which does not stop the call. */
  isOpen(): boolean;
  start<T>(work: (options: { signal: AbortSignal; onProgress(progress: Progress): void }) => Promise<T>): Promise<T>;
}

/** A call that changes a database, and so must be seen to its end whatever becomes of the dialog. */
export function useLongCall(): LongCall {
  const [running, setRunning] = useState<LongCall['running']>();
  const open = useRef(true);
  useEffect(() => {
    open.current = true;
    return () => {
      open.current = false;
    };
  }, []);
  return {
    running,
    isOpen: () => open.current,
    async start(work) {
      const controller = new AbortController();
      const stop = (): void => controller.abort();
      setRunning({ stop });
      try {
        return await work({
          signal: controller.signal,
          onProgress: ({ done, total, online }) => setRunning({ stop, done, total, online }),
        });
      } finally {
        setRunning(undefined);
      }
    },
  };
}
