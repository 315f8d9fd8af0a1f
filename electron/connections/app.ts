import type { Emit } from '../core/emit';
import type { Platform } from '../core/platform';
import type { ConnectionManager } from './manager';
import type { Sandbox } from './sandbox/sandbox';
import type { ScratchSandboxes } from './sandbox/scratch-sandboxes';

/** What every service is given. */
export interface App {
  platform: Platform;
  connections: ConnectionManager;
  sandbox: Sandbox;
  scratchSandboxes: ScratchSandboxes;
  emit: Emit;
  /** Runs as the app ends, last added first, while connections are still open. */
  onShutdown(cleanUp: () => unknown): void;
  shutdown(): Promise<void>;
}
