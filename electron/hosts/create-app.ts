import { join } from 'node:path';
import { notice } from '@shared/contract/app';
import type { App } from '../connections/app';
import { ConnectionManager } from '../connections/manager';
import { Sandbox } from '../connections/sandbox/sandbox';
import { ScratchSandboxes } from '../connections/sandbox/scratch-sandboxes';
import type { Emit } from '../core/emit';
import { onNotice } from '../core/notices';
import type { Platform } from '../core/platform';

export function createApp(platform: Platform, emit: Emit): App {
  const connections = new ConnectionManager({ platform, emit });
  const sandbox = new Sandbox(join(platform.dataDir, 'sandbox'), connections);
  const scratchSandboxes = new ScratchSandboxes(platform.dataDir, connections, sandbox);
  // What a crash left on a server can be removed only once we are connected to it again.
  connections.onLink(async (link) =>
    (await import('../changes/scratch/ledger')).sweepScratchDatabases(link, platform.dataDir),
  );
  connections.onLink(async (link) => (await import('../transfer/staging')).sweepStagingTables(link, platform.dataDir));
  const cleanUps: (() => unknown)[] = [
    onNotice((value) => emit(notice, value)),
    () => Promise.allSettled([sandbox.release(), scratchSandboxes.release()]),
    () => connections.closeAll(),
  ];

  async function shutdown(): Promise<void> {
    for (let cleanUp = cleanUps.pop(); cleanUp; cleanUp = cleanUps.pop()) {
      try {
        await cleanUp();
      } catch {
        // One failed clean-up must not stop the rest; the next start sweeps up what is left.
      }
    }
  }

  return {
    platform,
    connections,
    sandbox,
    scratchSandboxes,
    emit,
    onShutdown: (cleanUp) => void cleanUps.push(cleanUp),
    shutdown,
  };
}
